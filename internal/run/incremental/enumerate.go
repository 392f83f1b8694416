package incremental

import (
	"context"
	"errors"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
)

var errRepeated = errors.New("the model is one that was found before")

// subspace is the set of assignments in which cube holds. One model in it is known already,
// and known holds that model's literals of the chosen variables.
type subspace struct{ cube, known cnf.Cube }

// Enumerate yields each assignment to the variables that some model has, once. It reports
// false if it was stopped: by yield, by ctx or by the limit on conflicts.
//
// It asks for a second model in a subspace, and then splits the subspace between the two. Unlike
// blocking clauses, that leaves the formula as it is, so the millionth model costs what the
// first did.
func (s *Solver) Enumerate(ctx context.Context, variables []cnf.Var, yield func(cnf.Cube) bool) (complete bool, err error) {
	chosen := make([]cnf.Var, len(variables))
	for i, v := range variables {
		chosen[i] = s.InnerVar(v)
	}
	for stack := []subspace{{}}; len(stack) > 0; {
		p := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		r, err := s.ask(ctx, s.newQuery(p.cube, p.known.Negation()), AloneThenTogether)
		if err != nil || r.status == engine.Unknown {
			return false, err
		}
		if r.status == engine.Refuted {
			continue
		}
		found := make(cnf.Cube, len(chosen))
		for i, v := range chosen {
			found[i] = v.Lit(r.model[v])
		}
		more := yield(s.Outer(found))
		if !more {
			return false, nil
		}
		for _, rest := range p.split(found) {
			if len(rest.cube) < len(chosen) {
				stack = append(stack, rest)
			}
		}
	}
	return true, nil
}

// split divides the subspace at the first variable on which the new model differs from the
// known one, so that each half has one known model.
func (p subspace) split(found cnf.Cube) []subspace {
	for i, l := range p.known {
		if l != found[i] {
			return []subspace{{p.cube.With(l), p.known}, {p.cube.With(found[i]), found}}
		}
	}
	return []subspace{{p.cube, found}} // It is the first model.
}
