package drat

import (
	"context"

	"github.com/magpie-sat/magpie/internal/cnf"
)

// pollEvery is the number of cheap steps between two checks for cancellation.
const pollEvery = 1 << 10

// checker is the state that the passes share.
type checker struct {
	propagator
	ctx      context.Context
	progress func(Progress)
	names    names
	marked   []bool // by literal: whether it is in the clause that is being examined
	summary  Summary

	index      index // dropped after the forward pass
	history    []event
	places     places
	firstLemma ref // The formula's clauses lie below it.

	analysis    analysis
	occurrences occurrences  // nil until a lemma needs RAT
	lrat        *derivations // nil unless asked for
}

func newChecker(ctx context.Context, f *cnf.Formula, o Options) *checker {
	k := &checker{ctx: ctx, progress: o.Progress, names: newNames(f)}
	if o.LRAT != nil {
		k.lrat = &derivations{out: o.LRAT, text: !o.BinaryLRAT, plain: o.PlainLRAT}
	}
	k.fitVariables()
	return k
}

func (k *checker) run(f *cnf.Formula, steps *reader) error {
	conflict, err := k.load(f)
	k.firstLemma = k.arena.end()
	if err == nil && conflict == none {
		conflict, err = k.forward(steps)
	}
	if err != nil {
		return err
	}
	k.index = index{}
	err = k.backward(conflict)
	if err != nil || k.lrat == nil {
		return err
	}
	return k.writeLRAT(f)
}

// fitVariables extends the tables to the variables that have a name.
func (k *checker) fitVariables() {
	vars := k.names.count()
	k.values = extend(k.values, 2*vars)
	k.watches = extend(k.watches, 2*vars)
	k.marked = extend(k.marked, 2*vars)
	k.origins = extend(k.origins, vars)
}

func extend[T any](s []T, length int) []T { return append(s, make([]T, length-len(s))...) }

// poll reports progress, and returns an error if the check should stop.
func (k *checker) poll(phase Phase, done, total int) error {
	if k.progress != nil {
		k.progress(Progress{phase, int64(done), int64(total)})
	}
	return k.ctx.Err()
}

func (k *checker) setMarks(c cnf.Clause, mark bool) {
	for _, l := range c {
		k.marked[l] = mark
	}
}
