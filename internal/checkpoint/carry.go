package checkpoint

import (
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/messages"
)

// Carrier translates saved work to a new reduction of the same formula. It is for a resumed run that
// may use more steps of the simplifier than the run that saved the work. That is sound if the old
// reduction has dropped no model, because its clauses and refutations then follow from the formula
// itself.
//
// The variables that scattering has defined become ordinary variables of the new reduction, under the
// names that they have in the proof.
type Carrier struct {
	saved *messages.Checkpoint
	from  *cnf.Reduction // nil if the work was on the formula itself
	// firstDefined is the number of variables that the old simplifier invented.
	firstDefined int
}

// NewCarrier takes a checkpoint, and the reduction that it is about, which may be nil.
func NewCarrier(saved *messages.Checkpoint, from *cnf.Reduction) *Carrier {
	c := &Carrier{saved: saved, from: from}
	if from != nil {
		c.firstDefined = from.Invented()
	}
	return c
}

// origin returns a saved variable as the new simplifier numbers it.
func (c *Carrier) origin(v cnf.Var) cnf.Var {
	switch {
	case v >= cnf.FirstInvented:
		return v + cnf.Var(c.firstDefined)
	case c.from != nil:
		return c.from.Origin(v)
	default:
		return v
	}
}

// Invented returns how many variables the old run has invented or defined.
func (c *Carrier) Invented() int { return c.firstDefined + len(c.saved.Definitions) }

// Needs returns the variables of the formula that the new reduction must keep, because saved cubes use
// them. It reports false if a cube uses a variable that the old simplifier invented, since the new one
// would not give it the same meaning.
func (c *Carrier) Needs() (variables []cnf.Var, possible bool) {
	for _, cube := range slices.Concat(c.saved.Definitions, c.saved.Refuted) {
		for _, l := range cube.Literals {
			if l.Var() < cnf.FirstInvented {
				variables = append(variables, c.origin(l.Var()))
			}
		}
	}
	slices.Sort(variables)
	variables = slices.Compact(variables)
	return variables, len(variables) == 0 || variables[len(variables)-1] < cnf.FirstInvented
}

// Definitions returns the clauses that the new reduction needs for the defined variables.
func (c *Carrier) Definitions() (clauses []cnf.Clause) {
	for i, definition := range c.saved.Definitions {
		var conjunction cnf.Cube
		for _, l := range definition.Literals {
			conjunction = append(conjunction, l.On(c.origin(l.Var())))
		}
		clauses = append(clauses, conjunction.Defining(c.origin(cnf.FirstInvented+cnf.Var(i)).Pos())...)
	}
	return clauses
}

// To returns the saved work in the numbering of the new reduction, which must have been made with the
// results of Needs and Definitions. Learned clauses that mention a removed variable are dropped, as
// they are in any variable elimination.
func (c *Carrier) To(to *cnf.Reduction) *messages.Checkpoint {
	moved := &messages.Checkpoint{Conflicts: c.saved.Conflicts, External: c.saved.External}
	for _, cube := range c.saved.Refuted {
		if literals, ok := c.renumber(cube.Literals, to); ok {
			moved.Refuted = append(moved.Refuted, messages.Cube{Literals: literals})
		}
	}
	for glue, clause := range cnf.Batch(c.saved.Clauses).All() {
		if literals, ok := c.renumber(clause, to); ok {
			moved.Clauses = cnf.Batch(moved.Clauses).Append(glue, literals)
		}
	}
	for _, phases := range c.saved.Phases {
		moved.Phases = append(moved.Phases, c.movePhases(phases, to))
	}
	return moved
}

func (c *Carrier) renumber(literals []cnf.Lit, to *cnf.Reduction) (renumbered []cnf.Lit, ok bool) {
	for _, l := range literals {
		v, kept := to.Find(c.origin(l.Var()))
		if !kept {
			return nil, false
		}
		renumbered = append(renumbered, l.On(v))
	}
	return renumbered, true
}

func (c *Carrier) movePhases(saved messages.Phases, to *cnf.Reduction) messages.Phases {
	vars := to.Formula.Vars()
	moved := messages.Phases{Values: make([]bool, vars), Ranks: slices.Repeat([]uint32{1}, vars)}
	for old, value := range saved.Values {
		if v, kept := to.Find(c.origin(cnf.Var(old))); kept {
			moved.Values[v] = value
			if old < len(saved.Ranks) {
				moved.Ranks[v] = saved.Ranks[old]
			}
		}
	}
	return moved
}
