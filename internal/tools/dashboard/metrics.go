package dashboard

import (
	"slices"
	"strconv"
	"strings"

	"github.com/magpie-sat/magpie"
	"github.com/magpie-sat/magpie/internal/host/memory"
)

// Users' alerts rely on the names and labels of these metrics.

type workerMetric struct {
	name, help string
	value      func(magpie.WorkerStats) float64
}

var workerMetrics = []workerMetric{
	{"conflicts_total", "Conflicts.", func(w magpie.WorkerStats) float64 { return float64(w.Conflicts) }},
	{"decisions_total", "Decisions.", func(w magpie.WorkerStats) float64 { return float64(w.Decisions) }},
	{"propagations_total", "Propagations.", func(w magpie.WorkerStats) float64 { return float64(w.Propagations) }},
	{"steals_total", "Cubes got from other workers.", func(w magpie.WorkerStats) float64 { return float64(w.Steals) }},
	{"exported_clauses_total", "Clauses given to the exchange.", func(w magpie.WorkerStats) float64 { return float64(w.Exported) }},
	{"imported_clauses_total", "Clauses taken from the exchange.", func(w magpie.WorkerStats) float64 { return float64(w.Imported) }},
	{"restarts_after_failure_total", "Failures of the worker.", func(w magpie.WorkerStats) float64 { return float64(w.Failures) }},
	{"wait_seconds_total", "Time without work.", func(w magpie.WorkerStats) float64 { return w.Waited.Seconds() }},
	{"sent_bytes_total", "Encoded size of the worker's messages.", func(w magpie.WorkerStats) float64 { return float64(w.BytesSent) }},
}

func (b *Board) collect(out scrape) {
	b.mutex.Lock()
	p, present, age, departed := b.latest, b.present(), b.clock()-b.latest.at, slices.Clone(b.departures)
	b.mutex.Unlock()
	out.gauge(describe("elapsed_seconds", "Time since the formula was read."), p.Elapsed.Seconds())
	out.gauge(describe("report_age_seconds", "Time since the search last reported, or since the start."), age.Seconds())
	out.gauge(describe("refuted_ratio", "Share of all assignments that is refuted."), p.Search.Refuted)
	out.gauge(describe("kept_clauses", "Learned clauses that the present workers keep."), float64(present.Kept))
	if present.Variables > 0 {
		out.gauge(describe("variables_left", "The fewest variables that a worker has neither fixed nor eliminated."), float64(present.Variables))
	}
	if !p.Saved.IsZero() {
		out.gauge(describe("last_checkpoint_timestamp_seconds", "When the last checkpoint was saved."), float64(p.Saved.UnixMilli())/1e3)
	}
	out.gauge(describe("pool_runs", "Runs that want workers of the pool, this one too."), float64(len(p.Pool)))
	collectMemoryLimit(out, memory.Size(b.run.Limits.Memory))
	collectWorkers(out, p.Workers, departed)
}

// collectWorkers does not fold the workers that are gone into a series of their own. That would jump
// by a worker's whole count as it goes, and a sum of rates would show the jump as work.
func collectWorkers(out scrape, workers []magpie.WorkerStats, departed departures) {
	states := map[workerState]float64{working: 0, idle: 0, gone: 0}
	var listed []int
	for id, w := range workers {
		states[stateOf(w)]++
		if departed.lists(id, w) {
			listed = append(listed, id)
		}
	}
	for state, count := range states {
		out.gauge(describe("workers", "Workers, by their state.", "state"), count, string(state))
	}
	for _, m := range workerMetrics {
		desc := describe(m.name, m.help, "host", "worker")
		for _, id := range listed {
			out.counter(desc, m.value(workers[id]), strings.ToValidUTF8(workers[id].Host, "?"), strconv.Itoa(id))
		}
		total := 0.0
		for _, w := range workers {
			total += m.value(w)
		}
		out.counter(describe("run_"+m.name, m.help+" Summed over all workers that the run has had."), total)
	}
}
