package drat

import "github.com/magpie-sat/magpie/internal/cnf"

// tableSlack is how far a name may exceed the usual bound and still get a place in the table. It keeps
// small names out of the slower map while few variables are known.
const tableSlack = 256

// names translates between the variable numbers in the files (names), which may have gaps, and the
// checker's own variables, which have none. The formula's variables keep the numbers that cnf.Formula
// gave them.
type names struct {
	of     []cnf.Var           // by variable: its name
	table  []cnf.Var           // by name: the variable plus one, or 0
	sparse map[cnf.Var]cnf.Var // the names that were too large for the table
}

func newNames(f *cnf.Formula) names {
	n := names{of: make([]cnf.Var, 0, f.Vars()), table: make([]cnf.Var, f.Vars())}
	for v := range cnf.Var(f.Vars()) {
		n.introduce(f.Name(v.Pos()).Var())
	}
	return n
}

func (n *names) count() int { return len(n.of) }

// name returns l as the proof spells it.
func (n *names) name(l cnf.Lit) cnf.Lit { return l.On(n.of[l.Var()]) }

// literal is the inverse of name. A new name gets the next variable.
func (n *names) literal(named cnf.Lit) cnf.Lit {
	name := named.Var()
	if int(name) < len(n.table) && n.table[name] != 0 {
		return named.On(n.table[name] - 1)
	}
	v, known := n.sparse[name]
	if !known {
		v = n.introduce(name)
	}
	return named.On(v)
}

func (n *names) introduce(name cnf.Var) cnf.Var {
	v := cnf.Var(len(n.of))
	n.of = append(n.of, name)
	if int(name) < max(len(n.table), 4*len(n.of)+tableSlack) {
		n.table = extend(n.table, max(len(n.table), int(name)+1))
		n.table[name] = v + 1
		return v
	}
	if n.sparse == nil {
		n.sparse = map[cnf.Var]cnf.Var{}
	}
	n.sparse[name] = v
	return v
}
