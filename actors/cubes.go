package actors

import (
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
