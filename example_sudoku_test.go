package magpie_test

import (
	"context"
	"fmt"

	"github.com/magpie-sat/magpie"
)

var puzzle = [9]string{
	"36...7.4.",
	"...1.2.39",
	"......5..",
	".4......6",
	"..9...8..",
	"2.8....54",
	"8.3......",
	"...9....8",
	".5.6...2.",
}

// holds is true if the cell holds digit+1. All three count from 0.
func holds(row, column, digit int) magpie.Var { return magpie.Var(1 + 81*row + 9*column + digit) }

func exactlyOne(formula *magpie.Formula, nth func(int) magpie.Var) {
	var some []magpie.Lit
	for i := range 9 {
		some = append(some, nth(i).Pos())
		for j := range i {
			check(formula.Add(nth(i).Neg(), nth(j).Neg()))
		}
	}
	check(formula.Add(some...))
}

// This solves a sudoku. Listing all models shows that it has only one solution.
func Example_sudoku() {
	var formula magpie.Formula
	for a := range 9 {
		for b := range 9 {
			exactlyOne(&formula, func(digit int) magpie.Var { return holds(a, b, digit) })
			exactlyOne(&formula, func(column int) magpie.Var { return holds(a, column, b) })
			exactlyOne(&formula, func(row int) magpie.Var { return holds(row, a, b) })
			exactlyOne(&formula, func(i int) magpie.Var { return holds(a/3*3+i/3, a%3*3+i%3, b) })
			if given := puzzle[a][b]; given != '.' {
				check(formula.Add(holds(a, b, int(given-'1')).Pos()))
			}
		}
	}
	for model, err := range magpie.Models(context.Background(), &formula, magpie.Options{}) {
		check(err)
		for row := range 9 {
			for i := range 81 {
				if column, digit := i/9, i%9; model.Value(holds(row, column, digit)) {
					fmt.Print(digit + 1)
				}
			}
			fmt.Println()
		}
	}
	// Output:
	// 365897241
	// 784152639
	// 192346587
	// 547283196
	// 639514872
	// 218769354
	// 873421965
	// 426935718
	// 951678423
}
