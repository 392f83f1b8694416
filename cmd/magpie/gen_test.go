package main

import (
	"context"
	"errors"
	"io/fs"
	"os"
	"strings"
	"testing"

	"github.com/magpie-sat/magpie/internal/tools/gen"
)

func genOutput(ctx context.Context, args ...string) (string, error) {
	var out strings.Builder
	cmd := newGenCommand()
	cmd.SilenceErrors, cmd.SilenceUsage = true, true
	cmd.SetOut(&out)
	cmd.SetArgs(append([]string{}, args...))
	err := cmd.ExecuteContext(ctx)
	return out.String(), err
}

func TestGenFlagsChooseTheFormula(t *testing.T) {
	for args, family := range map[string]gen.Family{
		"random --variables 100":                      gen.Random{Vars: 100, Clauses: 427, K: 3},
		"random --ratio 2 -k 5 --seed 7":              gen.Random{Vars: 200, Clauses: 400, K: 5, Seed: 7},
		"random --clauses 0":                          gen.Random{Vars: 200, K: 3},
		"pigeonhole --holes 3":                        gen.Pigeonhole{Pigeons: 4, Holes: 3},
		"pigeonhole --pigeons 2":                      gen.Pigeonhole{Pigeons: 2, Holes: 8},
		"colouring --seed 7":                          gen.Colouring{Vertices: 200, Edges: 469, Colours: 3, Seed: 7},
		"colouring --vertices 4 --colours 9":          gen.Colouring{Vertices: 4, Edges: 6, Colours: 9},
		"coloring --edges 5":                          gen.Colouring{Vertices: 200, Edges: 5, Colours: 3},
		"--seed 7 parity --inputs 5 --sat":            gen.Parity{Inputs: 5, Sat: true, Seed: 7},
		"miter --bits 3 --sat --seed 7":               gen.Miter{Bits: 3, Sat: true, Seed: 7},
		"bmc --width 4 --steps 3 --sat --seed 7 -o -": gen.BMC{Width: 4, Steps: 3, Sat: true, Seed: 7},
		"bmc --width 4 --clauses 500":                 gen.BMC{Width: 4, Steps: 9},
	} {
		got, err := genOutput(t.Context(), strings.Fields(args)...)
		if err != nil || got != contentOf(t, familyFile(t, family)) {
			t.Errorf("%s gave %.80q and %v, want %s", args, got, err, family)
		}
	}
}

func TestGenRefuses(t *testing.T) {
	for args, want := range map[string]string{
		"":                             "needs a family",
		"randm --variables 3":          `no family "randm"`,
		"random 5":                     "parameters are flags",
		"random --holes 5":             "unknown flag",
		"random --ratio 2 --clauses 3": "[clauses ratio]",
		"random --ratio NaN":           "ratio must be",
		"pigeonhole --holes 100000":    "the limit",
		"bmc --clauses 0":              "clauses must be at least",
	} {
		if out, err := genOutput(t.Context(), strings.Fields(args)...); err == nil || !strings.Contains(err.Error(), want) || out != "" {
			t.Errorf("%q gave %.80q and %v, want %q", args, out, err, want)
		}
	}
}

func TestGenLeavesOnlyWholeFiles(t *testing.T) {
	path := tempFile(t, "precious")
	if _, err := genOutput(t.Context(), "parity", "--inputs", "0", "-o", path); err == nil || contentOf(t, path) != "precious" {
		t.Errorf("bad parameters gave %v, and left %q", err, contentOf(t, path))
	}
	want, _ := genOutput(t.Context(), "parity")
	if out, err := genOutput(t.Context(), "parity", "-o", path); err != nil || out != "" || contentOf(t, path) != want {
		t.Errorf("got %.80q and %v, and the file holds %.80q", out, err, contentOf(t, path))
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, err := genOutput(ctx, "parity", "-o", path)
	if _, statErr := os.Stat(path); err == nil || !errors.Is(statErr, fs.ErrNotExist) {
		t.Errorf("an interruption gave %v, and the file %v", err, statErr)
	}
}
