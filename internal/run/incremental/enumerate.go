package incremental

import (
	"context"
	"errors"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
)

var errRepeated = errors.New("the model is one that was found before")

// piece is a part of the search with one known model, as its literals of the chosen variables.
type piece struct{ cube, known cnf.Cube }

// Enumerate yields each assignment to the variables that some model has, once. It reports
// false if it was stopped: by yield, by ctx or by the limit on conflicts.
//
// It asks for a second model in a piece, and then splits the piece between the two. Unlike
// blocking clauses, that leaves the formula as it is, so the millionth model costs what the
// first did.
func (s *Solver) Enumerate(ctx context.Context, variables []cnf.Var, yield func(cnf.Cube) bool) (whole bool, err error) {
	chosen := make([]cnf.Var, len(variables))
	for i, v := range variables {
		chosen[i] = s.names.inner(v.Pos()).Var()
	}
	for stack := []piece{{}}; len(stack) > 0; {
		p := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		r, err := s.ask(ctx, p.cube, p.known.Negation())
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
		if !yield(s.names.appendOuter(nil, found)) {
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

func (p piece) split(found cnf.Cube) []piece {
	for i, l := range p.known {
		if l != found[i] {
			return []piece{{p.cube.With(l), p.known}, {p.cube.With(found[i]), found}}
		}
	}
	return []piece{{p.cube, found}} // It is the first model.
}
