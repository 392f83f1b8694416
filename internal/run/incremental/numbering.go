package incremental

import (
	"cmp"
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
)

// numbering gives the caller's (outer) variables consecutive inner numbers as they appear, so that
// gaps between them cost the engines no memory.
type numbering struct {
	numbers map[cnf.Var]cnf.Var
	outer   []cnf.Var // by inner number
	order   []cnf.Var // the inner numbers, sorted by their outer variables
}

func (n *numbering) len() int { return len(n.outer) }

func (n *numbering) inner(l cnf.Lit) cnf.Lit {
	number, known := n.numbers[l.Var()]
	if !known {
		if n.numbers == nil {
			n.numbers = map[cnf.Var]cnf.Var{}
		}
		number = cnf.Var(len(n.outer))
		n.numbers[l.Var()], n.outer = number, append(n.outer, l.Var())
	}
	return l.On(number)
}

func (n *numbering) appendInner(to, literals []cnf.Lit) []cnf.Lit {
	for _, l := range literals {
		to = append(to, n.inner(l))
	}
	return to
}

func (n *numbering) appendOuter(to, literals []cnf.Lit) []cnf.Lit {
	for _, l := range literals {
		to = append(to, l.On(n.outer[l.Var()]))
	}
	return to
}

// outerModel returns the true literals of a model in the caller's numbering, in ascending order.
func (n *numbering) outerModel(model cnf.Model) cnf.Cube {
	if len(n.order) < len(n.outer) {
		for number := len(n.order); number < len(n.outer); number++ {
			n.order = append(n.order, cnf.Var(number))
		}
		slices.SortFunc(n.order, func(a, b cnf.Var) int { return cmp.Compare(n.outer[a], n.outer[b]) })
	}
	literals := make(cnf.Cube, len(n.order))
	for i, number := range n.order {
		literals[i] = n.outer[number].Lit(model[number])
	}
	return literals
}
