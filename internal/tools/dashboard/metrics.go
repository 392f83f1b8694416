package dashboard

import (
	"strconv"
	"strings"

	"github.com/magpie-sat/magpie"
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
	p := b.latest()
	b.mutex.Unlock()
	out.gauge(describe("elapsed_seconds", "Time since the formula was read."), p.Elapsed.Seconds())
	out.gauge(describe("refuted_ratio", "Share of all assignments that is refuted."), p.Search.Refuted)
	if !p.Saved.IsZero() {
		out.gauge(describe("last_checkpoint_timestamp_seconds", "When the last checkpoint was saved."), float64(p.Saved.UnixMilli())/1e3)
	}
	states := map[string]float64{working: 0, idle: 0, gone: 0}
	for _, w := range p.Workers {
		states[stateOf(w)]++
	}
	for state, count := range states {
		out.gauge(describe("workers", "Workers, by their state.", "state"), count, state)
	}
	for _, m := range workerMetrics {
		desc := describe(m.name, m.help, "host", "worker")
		for id, w := range p.Workers {
			out.counter(desc, m.value(w), strings.ToValidUTF8(w.Host, "?"), strconv.Itoa(id))
		}
	}
}
