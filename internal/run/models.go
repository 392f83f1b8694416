package run

import (
	"cmp"
	"context"
	"errors"

	"github.com/magpie-sat/magpie/internal/cnf"
)

// ErrConflictLimit ends a list of models that Options.Conflicts has cut short.
var ErrConflictLimit = errors.New("the limit on conflicts")

// AllVariables returns the variables from the first to the highest that the formula declares.
func AllVariables(formula *cnf.Formula) []cnf.Var {
	variables := make([]cnf.Var, formula.Declared())
	for i := range variables {
		variables[i] = cnf.Var(i)
	}
	return variables
}

// ListModels yields each assignment to the variables that some model of the formula has, once.
// The variables must be distinct. The cube that yield gets is valid only during that call.
//
// The error is nil if the list is complete, or if yield has ended it by returning false.
func ListModels(ctx context.Context, formula *cnf.Formula, variables []cnf.Var, options Options, yield func(cnf.Cube) bool) error {
	s, err := NewSession(options)
	if err != nil {
		return err
	}
	defer s.Close()
	s.begin()
	s.report(nil)
	if err := s.AddFormula(formula); err != nil {
		return err
	}
	l := &modelList{session: s, yield: yield, model: make(cnf.Cube, len(variables))}
	var known []cnf.Var
	for i, v := range variables {
		l.model[i] = v.Neg()
		if s.solver.Knows(v) {
			known, l.searched = append(known, v), append(l.searched, i)
		}
	}
	complete, err := s.solver.Enumerate(ctx, known, func(found cnf.Cube) bool { return l.expand(ctx, found) })
	s.reportNow()
	if complete || l.abandoned {
		return nil
	}
	return cmp.Or(err, ctx.Err(), ErrConflictLimit)
}

// modelList turns what the engines find into models. The engines search only over the variables
// that they know. The others are free, so each combination of their values gives a model.
type modelList struct {
	session   *Session
	yield     func(cnf.Cube) bool
	abandoned bool // yield has returned false
	model     cnf.Cube
	searched  []int // the positions in model of the variables that are not free, ascending
}

// expand yields what was found with every combination of values of the free variables.
// It reports whether the list is to go on.
func (l *modelList) expand(ctx context.Context, found cnf.Cube) bool {
	for i, position := range l.searched {
		l.model[position] = found[i]
	}
	for more := true; more; more = l.nextCombination() {
		l.session.reportIfDue()
		if ctx.Err() != nil {
			return false
		}
		l.abandoned = !l.yield(l.model)
		if l.abandoned {
			return false
		}
	}
	return true
}

// nextCombination treats the free variables as the bits of a binary number, and adds one to it.
// It reports false when the number has wrapped around, so that all are false again.
func (l *modelList) nextCombination() bool {
	searched := l.searched
	for i, literal := range l.model {
		if len(searched) > 0 && searched[0] == i {
			searched = searched[1:]
			continue
		}
		l.model[i] = literal.Not()
		if literal == literal.Var().Neg() {
			return true
		}
	}
	return false
}
