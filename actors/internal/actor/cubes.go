package actor

import (
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/messages"
)

// PackCubes puts cubes into the form that messages carry. It copies no literals, which is
// safe because a cube never changes once it is made.
func PackCubes(cubes []cnf.Cube) []messages.Cube {
	var packed []messages.Cube
	for _, c := range cubes {
		packed = append(packed, messages.Cube{Literals: c})
	}
	return packed
}

// UnpackCubes is the inverse of PackCubes.
func UnpackCubes(packed []messages.Cube) []cnf.Cube {
	var cubes []cnf.Cube
	for _, c := range packed {
		cubes = append(cubes, c.Literals)
	}
	return cubes
}
