package drat

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/format/dimacs"
	"github.com/magpie-sat/magpie/internal/testkit/oracle"
)

// line is a step of a proof, in the input's numbering.
type line struct {
	deletes bool
	clause  cnf.Clause
}

type script []line

func (s script) text() []byte {
	var b []byte
	for _, step := range s {
		if step.deletes {
			b = append(b, "d "...)
		}
		for _, l := range step.clause {
			b = fmt.Appendf(b, "%v ", l)
		}
		b = append(b, "0\n"...)
	}
	return b
}

func (s script) binary() []byte {
	var b []byte
	for _, step := range s {
		b = append(b, map[bool]byte{false: 'a', true: 'd'}[step.deletes])
		for _, l := range step.clause {
			b = binary.AppendUvarint(b, uint64(l)+2)
		}
		b = append(b, 0)
	}
	return b
}

func (s script) either(random *rand.Rand) []byte {
	if random.IntN(2) == 0 {
		return s.text()
	}
	return s.binary()
}

func parse(t testing.TB, text string) *cnf.Formula {
	t.Helper()
	f, err := dimacs.Read(t.Context(), strings.NewReader(text), dimacs.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func build(clauses []cnf.Clause) *cnf.Formula {
	var b cnf.Builder
	for _, c := range clauses {
		b.Add(c)
	}
	return b.Build(0)
}

// clausesOf returns copies, in the input's numbering.
func clausesOf(f *cnf.Formula) (clauses []cnf.Clause) {
	for c := range f.Clauses() {
		named := make(cnf.Clause, len(c))
		for i, l := range c {
			named[i] = f.Name(l)
		}
		clauses = append(clauses, named)
	}
	return clauses
}

// verdict checks a proof. It also checks the LRAT of an accepted one, and that a rejected one has none.
func verdict(t rapid.TB, f *cnf.Formula, proof []byte) (Summary, *Rejection) {
	t.Helper()
	var lrat strings.Builder
	summary, err := Check(context.Background(), f, bytes.NewReader(proof), Options{LRAT: &lrat})
	if rejection, ok := errors.AsType[*Rejection](err); ok && lrat.Len() == 0 {
		return summary, rejection
	}
	if err == nil {
		err = oracle.CheckLRAT(f, []byte(lrat.String()), true)
	}
	if err != nil {
		t.Fatalf("%v\nformula %.50v\nproof %.2000q\nLRAT:\n%.2000s", err, clausesOf(f), proof, &lrat)
	}
	return summary, nil
}

func accepted(t rapid.TB, f *cnf.Formula, proof []byte) Summary {
	t.Helper()
	summary, rejection := verdict(t, f, proof)
	if rejection != nil {
		t.Fatalf("%v\nproof %.2000q", rejection, proof)
	}
	return summary
}

// property is rapid.Check with a fixed seed, unless -rapid.seed gives another.
func property(t *testing.T, holds func(*rapid.T, *rand.Rand)) {
	if seed := flag.Lookup("rapid.seed").Value; seed.String() == "0" {
		if err := seed.Set("1"); err != nil {
			t.Fatal(err)
		}
	}
	rapid.Check(t, func(r *rapid.T) { holds(r, rand.New(rand.NewPCG(rapid.Uint64().Draw(r, "seed"), 0))) })
}

func randomClause(random *rand.Rand, vars, size int) cnf.Clause {
	c := make(cnf.Clause, size)
	for i := range c {
		c[i] = cnf.Lit(random.IntN(2 * vars))
	}
	return c
}

func shuffled(random *rand.Rand, c cnf.Clause) cnf.Clause {
	c = slices.Clone(c)
	random.Shuffle(len(c), func(i, j int) { c[i], c[j] = c[j], c[i] })
	return c
}

// consequences returns the literals that unit propagation makes false once those
// of c are, or nil at a conflict.
func consequences(clauses []cnf.Clause, c cnf.Clause) map[cnf.Lit]bool {
	falsified := map[cnf.Lit]bool{}
	for _, l := range c {
		falsified[l] = true
		if falsified[l.Not()] {
			return nil
		}
	}
	for changed := true; changed; {
		changed = false
		for _, d := range clauses {
			switch open := openIn(d, falsified); {
			case len(open) == 0:
				return nil
			case len(open) == 1 && !falsified[open[0].Not()]:
				falsified[open[0].Not()], changed = true, true
			}
		}
	}
	return falsified
}

func openIn(c cnf.Clause, falsified map[cnf.Lit]bool) (open cnf.Clause) {
	for _, l := range c {
		if !falsified[l] && !slices.Contains(open, l) {
			open = append(open, l)
		}
	}
	return open
}

func resolvent(c, d cnf.Clause) cnf.Clause {
	return slices.Concat(c, slices.DeleteFunc(slices.Clone(d), func(l cnf.Lit) bool { return l == c[0].Not() }))
}

func isRAT(clauses []cnf.Clause, c cnf.Clause) bool {
	return !slices.ContainsFunc(clauses, func(d cnf.Clause) bool {
		return slices.Contains(d, c[0].Not()) && consequences(clauses, resolvent(c, d)) != nil
	})
}

// refutation returns the proof of a search tree that branches in a random order.
// The clauses must be unsatisfiable.
func refutation(random *rand.Rand, clauses []cnf.Clause) (proof script) {
	literals := slices.Concat(clauses...)
	var derive func(c cnf.Clause)
	derive = func(c cnf.Clause) {
		var children []cnf.Clause
		if falsified := consequences(clauses, c); falsified != nil {
			order := shuffled(random, literals)
			l := order[slices.IndexFunc(order, func(l cnf.Lit) bool { return !falsified[l] && !falsified[l.Not()] })]
			children = []cnf.Clause{append(slices.Clip(c), l), append(slices.Clip(c), l.Not())}
		}
		for _, child := range children {
			derive(child)
		}
		proof = append(proof, line{false, shuffled(random, c)})
		for _, child := range children {
			proof = append(proof, line{true, shuffled(random, child)})
		}
	}
	derive(nil)
	return proof
}
