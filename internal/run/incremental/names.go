package incremental

import (
	"cmp"
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
)

// names numbers the caller's variables as they come, so that gaps between them cost nothing.
type names struct {
	numbers map[cnf.Var]cnf.Var
	outer   []cnf.Var // by number
	order   []cnf.Var // the numbers so far, by ascending name
}

func (n *names) len() int { return len(n.outer) }

func (n *names) inner(l cnf.Lit) cnf.Lit {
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

func (n *names) appendInner(to, literals []cnf.Lit) []cnf.Lit {
	for _, l := range literals {
		to = append(to, n.inner(l))
	}
	return to
}

func (n *names) appendOuter(to, literals []cnf.Lit) []cnf.Lit {
	for _, l := range literals {
		to = append(to, l.On(n.outer[l.Var()]))
	}
	return to
}

// spell returns the true literals of a model, by ascending name.
func (n *names) spell(model cnf.Model) cnf.Cube {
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
