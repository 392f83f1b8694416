package dashboard

import (
	"encoding/json"
	"fmt"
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
	if len(v.Hosts) != 1 || len(v.Hosts[0].Workers) != 2 || v.Hosts[0].Gone != 48 || v.Hosts[0].Steals != 50 {
		t.Errorf("the hosts are %+v", v.Hosts)
	}
	if v.DepartedHosts != 99 || v.Departed.Gone != 4950 || v.Departed.Steals != 4950 {
		t.Errorf("%d hosts have departed, with %+v", v.DepartedHosts, v.Departed)
	}
	if text, err := json.Marshal(v); err != nil || len(text) > 2000 {
		t.Errorf("an event has %d bytes, and the error %v", len(text), err)
	}
}
