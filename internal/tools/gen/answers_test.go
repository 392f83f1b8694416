package gen

import (
	"errors"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/magpie-sat/magpie/internal/cnf"
)

// promises returns formulas of about the given size, with whether each has a model.
func promises(n int, seed uint64) map[Family]bool {
	all := map[Family]bool{
		Pigeonhole{n + 1, n}: false,
		Pigeonhole{n, n}:     true,
		Colouring{Vertices: n + 1, Edges: n * (n + 1) / 2, Colours: n, Seed: seed}: false,
		Colouring{Vertices: n + 1, Edges: n*(n+1)/2 - 1, Colours: n, Seed: seed}:   true,
	}
	for _, sat := range []bool{false, true} {
		all[Parity{Inputs: 3 * n, Sat: sat, Seed: seed}] = sat
		all[Miter{Bits: n, Sat: sat, Seed: seed}] = sat
		all[BMC{Width: n, Steps: 2, Sat: sat, Seed: seed}] = sat
		all[BMC{Width: 2, Steps: n, Sat: sat, Seed: seed}] = sat
	}
	return all
}

// exhaust tries every assignment, and backs up once a clause is all false.
func exhaust(f *cnf.Formula) bool {
	ending := make([][]cnf.Clause, f.Vars())
	for c := range f.Clauses() {
		last := slices.Max(c).Var()
		ending[last] = append(ending[last], c)
	}
	model := make(cnf.Model, f.Vars())
	var extend func(v int) bool
	extend = func(v int) bool {
		return v == len(model) || slices.ContainsFunc([]bool{false, true}, func(value bool) bool {
			model[v] = value
			return !slices.ContainsFunc(ending[v], func(c cnf.Clause) bool { return !model.Satisfies(c) }) && extend(v+1)
		})
	}
	return extend(0)
}

func TestAnswersByBruteForce(t *testing.T) {
	for seed := range uint64(12) {
		for f, want := range promises(2+int(seed%3), seed) {
			if exhaust(MustFormula(f)) != want {
				t.Errorf("%s: should be %s", f, answer(want))
			}
		}
	}
}

func TestAnswersByCadical(t *testing.T) {
	if _, err := exec.LookPath("cadical"); err != nil {
		t.Skip("cadical is not on PATH")
	}
	all := promises(5, 1)
	all[BMC{Width: 64, Steps: 40}] = false
	all[BMC{Width: 64, Steps: 40, Sat: true}] = true
	for f, sat := range all {
		cmd := exec.CommandContext(t.Context(), "cadical", "-q", "-n", "--strict")
		cmd.Stdin = strings.NewReader(text(t, f))
		out, err := cmd.Output()
		if _, answered := errors.AsType[*exec.ExitError](err); !answered || string(out) != "s "+strings.ToUpper(answer(sat))+"\n" {
			t.Errorf("%s: cadical says %q, %v", f, out, err)
		}
	}
}

func TestMultipliersMultiply(t *testing.T) {
	const bits = 3
	for _, multiply := range []func(*stream, []cnf.Lit, []cnf.Lit, cnf.Lit) []cnf.Lit{rippleProduct, carrySaveProduct} {
		for input := range 1 << (2 * bits) {
			var b cnf.Builder
			s := &stream{sink: func(c cnf.Clause) error { b.Add(c); return nil }}
			factors := make([]cnf.Lit, 2*bits)
			for i := range factors {
				factors[i] = s.constant(input>>i&1 == 1)
			}
			x, y := input%(1<<bits), input>>bits
			product := multiply(s, factors[:bits], factors[bits:], s.constant(false))
			s.add(s.equals(product, func(i int) bool { return x*y>>i&1 == 1 }))
			if !exhaust(b.Build(0)) {
				t.Fatalf("%d × %d is not %d", x, y, x*y)
			}
		}
	}
}
