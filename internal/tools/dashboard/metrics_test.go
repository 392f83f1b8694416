package dashboard

import (
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/magpie-sat/magpie"
)

func TestMetrics(t *testing.T) {
	s := serve(t)
	s.Update(largeRun(2))
	_, body := request(t, "GET", s.URL()+"metrics", "")
	contains(t, body,
		`magpie_conflicts_total{host="host-1",worker="32"} 2000`, `magpie_conflicts_total{host="host-7",worker="255"} 2000`,
		"magpie_refuted_ratio 0.5", `magpie_workers{state="gone"} 32`, `magpie_workers{state="idle"} 1`, "magpie_last_checkpoint_timestamp_seconds ",
		`onerror=\"document`, "go_goroutines ", "magpie_variables_left 980", "magpie_kept_clauses 22400", "magpie_pool_runs 2",
		"magpie_memory_limit_bytes ", "magpie_run_restarts_after_failure_total 32")
}

func TestEventsKeepTheirReleasedKeys(t *testing.T) {
	const released = `{"formula": "", "strategy": "", "engine": "", "checkpoints": true, "simulated": true, "stage": "", "ended": true,
		"vars": 0, "clauses": 0, "seconds": 0, "resumed": true, "savedAgo": 0, "history": [{"seconds": 0, "rate": 0}],
		"search": {"share": 0, "refuted": 0, "held": true, "halves": [{"share": 0, "refuted": 0}]},
		"workers": [{"id": 0, "host": "", "engine": "", "state": "", "phase": "", "cubes": 0, "rate": 0, "conflicts": 0,
			"steals": 0, "exported": 0, "imported": 0, "failures": 0}]}`
	board := NewBoard(Run{Strategy: magpie.StrategyAuto})
	board.Update(largeRun(1))
	v, _ := board.view()
	text, err := json.Marshal(v)
	var got, want any
	if err := errors.Join(err, json.Unmarshal(text, &got), json.Unmarshal([]byte(released), &want)); err != nil {
		t.Fatal(err)
	}
	hasShape(t, "event", got, want)
}

// hasShape checks that got has every key of want, with the same type. Of a list it checks the first item.
func hasShape(t *testing.T, path string, got, want any) {
	t.Helper()
	if reflect.TypeOf(got) != reflect.TypeOf(want) {
		t.Errorf("%s is %T, want %T", path, got, want)
		return
	}
	switch want := want.(type) {
	case map[string]any:
		for key := range want {
			hasShape(t, path+"."+key, got.(map[string]any)[key], want[key])
		}
	case []any:
		hasShape(t, path+"[0]", got.([]any)[0], want[0])
	}
}

func TestWorkersThatAreGoneTakeLittleRoom(t *testing.T) {
	s := serve(t)
	workers := make([]magpie.WorkerStats, 5000)
	for id := range workers {
		workers[id] = magpie.WorkerStats{Host: fmt.Sprint("host-", id%100), Conflicts: 1, Steals: 1, Gone: id != 0 && id != 1 && id != 4900}
	}
	s.Update(magpie.Progress{Workers: slices.Clone(workers)})
	workers[1].Gone = true // It is the last to go, though it was among the first to come.
	s.Update(magpie.Progress{Workers: workers})

	_, body := request(t, "GET", s.URL()+"metrics", "")
	contains(t, body, `magpie_conflicts_total{host="host-1",worker="1"} 1`, "magpie_run_conflicts_total 5000", `magpie_workers{state="gone"} 4998`)
	if series := strings.Count(body, "magpie_conflicts_total{"); series != 2+mostDepartures {
		t.Errorf("there are %d series of conflicts", series)
	}

	v, _ := s.view()
	if len(v.Hosts) != 1 || v.Hosts[0].Present != 2 || v.Hosts[0].Gone != 48 || v.Hosts[0].Steals != 50 {
		t.Errorf("the hosts are %+v", v.Hosts)
	}
	if v.DepartedHosts != 99 || v.Departed.Gone != 4950 || v.Departed.Steals != 4950 {
		t.Errorf("%d hosts have departed, with %+v", v.DepartedHosts, v.Departed)
	}
	if text, err := json.Marshal(v); err != nil || len(v.Workers) != 2+mostDepartures || len(text) > 16_000 {
		t.Errorf("an event has %d workers, %d bytes, and the error %v", len(v.Workers), len(text), err)
	}
}
