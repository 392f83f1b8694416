package dashboard

import (
	"fmt"
	"net/http"
	"strings"
	"sync"
	"time"

	"github.com/magpie-sat/magpie"
	"github.com/magpie-sat/magpie/internal/host/memory"
)

// longestSilence is how long a healthy node may go without a report. Its event loop gives one each
// second, busy or not, but none while it hands its work back, which may take ten.
const longestSilence = 30 * time.Second

// NodeBoard holds the state of a node. It is safe for concurrent use.
type NodeBoard struct {
	memoryLimit memory.Size

	mutex    sync.Mutex
	progress magpie.NodeProgress
	reported time.Time
}

// NewNodeBoard returns the board of a node that is about to start.
func NewNodeBoard(memoryLimit memory.Size) *NodeBoard {
	return &NodeBoard{memoryLimit: memoryLimit, reported: time.Now()}
}

// Update takes the node's progress.
func (b *NodeBoard) Update(p magpie.NodeProgress) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	b.progress, b.reported = p, time.Now()
}

func (b *NodeBoard) latest() (p magpie.NodeProgress, age time.Duration) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	return b.progress, time.Since(b.reported)
}

func (b *NodeBoard) addRoutes(mux *http.ServeMux, _ <-chan struct{}) {
	mux.HandleFunc("GET /{$}", b.serveStatus)
	mux.Handle("GET /metrics", metricsHandler(b.collect))
	mux.HandleFunc("GET /healthz", func(w http.ResponseWriter, _ *http.Request) {
		status, text := nodeHealth(b.latest())
		writeText(w, status, text)
	})
}

func nodeHealth(p magpie.NodeProgress, age time.Duration) (status int, text string) {
	switch {
	case age > longestSilence:
		return http.StatusServiceUnavailable, fmt.Sprintf("stuck: the node has not reported for %v; restart it", age.Truncate(time.Second))
	case p.Address == "":
		return http.StatusOK, "ok: starting"
	case len(p.Runs) == 0:
		return http.StatusOK, "ok: idle"
	default:
		return http.StatusOK, "ok: working"
	}
}

// serveStatus writes plain text, which suits curl in a terminal as well as a browser.
func (b *NodeBoard) serveStatus(w http.ResponseWriter, _ *http.Request) {
	p, age := b.latest()
	_, health := nodeHealth(p, age)
	used := memory.Used().String()
	if b.memoryLimit > 0 {
		used += " of " + b.memoryLimit.String()
	}
	lines := []string{
		"Magpie node " + p.Address,
		"health   " + health,
		fmt.Sprintf("workers  %d of %d lent", lentWorkers(p), p.Workers),
		"memory   " + used,
		fmt.Sprintf("pool     nodes: %d, masters: %d", p.Nodes, p.Masters),
		fmt.Sprintf("so far   runs joined: %d, declined: %d", p.Joined, p.Declined),
	}
	for _, run := range p.Runs {
		// The name comes from another host. Quoting keeps control characters from a terminal.
		line := fmt.Sprintf("run      master %q, priority: %d, workers: %d", run.Master, run.Priority, run.Workers)
		if run.Preparing {
			line += ", loading the formula"
		}
		lines = append(lines, line)
	}
	w.Header().Set("Refresh", "2")
	writeText(w, http.StatusOK, strings.Join(lines, "\n"))
}

func lentWorkers(p magpie.NodeProgress) (lent int) {
	for _, run := range p.Runs {
		lent += run.Workers
	}
	return lent
}

// collect names no master in a label, because a node outlives any number of them.
func (b *NodeBoard) collect(out scrape) {
	p, age := b.latest()
	lent, preparing := lentWorkers(p), 0
	for _, run := range p.Runs {
		if run.Preparing {
			preparing++
		}
	}
	workers := describe("node_workers", "Workers, by whether a run has them.", "state")
	out.gauge(workers, float64(lent), "lent")
	out.gauge(workers, float64(max(p.Workers-lent, 0)), "free")
	runs := describe("node_runs", "Runs that the node takes part in, by their state.", "state")
	out.gauge(runs, float64(preparing), "preparing")
	out.gauge(runs, float64(len(p.Runs)-preparing), "working")
	out.counter(describe("node_joined_runs_total", "Runs that the node has joined."), float64(p.Joined))
	out.counter(describe("node_declined_runs_total", "Runs that it joined and could not serve."), float64(p.Declined))
	out.gauge(describe("node_report_age_seconds", "Time since the node's event loop last reported."), age.Seconds())
	out.gauge(describe("pool_nodes", "Nodes of the pool, this one too."), float64(p.Nodes))
	out.gauge(describe("pool_masters", "Masters of the pool."), float64(p.Masters))
	collectMemoryLimit(out, b.memoryLimit)
}

func collectMemoryLimit(out scrape, limit memory.Size) {
	if limit > 0 {
		out.gauge(describe("memory_limit_bytes", "The limit on the resident memory of this process."), float64(limit))
	}
}
