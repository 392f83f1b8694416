//go:build !race

// These tests start several hosts in one process, where proto.actor's remote races on gRPC's global logger.

package cluster

import (
	"context"
	"net/netip"
	"slices"
	"strings"
	"testing"

	"github.com/magpie-sat/magpie/cluster/internal/loopback"
	"github.com/magpie-sat/magpie/solver"
)

func solveAlone(ctx context.Context, t *testing.T, clauses [][]solver.Lit, o SolveOptions) Result {
	t.Helper()
	return loopback.Listen(t, func(a netip.AddrPort) (Result, error) { return Solve(ctx, Pool{Listen: a.String()}, clauses, o) })
}

func TestAMasterWithoutNodesAnswersInTheCallersNumbering(t *testing.T) {
	for _, c := range []struct {
		clauses [][]solver.Lit
		want    Result
	}{
		{nil, Result{Answer: solver.Satisfiable}},
		{[][]solver.Lit{{}}, Result{Answer: solver.Unsatisfiable}},
		{[][]solver.Lit{{1, 2}, {1, -2}, {-1, 2}, {-1, -2}}, Result{Answer: solver.Unsatisfiable}},
		{[][]solver.Lit{{-7}, {7, solver.MaxVar}}, Result{solver.Satisfiable, []solver.Lit{-7, solver.MaxVar}}},
	} {
		got := solveAlone(t.Context(), t, c.clauses, SolveOptions{Options: Options{Workers: 2}})
		if got.Answer != c.want.Answer || !slices.Equal(got.Model, c.want.Model) {
			t.Errorf("%v: got %v, want %v", c.clauses, got, c.want)
		}
	}
}

func TestACancelledRunIsUnknown(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if got := solveAlone(ctx, t, [][]solver.Lit{{1}}, SolveOptions{CoordinateOnly: true}); got.Answer != solver.Unknown {
		t.Errorf("got %v", got)
	}
}

func TestWrongInputIsRefusedBeforeAnyPortIsOpened(t *testing.T) {
	pool := Pool{Listen: "127.0.0.1:0"} // This is refused too, but later than the others.
	_, zero := Solve(t.Context(), pool, [][]solver.Lit{{1, 0}}, SolveOptions{})
	_, huge := Solve(t.Context(), pool, [][]solver.Lit{{-solver.MaxVar - 1}}, SolveOptions{})
	_, memory := Solve(t.Context(), pool, nil, SolveOptions{Options: Options{Memory: -1}})
	for want, err := range map[string]error{
		"0 is no literal":          zero,
		"-536870912 is no literal": huge,
		"is negative":              memory,
		"cannot run -1 workers":    Serve(t.Context(), pool, Options{Workers: -1}),
		"want HOST:PORT":           Serve(t.Context(), pool, Options{}),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
