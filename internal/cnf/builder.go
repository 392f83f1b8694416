package cnf

import "slices"

const (
	firstBlock   = 1 << 10
	largestBlock = 1 << 20
)

// Builder collects clauses in blocks, so that growing never copies them. The
// zero value is ready. The caller keeps within MaxVars, MaxClauses and MaxLiterals.
type Builder struct {
	formula Formula
	block   []Lit
}

// Add appends a copy of c.
func (b *Builder) Add(c Clause) {
	f := &b.formula
	if len(b.block)+len(c) >= cap(b.block) {
		f.blocks = append(f.blocks, b.block)
		size := min(max(2*cap(b.block), firstBlock), largestBlock)
		b.block = make([]Lit, 0, max(size, len(c)+1))
	}
	b.block = append(append(b.block, Lit(len(c))), c...)
	for _, l := range c {
		f.vars = max(f.vars, int(l.Var())+1)
	}
	f.clauses++
	f.literals += len(c)
}

// Build returns the formula, with at least the declared number of variables,
// and resets the builder.
func (b *Builder) Build(declared int) *Formula {
	f := b.formula
	f.blocks = append(f.blocks, b.block)
	f.declared = max(declared, f.vars)
	if f.vars > f.literals {
		f.renumber()
	}
	*b = Builder{}
	return &f
}

func (f *Formula) renumber() {
	for c := range f.Clauses() {
		for _, l := range c {
			f.names = append(f.names, l.Var())
		}
	}
	slices.Sort(f.names)
	f.names = slices.Compact(f.names)
	f.vars = len(f.names)
	for c := range f.Clauses() {
		for i, l := range c {
			v, _ := slices.BinarySearch(f.names, l.Var())
			c[i] = l.On(Var(v))
		}
	}
}
