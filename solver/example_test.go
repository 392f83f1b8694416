package solver_test

import (
	"context"
	"fmt"

	"github.com/magpie-sat/magpie/solver"
)

func Example() {
	s := solver.New(solver.Options{})
	defer s.Close()
	// Either 1 or 2 holds, and each implies 3.
	for _, clause := range [][]solver.Lit{{1, 2}, {-1, 3}, {-2, 3}} {
		if err := s.Add(clause...); err != nil {
			panic(err)
		}
	}
	for _, assumptions := range [][]solver.Lit{{-1}, {4, -3}} {
		result, err := s.Solve(context.Background(), assumptions...)
		if err != nil {
			panic(err)
		}
		fmt.Println(result.Answer, "model:", result.Model, "failed:", result.Failed)
	}
	// Output:
	// SATISFIABLE model: [-1 2 3] failed: []
	// UNSATISFIABLE model: [] failed: [-3]
}
