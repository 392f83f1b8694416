package magpie

import (
	"context"
	"slices"
	"testing"
	"time"

	"github.com/magpie-sat/magpie/internal/tools/gen"
)

// BenchmarkSmallCall propagates through all of a chain of 1,000 implications.
func BenchmarkSmallCall(b *testing.B) {
	const length = 1000
	s := newSolver(b, Options{})
	for l := Lit(1); l <= length; l++ {
		_ = s.Add(-l, l+1)
	}
	for b.Loop() {
		if must(s.Solve(b.Context(), 1)).Answer != Satisfiable || must(s.Solve(b.Context(), 1, -length)).Answer != Unsatisfiable {
			b.Fatal("a wrong answer")
		}
	}
	b.ReportMetric(float64(b.Elapsed().Microseconds())/float64(2*b.N), "µs/call")
}

// BenchmarkCancel reports the longest wait for a call that is cancelled, at times from 0 to 0.3 s.
func BenchmarkCancel(b *testing.B) {
	for name, f := range map[string]*Formula{"random": endless, "circuit": generated(gen.Miter{Bits: 128})} {
		b.Run(name, func(b *testing.B) {
			var longest, after time.Duration
			s := newSolver(b, Options{})
			_ = s.AddFormula(f)
			for b.Loop() {
				after = (after*3/2 + time.Millisecond) % (300 * time.Millisecond)
				for _, solve := range []func(context.Context) (Result, error){
					func(ctx context.Context) (Result, error) { return s.Solve(ctx) },
					func(ctx context.Context) (Result, error) { return Solve(ctx, f, Options{}) },
				} {
					deadline := time.Now().Add(after)
					ctx, cancel := context.WithDeadline(b.Context(), deadline)
					must(solve(ctx))
					longest = max(longest, time.Since(deadline))
					cancel()
				}
			}
			b.ReportMetric(longest.Seconds()*1e3, "ms-longest")
		})
	}
}

// BenchmarkModelChecking asks at each depth whether a circuit can reach a bad state.
func BenchmarkModelChecking(b *testing.B) {
	const width, depth = 64, 100
	var depths []*Formula // each starts with the one before, but for its last clause, which is the question
	var clauses [][][]Lit
	for steps := 2; steps <= depth; steps++ {
		f := generated(gen.BMC{Width: width, Steps: steps})
		depths, clauses = append(depths, f), append(clauses, slices.Collect(f.Clauses()))
	}
	refuted := func(result Result, err error) {
		if must(result, err).Answer != Unsatisfiable {
			b.Fatal("a wrong answer")
		}
	}
	b.Run("afresh", func(b *testing.B) {
		for b.Loop() {
			for _, f := range depths {
				refuted(Solve(b.Context(), f, Options{}))
			}
		}
	})
	b.Run("incremental", func(b *testing.B) {
		for b.Loop() {
			s, added := must(NewSolver(Options{})), 0
			for _, all := range clauses {
				for ; added < len(all)-1; added++ {
					_ = s.Add(all[added]...)
				}
				refuted(s.Solve(b.Context(), all[added]...))
			}
			s.Close()
		}
	})
}
