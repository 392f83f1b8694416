package runconfig

import (
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/messages"
)

// Facts returns as clauses all that a checkpoint, which may be nil, knows of the formula. It leaves out any over unknown variables.
func Facts(f *cnf.Formula, saved *messages.Checkpoint) []cnf.Clause {
	if saved == nil {
		return nil
	}
	facts := slices.Collect(cnf.Batch(saved.Clauses).Clauses())
	for _, cube := range saved.Refuted {
		facts = append(facts, cnf.Cube(cube.Literals).Negation())
	}
	for i, conjunction := range saved.Definitions {
		facts = append(facts, cnf.Cube(conjunction.Literals).Defining((cnf.FirstInvented + cnf.Var(i)).Pos())...)
	}
	return slices.DeleteFunc(facts, func(c cnf.Clause) bool { return hasUnknown(f, c, len(saved.Definitions)) })
}

// hasUnknown reports whether a literal is neither of the formula nor of so many defined variables.
func hasUnknown(f *cnf.Formula, literals []cnf.Lit, definitions int) bool {
	return slices.ContainsFunc(literals, func(l cnf.Lit) bool {
		v := l.Var()
		return int(v) >= f.Vars() && (v < cnf.FirstInvented || int(v-cnf.FirstInvented) >= definitions)
	})
}
