package actors_test

import (
	"context"
	"fmt"
	"log"
	"slices"

	"github.com/magpie-sat/magpie/actors"
	"github.com/magpie-sat/magpie/solver"
)

// dpll is a small depth-first search with unit propagation. It keeps its whole state in the
// struct, so that it can stop after any step and carry on later.
type dpll struct {
	clauses   [][]solver.Lit
	trail     []solver.Lit // the literals that are true, in the order in which they were set
	decisions []decision
}

type decision struct {
	place   int  // in the trail
	flipped bool // the other value is refuted already
}

func (d *dpll) Assume(cube []solver.Lit) { d.trail, d.decisions = cube, nil }

func (d *dpll) Search(effort int) solver.Answer {
	for {
		answer := d.step()
		effort -= len(d.clauses) * (1 + len(d.trail))
		if answer != solver.Unknown || effort <= 0 {
			return answer
		}
	}
}

// step looks at the open clause with the fewest free literals. With none it backtracks, with
// one it propagates, and with more it decides.
func (d *dpll) step() solver.Answer {
	free, open := d.shortestOpenClause()
	switch {
	case !open:
		return solver.Satisfiable
	case len(free) == 0:
		return d.backtrack()
	case len(free) > 1:
		d.decisions = append(d.decisions, decision{place: len(d.trail)})
	}
	d.trail = append(d.trail, free[0])
	return solver.Unknown
}

func (d *dpll) shortestOpenClause() (shortest []solver.Lit, open bool) {
	isTrue := func(l solver.Lit) bool { return slices.Contains(d.trail, l) }
	isFalse := func(l solver.Lit) bool { return isTrue(-l) }
	for _, clause := range d.clauses {
		if slices.ContainsFunc(clause, isTrue) {
			continue
		}
		free := slices.DeleteFunc(slices.Clone(clause), isFalse)
		if !open || len(free) < len(shortest) {
			shortest, open = free, true
		}
	}
	return shortest, open
}

// backtrack flips the latest decision that has not been flipped yet.
func (d *dpll) backtrack() solver.Answer {
	for i, last := range slices.Backward(d.decisions) {
		if !last.flipped {
			d.trail = append(d.trail[:last.place], -d.trail[last.place])
			d.decisions = append(d.decisions[:i], decision{place: last.place, flipped: true})
			return solver.Unknown
		}
	}
	return solver.Unsatisfiable
}

func (d *dpll) Model() []solver.Lit { return d.trail }

// Split makes the first decision a part of the cube, so the search never backtracks over it.
// This method is optional.
func (d *dpll) Split() (solver.Branch, bool) {
	if len(d.decisions) == 0 {
		return solver.Branch{}, false
	}
	first := d.decisions[0]
	d.decisions = d.decisions[1:]
	return solver.Branch{Lit: d.trail[first.place], OtherRefuted: first.flipped}, true
}

// This runs a small DPLL search on all cores.
func Example() {
	clauses := [][]solver.Lit{{1, 2}, {-1, 2}, {-2, 3}, {-1, -3}}
	newEngine := func(actors.Worker) solver.Engine { return &dpll{clauses: clauses} }

	result, err := actors.Solve(context.Background(), clauses, newEngine, actors.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Answer, result.Model)
	// Output: SATISFIABLE [-1 2 3]
}
