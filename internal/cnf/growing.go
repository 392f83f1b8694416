package cnf

import (
	"cmp"
	"slices"
)

// Growing is a formula that gains clauses and variables between the calls of an incremental
// solver. It gives the caller's variables, the outer ones, inner numbers in the order in which
// they come, so that gaps between them cost nothing. The zero value is empty.
type Growing struct {
	builder  Builder
	snapshot *Formula // nil if a clause was added since
	clause   Clause

	// These have the inner number of an outer variable, plus one. The slice is faster, but takes only numbers that leave it small.
	low  []Var
	high map[Var]Var

	outer []Var // by inner variable
	order []Var // inner variables, by ascending outer one
}

// Add adds a clause of outer literals.
func (g *Growing) Add(c Clause) error {
	if err := g.builder.Room(1, len(c)); err != nil {
		return err
	}
	g.clause = g.clause[:0]
	for _, l := range c {
		g.clause = append(g.clause, l.On(g.InnerVar(l.Var())))
	}
	g.builder.Add(g.clause)
	g.snapshot = nil
	return nil
}

// AddFormula adds the clauses of f, whose outer literals are those of its input.
func (g *Growing) AddFormula(f *Formula) error {
	if err := g.builder.Room(f.Len(), f.Literals()); err != nil {
		return err
	}
	numbers := make([]Var, f.Vars())
	for v := range numbers {
		numbers[v] = g.InnerVar(f.Name(Var(v).Pos()).Var())
	}
	for c := range f.Clauses() {
		g.clause = g.clause[:0]
		for _, l := range c {
			g.clause = append(g.clause, l.On(numbers[l.Var()]))
		}
		g.builder.Add(g.clause)
	}
	g.snapshot = nil
	return nil
}

// Formula returns the clauses so far over all inner variables. It is the same pointer until either changes.
func (g *Growing) Formula() *Formula {
	if g.snapshot == nil || g.snapshot.Vars() < len(g.outer) {
		g.snapshot = g.builder.Snapshot(len(g.outer))
	}
	return g.snapshot
}

// Knows reports whether an outer variable has been mentioned.
func (g *Growing) Knows(outer Var) bool {
	_, known := g.Find(outer)
	return known
}

// Find returns the number of an outer variable, if it has one.
func (g *Growing) Find(outer Var) (Var, bool) {
	if int(outer) < len(g.low) && g.low[outer] > 0 {
		return g.low[outer] - 1, true
	}
	next, known := g.high[outer]
	return next - 1, known
}

// InnerVar returns the number of an outer variable, and gives it one if it is new.
func (g *Growing) InnerVar(outer Var) Var {
	if number, known := g.Find(outer); known {
		return number
	}
	const perVariable, anyway = 16, 1 << 18
	g.outer = append(g.outer, outer)
	next := Var(len(g.outer))
	switch {
	case int(outer) < len(g.low):
		g.low[outer] = next
	case int(outer) < anyway+perVariable*len(g.outer):
		g.low = append(append(g.low, make([]Var, int(outer)-len(g.low))...), next)
	case g.high == nil:
		g.high = map[Var]Var{outer: next}
	default:
		g.high[outer] = next
	}
	return next - 1
}

// OuterVars returns the outer variables by their inner numbers. The caller must not change them.
func (g *Growing) OuterVars() []Var { return g.outer }

// Inner is InnerVar for a list of literals.
func (g *Growing) Inner(outer []Lit) Cube {
	inner := slices.Grow(Cube(nil), len(outer))
	for _, l := range outer {
		inner = append(inner, l.On(g.InnerVar(l.Var())))
	}
	return inner
}

// Outer is the inverse of Inner.
func (g *Growing) Outer(inner []Lit) Cube {
	outer := slices.Grow(Cube(nil), len(inner))
	for _, l := range inner {
		outer = append(outer, l.On(g.outer[l.Var()]))
	}
	return outer
}

// Spell returns the true outer literals of a model of Formula, by ascending variable.
func (g *Growing) Spell(model Model) Cube {
	if len(g.order) < len(g.outer) {
		for number := len(g.order); number < len(g.outer); number++ {
			g.order = append(g.order, Var(number))
		}
		slices.SortFunc(g.order, func(a, b Var) int { return cmp.Compare(g.outer[a], g.outer[b]) })
	}
	literals := make(Cube, len(g.order))
	for i, number := range g.order {
		literals[i] = g.outer[number].Lit(model[number])
	}
	return literals
}
