package engine

import (
	"context"
	"math"

	"github.com/magpie-sat/magpie/internal/cnf"
)

const (
	aloneSlice Ticks = 200_000
	// On the caller's stack, no single step can be interrupted. Up to this many literals and variables, each is short.
	smallFormula = 500_000
)

// RunAlone runs an engine that was asked about f until it has an answer, has spent what is
// allowed, or ctx has ended. An easy question starts no goroutine.
func RunAlone(ctx context.Context, e Incremental, f *cnf.Formula, allowed Limit) Status {
	if allowed.Conflicts <= 0 {
		allowed.Conflicts = math.MaxInt64
	}
	before, status := e.Stats(), Unknown
	slice := func() Limit { return Limit{aloneSlice, allowed.Conflicts - (e.Stats().Conflicts - before.Conflicts)} }
	goOn := func() bool {
		return status == Unknown && e.Stats().Ticks-before.Ticks < allowed.Ticks && slice().Conflicts > 0 && ctx.Err() == nil
	}
	for here := f.Literals()+f.Vars() <= smallFormula; here && goOn(); {
		status, here = e.Try(slice())
	}
	if goOn() {
		Aside(func() {
			for goOn() {
				status = e.Run(slice())
			}
		})
	}
	return status
}
