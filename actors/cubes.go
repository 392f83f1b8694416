package actors

import (
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/messages"
)

// Cubes never change once they are made, so messages may share their memory.

func pack(cubes []cnf.Cube) []messages.Cube {
	var packed []messages.Cube
	for _, c := range cubes {
		packed = append(packed, messages.Cube{Literals: c})
	}
	return packed
}

func unpack(packed []messages.Cube) []cnf.Cube {
	var cubes []cnf.Cube
	for _, c := range packed {
		cubes = append(cubes, c.Literals)
	}
	return cubes
}

// wellFormed reports whether the cubes hold only variables of the formula and of so
// many definitions, and no more literals than that leaves room for.
func wellFormed(cubes []messages.Cube, f *cnf.Formula, definitions int) bool {
	unknown := func(l cnf.Lit) bool {
		v := l.Var()
		return int(v) >= f.Vars() && (v < cnf.FirstInvented || int(v-cnf.FirstInvented) >= definitions)
	}
	return !slices.ContainsFunc(cubes, func(c messages.Cube) bool {
		return len(c.Literals) > 2*(f.Vars()+definitions) || slices.ContainsFunc(c.Literals, unknown)
	})
}
