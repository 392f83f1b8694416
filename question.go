package magpie

import (
	"fmt"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/run"
)

// Question is one call of [Solver.Ask]. Nothing in it outlasts that call.
type Question struct {
	// Assumptions must all hold.
	Assumptions []Lit
	// Clause must hold too, unless it is empty. Unlike a clause with an activation literal, it leaves
	// nothing behind. Result.Failed then has assumptions that cannot all hold together with it.
	Clause []Lit
	// Conflicts, unless it is 0, limits the call in place of Options.Conflicts.
	Conflicts int64
	// Minimal has Result.Failed shrunk until none of it can be left out. That takes a search for each assumption in it.
	Minimal bool
	// Shown, unless it is nil, has the only variables that Result.Model is to list.
	Shown []Var
}

func (q Question) internal() (question run.Question, err error) {
	if q.Conflicts < 0 {
		return question, fmt.Errorf("the limit of %d conflicts is negative", q.Conflicts)
	}
	question = run.Question{Conflicts: q.Conflicts, Minimal: q.Minimal}
	if q.Shown != nil {
		question.Shown = make([]cnf.Var, len(q.Shown))
	}
	for i, v := range q.Shown {
		if v < 1 || v > MaxVar {
			return question, fmt.Errorf("%d is no variable; they count from 1 to %d", v, MaxVar)
		}
		question.Shown[i] = cnf.Var(v - 1)
	}
	if question.Assumptions, err = cnf.AppendFromDimacs(nil, q.Assumptions); err != nil {
		return question, err
	}
	question.Clause, err = cnf.AppendFromDimacs(nil, q.Clause)
	return question, err
}
