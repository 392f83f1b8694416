package magpie_test

import (
	"context"
	"fmt"
	"log"
	"slices"
	"strings"

	"github.com/magpie-sat/magpie"
)

func ExampleSolve() {
	ctx := context.Background()
	formula, err := magpie.ReadDIMACS(ctx, strings.NewReader("p cnf 2 2\n1 2 0\n-1 0\n"), magpie.ReadOptions{})
	if err != nil {
		log.Fatal(err)
	}
	result, err := magpie.Solve(ctx, formula, magpie.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Answer, result.Model)
	// Output: SATISFIABLE [-1 2]
}

func ExampleProjectedModels() {
	var formula magpie.Formula
	check(formula.Add(1, 2, 3))
	check(formula.Add(-1, -2))

	var found []string
	for model, err := range magpie.ProjectedModels(context.Background(), &formula, []magpie.Var{1, 2}, magpie.Options{}) {
		check(err)
		found = append(found, fmt.Sprint(model))
	}
	slices.Sort(found)
	fmt.Println(found)
	// Output: [[-1 -2] [-1 2] [1 -2]]
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}
