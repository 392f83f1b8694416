package cnf

import (
	"context"
	"fmt"
	"slices"
)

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

// Room returns an error if so many more clauses and literals would pass the limits.
func (b *Builder) Room(clauses, literals int) error {
	if b.formula.clauses+clauses > MaxClauses || b.formula.literals+literals > MaxLiterals {
		return fmt.Errorf("the formula would pass the limit of %d clauses or %d literals", MaxClauses, MaxLiterals)
	}
	return nil
}

// Add appends a copy of c.
func (b *Builder) Add(c Clause) {
	f := &b.formula
	if len(b.block)+len(c) >= cap(b.block) {
		f.blocks = append(f.blocks, b.block)
		size := min(max(2*cap(b.block), firstBlock), largestBlock)
		b.block = make([]Lit, 0, max(size, len(c)+1))
	}
	start := len(b.block)
	b.block = b.block[:start+1+len(c)]
	b.block[start] = Lit(len(c))
	stored, vars := b.block[start+1:], f.vars
	for i, l := range c {
		stored[i] = l
		vars = max(vars, int(l.Var())+1)
	}
	f.vars = vars
	f.clauses++
	f.literals += len(c)
}

// Snapshot returns the clauses so far, over at least so many variables. It neither
// copies nor renumbers them, and later calls to Add do not change it.
func (b *Builder) Snapshot(vars int) *Formula {
	f := b.formula
	f.blocks = append(slices.Clip(f.blocks), b.block)
	f.vars = max(f.vars, vars)
	f.declared = f.vars
	return &f
}

// Build returns the formula, with at least the declared number of variables,
// and resets the builder.
func (b *Builder) Build(declared int) *Formula {
	f, _ := b.BuildContext(context.Background(), declared) // It fails only if its context is cancelled.
	return f
}

// BuildContext is Build, but gives up with ctx's error if ctx ends while
// sparse variables are being renumbered.
func (b *Builder) BuildContext(ctx context.Context, declared int) (*Formula, error) {
	f := b.formula
	f.blocks = append(f.blocks, b.block)
	f.declared = max(declared, f.vars)
	*b = Builder{}
	if f.vars > f.literals {
		if err := f.renumber(ctx); err != nil {
			return nil, err
		}
	}
	return &f, nil
}
