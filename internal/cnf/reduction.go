package cnf

import (
	"bufio"
	"context"
	"io"
	"iter"
	"slices"
)

// Reduction is a simplified formula, together with what is needed to turn its models into models of
// the original. It has a model if and only if the original has one. Its variables keep their names
// from the input, and invented variables get the names after the declared ones.
type Reduction struct {
	Formula  *Formula
	Original *Formula
	// Free, if set, chooses the value of a removed variable that no clause forces. Without it, such
	// variables are false.
	Free    func(Var) bool
	origins []Var // for each variable of Formula, its number in Original; ascending
	// These two stacks are in the numbering of Original. The extension holds removed clauses, and
	// parities holds removed XOR constraints, in each of which an odd number of literals must be true.
	extension, parities Extension
}

// Reduce builds a reduction of f from the simplified clauses, which it reads twice. They may use the
// variables of f, and the given number of invented ones. The extension and the parities use only
// variables of f. The variables of the parities must have been removed after those of the extension,
// because Extend restores them first.
func (f *Formula) Reduce(clauses iter.Seq[Clause], invented int, extension, parities Extension) *Reduction {
	index := func(v Var) Var {
		if v >= FirstInvented {
			return v - FirstInvented + Var(f.vars)
		}
		return v
	}
	used := newRankSet(f.vars + invented)
	for c := range clauses {
		for _, l := range c {
			used.add(index(l.Var()))
		}
	}
	r := &Reduction{Original: f, origins: make([]Var, used.seal()), extension: extension, parities: parities}
	var b Builder
	var renumbered Clause
	for c := range clauses {
		renumbered = renumbered[:0]
		for _, l := range c {
			v := used.rank(index(l.Var()))
			r.origins[v], renumbered = l.Var(), append(renumbered, l.On(v))
		}
		b.Add(renumbered)
	}
	r.Formula = b.Build(f.declared + invented)
	r.Formula.names = make([]Var, len(r.origins))
	for v, origin := range r.origins {
		r.Formula.names[v] = f.Name(origin.Pos()).Var()
	}
	return r
}

// Origins yields each variable of Formula that is not invented, with its number in Original.
func (r *Reduction) Origins() iter.Seq2[Var, Var] {
	return func(yield func(Var, Var) bool) {
		for v, origin := range r.origins {
			if origin < FirstInvented && !yield(Var(v), origin) {
				return
			}
		}
	}
}

// Origin returns the number that a variable of Formula has in Original, or among the invented ones.
func (r *Reduction) Origin(v Var) Var { return r.origins[v] }

// AllOrigins returns Origin of each variable. The caller must not change it.
func (r *Reduction) AllOrigins() []Var { return r.origins }

// Find is the inverse of Origin. It reports false for a variable that was removed.
func (r *Reduction) Find(origin Var) (Var, bool) {
	v, found := slices.BinarySearch(r.origins, origin)
	return Var(v), found
}

// Invented returns how many variables the reduction declares beyond those of Original.
func (r *Reduction) Invented() int { return r.Formula.declared - r.Original.declared }

// Extend turns a model of Formula into one of Original.
func (r *Reduction) Extend(m Model) Model {
	whole := make(Model, r.Original.vars)
	if r.Free != nil {
		for v := range whole {
			whole[v] = r.Free(Var(v))
		}
	}
	for v, origin := range r.Origins() {
		whole[origin] = int(v) < len(m) && m[v]
	}
	for parity := range r.parities.backward() {
		odd := false
		for _, l := range parity[1:] {
			odd = odd != whole.Holds(l)
		}
		whole[parity[0].Var()] = odd == parity[0].Negative()
	}
	r.extension.Extend(whole, func(int) {})
	return whole
}

// Encode writes the formula with its names, the origins, the extension and the parities. Checkpoints
// hold this, so it may never change.
func (r *Reduction) Encode(ctx context.Context, w io.Writer) error {
	if err := r.Formula.EncodeNamed(ctx, w); err != nil {
		return err
	}
	_, err := w.Write(appendList(appendList(appendList(nil, r.origins), r.extension), r.parities))
	return err
}

// DecodeReduction reads what Encode wrote of a reduction of f.
func (f *Formula) DecodeReduction(ctx context.Context, in *bufio.Reader) (_ *Reduction, err error) {
	r := &Reduction{Original: f}
	r.Formula, err = DecodeNamed(ctx, in)
	if err != nil {
		return nil, err
	}
	r.origins, err = readList[Var](in)
	if err != nil || len(r.origins) != r.Formula.vars {
		return nil, errEncoding
	}
	for _, stack := range [...]*Extension{&r.extension, &r.parities} {
		*stack, err = readList[Lit](in)
		if err != nil || !stack.fits(f.vars) {
			return nil, errEncoding
		}
	}
	if slices.ContainsFunc(r.origins, func(v Var) bool { return v < FirstInvented && int(v) >= f.vars }) {
		return nil, errEncoding
	}
	return r, nil
}

func (e Extension) fits(vars int) bool {
	for len(e) > 0 {
		end := 1 + int(e[0])
		if end < 2 || end >= len(e) || e[end] != e[0] {
			return false
		}
		for _, l := range e[1:end] {
			if int(l.Var()) >= vars {
				return false
			}
		}
		e = e[end+1:]
	}
	return true
}
