package factor

import (
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/solver/internal/store"
)

const (
	// Clauses of up to maxSize literals are worth it only in a formula of at most so many. In a larger one, only binary clauses are.
	smallFormula = 10_000
	maxSize      = 4

	floor        = 500_000
	perClause    = 100 // ticks
	bytesPerVar  = 80
	bytesPerTake = 100
)

// key is a sorted clause, filled up with its last literal.
type key [maxSize]store.Lit

func keyOf(c []store.Lit) (k key) {
	for i := range k {
		k[i] = c[min(i, len(c)-1)]
	}
	slices.Sort(k[:len(c)])
	for i := len(c); i < maxSize; i++ {
		k[i] = k[i-1]
	}
	return k
}

// Result is how to factor a store's clauses. Its new variables come after the store's.
type Result struct {
	Variables int
	Added     []cnf.Clause
	replaced  map[key]bool
	involved  []bool // by variable
}

// Replaces reports whether one of the store's clauses is not needed beside the added ones.
func (r *Result) Replaces(c []store.Lit) bool {
	return r.Variables > 0 && len(c) <= maxSize && r.involved[c[0].Var()] && r.replaced[keyOf(c)]
}

// Of factors the irredundant clauses with at most so many ticks, and leaves the store as it is. It tells step of
// the clauses of each new variable in turn, which start with that.
func Of(s *store.Store, most engine.Ticks, step func(added []cnf.Clause)) (r Result) {
	if !s.HasRoom(store.Footprint{PerVariable: 13}) {
		return r
	}
	least := leastSaving
	if s.Config.Eager {
		least = 1
	}
	// The formula numbers only the variables that it has, as those are few of a large store's.
	f, vars, numbers := newFormula(0), []store.Var(nil), make([]cnf.Var, len(s.Vars))
	r.involved = make([]bool, len(s.Vars))
	taken := candidates(s, least)
	if !s.HasRoom(store.Footprint{Extra: (bytesPerTake + bytesPerVar) * memory.Size(len(taken))}) {
		return r
	}
	for _, c := range taken {
		for i, l := range c {
			if v := l.Var(); !r.involved[v] {
				r.involved[v], numbers[v], vars = true, f.addVariable(), append(vars, v)
			}
			c[i] = l.On(numbers[l.Var()])
		}
		f.add(c)
	}
	inStore := func(clauses ...cnf.Clause) (all []cnf.Clause) {
		for _, c := range clauses {
			c = slices.Clone(c)
			for i, l := range c {
				c[i] = l.On(vars[l.Var()])
			}
			all = append(all, c)
		}
		return all
	}
	f.leastSaving, f.allowed, f.report = least, min(most, floor+perClause*engine.Ticks(len(taken))), s.Spend
	f.onStep = func(added []cnf.Clause) {
		vars = append(vars, store.Var(len(s.Vars)+r.Variables))
		r.Variables++
		step(inStore(added...))
	}
	f.factor()
	r.replaced = map[key]bool{}
	for id, c := range f.clauses {
		if id < len(taken) && c == nil {
			r.replaced[keyOf(inStore(taken[id])[0])] = true
		} else if id >= len(taken) && c != nil {
			r.Added = append(r.Added, inStore(c)...)
		}
	}
	return r
}

// candidates copies the short clauses. It leaves out the binary ones whose literals are too rare for
// a product that saves so many, which are most of a circuit's.
func candidates(s *store.Store, saving int) (taken []cnf.Clause) {
	var block []store.Lit
	take := func(c []store.Lit) {
		if cap(block)-len(block) < len(c) {
			block = make([]store.Lit, 0, 1<<12)
		}
		block = append(block, c...)
		taken = append(taken, slices.Clip(block[len(block)-len(c):]))
	}
	counts := make([]int32, len(s.Values))
	for b := range s.EachBinary {
		counts[b[0]]++
		counts[b[1]]++
	}
	for b := range s.EachBinary {
		if int64(counts[b[0]]-1)*int64(counts[b[1]]-1) > int64(saving) {
			take(b[:])
		}
	}
	if s.Irredundant <= smallFormula {
		for c := range s.EachIrredundant {
			if len(c) <= maxSize {
				take(c)
			}
		}
	}
	return taken
}
