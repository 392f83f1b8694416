package magpie_test

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/magpie-sat/magpie"
)

// resolver has a variable for each package, and one for each rule. A rule's clause holds
// only while its variable is assumed, so the failed assumptions name the rules at fault.
type resolver struct {
	solver   *magpie.Solver
	packages map[string]magpie.Var
	reasons  map[magpie.Lit]string
	rules    []magpie.Lit
}

func (r *resolver) newVar() magpie.Var { return magpie.Var(1 + len(r.packages) + len(r.reasons)) }

func (r *resolver) installed(name string) magpie.Lit {
	if r.packages[name] == 0 {
		r.packages[name] = r.newVar()
	}
	return r.packages[name].Pos()
}

func (r *resolver) rule(reason string, clause ...magpie.Lit) magpie.Lit {
	rule := r.newVar().Pos()
	r.reasons[rule] = reason
	check(r.solver.Add(append(clause, -rule)...))
	return rule
}

func (r *resolver) needs(name string, choices ...string) {
	clause := []magpie.Lit{-r.installed(name)}
	for _, choice := range choices {
		clause = append(clause, r.installed(choice))
	}
	r.rules = append(r.rules, r.rule(name+" needs "+strings.Join(choices, " or "), clause...))
}

func (r *resolver) conflicts(a, b string) {
	r.rules = append(r.rules, r.rule(a+" conflicts with "+b, -r.installed(a), -r.installed(b)))
}

func (r *resolver) solve(assumptions ...magpie.Lit) magpie.Result {
	result, err := r.solver.Solve(context.Background(), assumptions...)
	check(err)
	return result
}

func (r *resolver) install(wishes ...string) {
	var assumptions []magpie.Lit
	for _, name := range wishes {
		assumptions = append(assumptions, r.rule("you asked for "+name, r.installed(name)))
	}
	assumptions = append(assumptions, r.rules...)
	if result := r.solve(assumptions...); result.Answer == magpie.Unsatisfiable {
		fmt.Println("cannot install:")
		for _, rule := range result.Failed {
			fmt.Println("-", r.reasons[rule])
		}
		return
	}
	// Leave out each package that can be done without.
	var chosen []string
	for _, name := range slices.Sorted(maps.Keys(r.packages)) {
		without := append(slices.Clip(assumptions), -r.installed(name))
		if r.solve(without...).Answer == magpie.Satisfiable {
			assumptions = without
		} else {
			chosen = append(chosen, name)
		}
	}
	fmt.Println("install", strings.Join(chosen, ", "))
}

// This package resolver finds a small set of packages, or explains why there is none.
func Example_resolver() {
	solver, err := magpie.NewSolver(magpie.Options{})
	check(err)
	defer solver.Close()

	r := &resolver{solver: solver, packages: map[string]magpie.Var{}, reasons: map[magpie.Lit]string{}}
	r.needs("editor", "gui-1", "gui-2")
	r.needs("editor", "fonts")
	r.needs("gui-2", "tls-3")
	r.needs("gui-1", "tls-3")
	r.needs("mailer", "tls-1")
	r.conflicts("tls-1", "tls-3")
	r.conflicts("gui-1", "gui-2")

	r.install("editor")
	r.install("editor", "mailer")
	// Output:
	// install editor, fonts, gui-2, tls-3
	// cannot install:
	// - you asked for editor
	// - you asked for mailer
	// - editor needs gui-1 or gui-2
	// - gui-2 needs tls-3
	// - gui-1 needs tls-3
	// - mailer needs tls-1
	// - tls-1 conflicts with tls-3
}
