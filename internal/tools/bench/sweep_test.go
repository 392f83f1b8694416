package bench

import (
	"encoding/csv"
	"encoding/json"
	"errors"
	"os"
	"slices"
	"strings"
	"testing"
	"time"
)

func config(t *testing.T, text string) Contender {
	t.Helper()
	c, err := Config(os.Args[0], text)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func TestSweepsCross(t *testing.T) {
	p := Plan{Contenders: Sweep{Engines: []string{"x", "y"}, Workers: []int{4096, 1}, Simulate: true}.Cross(config(t, "a=-j3"), config(t, ""))}
	c := p.Contenders[2]
	if len(p.Contenders) != 8 || c.Name != "a --engine y -j 4096 (simulated)" || c.workers != 4096 ||
		!slices.Equal(c.words[1:], strings.Fields("-j3 --engine y -j 4096 --simulate")) {
		t.Errorf("got %+v", p.Contenders)
	}
	if len(p.families(true)) != 4 || p.Oversubscription() != "" {
		t.Errorf("got the families %v and the warning %q", p.families(true), p.Oversubscription())
	}
	if p.Contenders = append(p.Contenders, config(t, "-q --workers=4096")); !strings.Contains(p.Oversubscription(), "4096 workers") {
		t.Errorf("got the warning %q", p.Oversubscription())
	}
}

func TestSimulatedRunsGoByTheirOwnClock(t *testing.T) {
	const workers = `"workers":[{"wait_seconds":1,"bytes_sent":2},{"wait_seconds":3,"bytes_sent":4}]`
	runs := measured(t, newPlan(t, sparse,
		config(t, `a=fake 'stats:{"simulated_seconds":7,"master_bytes":5,`+workers+`}' exit:20 --simulate`),
		config(t, `b=fake 'stats:{"simulated_seconds":3601}' exit:20 --simulate`),
		config(t, `c=fake exit:20 --simulate`),
	)).Runs
	if runs[0].Status != Solved || runs[0].Time != 7*time.Second || *runs[0].Traffic != (Traffic{4 * time.Second, 6, 5}) ||
		runs[1].Status != TimedOut || runs[2].Status != Crashed {
		t.Errorf("got %+v", runs)
	}
}

func TestSpeedUpKeepsToOneClockAndSolvedFormulas(t *testing.T) {
	p := Plan{Contenders: []Contender{config(t, "b=-j 2"), config(t, "a=-j1"), config(t, "c=-j 8 --simulate")}, Limit: time.Hour}
	rows := []Row{
		{Runs: []Run{{Contender: "a", Time: 6}, {Contender: "b", Time: 2}, {Contender: p.Contenders[2].Name, Time: 1}}},
		{Runs: []Run{{Contender: "a", Status: TimedOut}, {Contender: "b", Time: 2}}},
	}
	plots := p.scalingSections(rows)[0].Plots
	if len(plots) != 1 || seconds(plots[0].Series[0].Points[1].Y) != "3.0000" {
		t.Errorf("got %+v", plots)
	}
}

func TestRecordsAreInertAndAgree(t *testing.T) {
	p := Plan{Contenders: []Contender{{Name: "@a"}}}
	rows := []Row{{Formula: Formula{Name: "=1,2"}, Runs: []Run{{Contender: "@a", Detail: " -3"}}}}
	var asCSV, asJSON strings.Builder
	var objects []map[string]json.RawMessage
	written := errors.Join(p.WriteCSV(&asCSV, rows), p.WriteJSON(&asJSON, rows))
	lines, err := csv.NewReader(strings.NewReader(asCSV.String())).ReadAll()
	if err := errors.Join(written, err, json.Unmarshal([]byte(asJSON.String()), &objects)); err != nil {
		t.Fatal(err)
	}
	if got := lines[1]; got[0] != "'=1,2" || got[1] != "'@a" || got[len(got)-1] != "' -3" {
		t.Errorf("got %q", got)
	}
	if len(objects[0]) != len(lines[0]) || slices.ContainsFunc(lines[0], func(key string) bool { return objects[0][key] == nil }) {
		t.Errorf("the columns %q differ from the keys of %s", lines[0], &asJSON)
	}
}
