package bench

import (
	"compress/gzip"
	"context"
	"errors"
	"io"
	"net"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"time"
)

// sparse is renumbered in reading. Its models hold 100 and -7.
const sparse = "p cnf 100 2\n100 7 0\n-7 0\n"

func TestOutputIsInterpreted(t *testing.T) {
	for _, c := range []struct {
		steps    string
		status   Status
		answer   Answer
		verified bool
		detail   string
	}{
		{"say:s SATISFIABLE|say:v -7|say:v 100 0|exit:10", Solved, Sat, true, ""},
		{"say:s SATISFIABLE\r|say:v" + strings.Repeat(" -7", 9000) + " 100\r", Solved, Sat, true, ""},
		{"say:v -7 100 1 0|say:v -7 100 -1 0|exit:10", Solved, Sat, true, ""},
		{"say:variables 3|say:SATISFIABLE|exit:10", Solved, Sat, false, ""},
		{"say:s UNSATISFIABLE", Solved, Unsat, false, ""},
		{"exit:20", Solved, Unsat, false, ""},
		{"say:s UNKNOWN", GaveUp, Unknown, false, ""},
		{"say:s UNSATISFIABLE|exit:3", Crashed, Unknown, false, "exit status 3"},
		{"panic:boom", Crashed, Unknown, false, "panic: boom"},
		{"say:s SATISFIABLE|exit:20", Wrong, Unknown, false, "both SAT and UNSAT"},
		{"say:v -1 2 0|exit:10", Wrong, Sat, false, "clause 1"},
		{"say:v 100 0|exit:10", Wrong, Sat, false, "clause 2"},
		{"say:v 100 -7 0|say:v 7|exit:10", Wrong, Sat, false, "clause 2"},
		{"say:v 7 -7 0|exit:10", Wrong, Sat, false, "both 7 and -7"},
		{"say:v -7 100 101 0|exit:10", Wrong, Sat, false, `"101"`},
		{"say:v -7 x 0|exit:10", Wrong, Sat, false, `"x"`},
	} {
		t.Run("", func(t *testing.T) {
			run := measured(t, newPlan(t, sparse, fake("a", strings.Split(c.steps, "|")...))).Runs[0]
			if run.Status != c.status || run.Answer != c.answer || run.Verified != c.verified || !strings.Contains(run.Detail, c.detail) {
				t.Errorf("%.60q gave %+v", c.steps, run)
			}
		})
	}
}

func TestSolversGetPlainDimacs(t *testing.T) {
	var packed strings.Builder
	z := gzip.NewWriter(&packed)
	_, _ = io.WriteString(z, "c hello\r\np cnf 100  2\r\n 100 7\n100 0 -7 0\n%\n0\n")
	_ = z.Close()
	seen := filepath.Join(t.TempDir(), "seen")
	measured(t, newPlan(t, packed.String(), fake("a", "copy:"+seen)))
	if got, _ := os.ReadFile(seen); string(got) != "p cnf 100 2\n100 7 100 0\n-7 0\n" {
		t.Errorf("the solver read %q", got)
	}
}

func TestRepeatsTakeTurnsAndVaryMagpiesSeed(t *testing.T) {
	log := filepath.Join(t.TempDir(), "log")
	magpie, err := Config(os.Args[0], "fake 'log:"+log+"' --seed=5")
	if err != nil {
		t.Fatal(err)
	}
	p := newPlan(t, sparse, magpie, fake("b", "log:"+log, "other"))
	p.Runs = 2
	measured(t, p)
	if got, _ := os.ReadFile(log); string(got) != "[--seed=5]\n[other]\n[--seed=5 --seed 6]\n[other]\n" {
		t.Errorf("the runs were %q", got)
	}
}

func TestLimitEndsARun(t *testing.T) {
	p := newPlan(t, sparse, fake("a", "say:s UNSATISFIABLE", "hang"))
	p.Limit = 20 * time.Millisecond
	if run := measured(t, p).Runs[0]; run.Status != TimedOut || run.Answer != Unknown {
		t.Errorf("got %+v", run)
	}
}

func TestCancelEndsTheWholeGroup(t *testing.T) {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer listener.Close()
	ctx, cancel := context.WithCancel(t.Context())
	grandchildGone := make(chan error, 1)
	go func() {
		conn, err := listener.Accept()
		cancel()
		if err == nil {
			_, _ = io.Copy(io.Discard, conn) // returns once the caller is dead
			err = conn.Close()
		}
		grandchildGone <- err
	}()
	p := newPlan(t, sparse, fake("a", "spawn:"+listener.Addr().String(), "hang"))
	if rows, err := p.Run(ctx, ignore); !errors.Is(err, context.Canceled) || len(rows) > 0 {
		t.Errorf("got %v, %v", rows, err)
	}
	if err := <-grandchildGone; err != nil {
		t.Error(err)
	}
}

func TestPeakMemoryIsTheSolversOwn(t *testing.T) {
	const ours, theirs = 400, 120
	runtime.KeepAlive(resident(ours))
	m := measured(t, newPlan(t, sparse, fake("a", "hold:120"))).Runs[0].Memory
	if m.Bytes < theirs<<20 || m.Bytes >= ours<<20 && !m.AtMost {
		t.Errorf("a solver that holds %d MiB is given %v", theirs, m)
	}
}

func TestFinishedRowsSurviveABadFormula(t *testing.T) {
	p := newPlan(t, sparse, fake("a", "exit:10"))
	p.Formulas = append(p.Formulas, Formula{Path: write(t, filepath.Join(t.TempDir(), "bad.cnf"), "p cnf 1 1\nx 0\n")})
	if rows, err := p.Run(t.Context(), ignore); len(rows) != 1 || err == nil || !strings.Contains(err.Error(), "bad.cnf") {
		t.Errorf("got %d rows and %v", len(rows), err)
	}
}

func TestImpossiblePlans(t *testing.T) {
	for want, spoil := range map[string]func(*Plan){
		"time limit":     func(p *Plan) { p.Limit = 0 },
		"number of runs": func(p *Plan) { p.Runs = 0 },
		"baseline":       func(p *Plan) { p.Baseline = "b" },
		"two contenders": func(p *Plan) { p.Contenders = append(p.Contenders, fake("a")) },
		"and a formula":  func(p *Plan) { p.Formulas = nil },
	} {
		p := Plan{Contenders: []Contender{fake("a")}, Formulas: []Formula{{}}, Limit: 1, Runs: 1}
		spoil(&p)
		if _, err := p.Run(t.Context(), ignore); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
