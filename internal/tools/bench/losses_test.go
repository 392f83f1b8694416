package bench

import (
	"slices"
	"strings"
	"testing"
	"time"
)

func TestLossesDivideTheTimeOfAllWorkers(t *testing.T) {
	// One worker starts for 2 s, simplifies for 1 s and searches for 7 s. Each of four starts for
	// 2 s and runs for 3 s. Together they need a tenth more conflicts, which would take 7.7 s.
	const one = `{"simulated_seconds":10,"search_seconds":8,"workers":[{"conflicts":1000,"ticks":80,"simplify_ticks":10}]}`
	const each = `{"conflicts":275,"ticks":28,"simplify_ticks":5,"import_ticks":1,"wait_seconds":0.2}`
	four := `{"simulated_seconds":5,"search_seconds":3,"workers":[` + strings.Repeat(each+",", 3) + each + `]}`
	p := Plan{Contenders: []Contender{config(t, "a=-j1 --simulate"), config(t, "b=-j4 --simulate")}, Limit: time.Hour}
	row := measured(t, newPlan(t, sparse,
		config(t, `a=fake 'stats:`+one+`' exit:20 --simulate`), config(t, `b=fake 'stats:`+four+`' exit:20 --simulate`)))
	unsolved, earlier := Row{Runs: slices.Clone(row.Runs)}, Row{Runs: slices.Clone(row.Runs)}
	unsolved.Runs[1].Status, earlier.Runs[0].Work = TimedOut, nil

	tables := p.lossTables([]Row{row, unsolved, earlier})
	if len(tables) != 1 || len(tables[0].lines) != 2 {
		t.Fatalf("got %v, want one formula and the means", tables)
	}
	// Of 20 s: 10 s are useful, and 6 s, 1 s, 0.7 s, 0.4 s + 1.1 s and 0.8 s are lost.
	want := divideTime(coreSeconds{total: 10, searching: 7, simplifying: 1, conflicts: 1000},
		coreSeconds{total: 20, searching: 8.8, simplifying: 2, importing: 0.4, waiting: 0.8, conflicts: 1100})
	for use, seconds := range [timeUses]float64{10, 6, 1, 0.7, 1.5, 0.8} {
		if got := 20 * want[use]; got < seconds-1e-9 || got > seconds+1e-9 {
			t.Errorf("%s takes %g s, want %g", lossHeader[2+use], got, seconds)
		}
	}
	got := tables[0].lines[1]
	if !slices.Equal(got[:5], []string{"mean", "2.00", "50%", "30%", "5%"}) || got[7] != "4%" {
		t.Errorf("got %v", got)
	}
}

func TestLossesSayWhatTheyNeed(t *testing.T) {
	var text strings.Builder
	p := Plan{Contenders: []Contender{config(t, "-j1")}}
	err := p.WriteLosses(&text, []Row{{}})
	if err != nil || !strings.Contains(text.String(), "-j 1,2") {
		t.Errorf("got %q, %v", &text, err)
	}
}
