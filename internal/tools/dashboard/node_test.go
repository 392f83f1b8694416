package dashboard

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/magpie-sat/magpie"
)

var busyNode = magpie.NodeProgress{Address: "beta:7000", Workers: 4, Nodes: 3, Masters: 2, Joined: 9, Declined: 1, Runs: []magpie.PoolRun{
	{Master: "alpha:7000", Priority: 3, Workers: 3}, {Master: "\x1b[2J" + hostile, Priority: 1, Preparing: true},
}}

func TestANodeIsHealthyWhileItReports(t *testing.T) {
	board := NewNodeBoard(0)
	s := listen(t, board)
	expect := func(wantStatus int, want string) {
		t.Helper()
		if status, body := request(t, "GET", s.URL()+"healthz", probeHost); status != wantStatus || !strings.HasPrefix(body, want) {
			t.Errorf("got %d %q, want %d %q", status, body, wantStatus, want)
		}
	}
	expect(http.StatusOK, "ok: starting")
	board.Update(magpie.NodeProgress{Address: "beta:7000", Workers: 4, Nodes: 1})
	expect(http.StatusOK, "ok: idle")
	board.mutex.Lock()
	board.reported = board.reported.Add(-longestSilence - time.Second)
	board.mutex.Unlock()
	expect(http.StatusServiceUnavailable, "stuck: ")
	board.Update(busyNode)
	expect(http.StatusOK, "ok: working")
}

func TestANodeNamesItsMastersOnThePageButInNoLabel(t *testing.T) {
	board := NewNodeBoard(1 << 30)
	s := listen(t, board)
	board.Update(busyNode)
	_, status := request(t, "GET", s.URL(), "")
	contains(t, status, "3 of 4 lent", `master "alpha:7000", priority: 3, workers: 3`, `"\x1b[2J<img`, "loading the formula")
	_, metrics := request(t, "GET", s.URL()+"metrics", "")
	contains(t, metrics, `magpie_node_workers{state="lent"} 3`, `magpie_node_workers{state="free"} 1`, `magpie_node_runs{state="preparing"} 1`,
		"magpie_node_joined_runs_total 9", "magpie_node_declined_runs_total 1", "magpie_pool_nodes 3", "magpie_pool_masters 2", "magpie_memory_limit_bytes 1.07")
	if strings.Contains(metrics, "alpha") {
		t.Errorf("a master is named in %s", metrics)
	}
}

func contains(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("no %s in %.3000s", part, text)
		}
	}
}
