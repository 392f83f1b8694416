package main

import (
	"fmt"
	"regexp"
	"testing"
)

// The rules are those of Lean 4's source: the call and the answer in BVDecide/External.lean, and the proof's in
// BVDecide/LRAT/Parser.lean, Trim.lean and Internal/, which oracle.CheckLRAT applies.
func TestLeansCallGetsWhatLeanAccepts(t *testing.T) {
	model := regexp.MustCompile(`^s SATISFIABLE\n(v( -?[1-9]\d*)*\n)*v( -?[1-9]\d*)* 0\n$`)
	for i, claim := range claims {
		for j, bits := range claim.widths {
			t.Run(fmt.Sprintf("%s in %d bits", claim.name, bits), func(t *testing.T) {
				b := newBlaster()
				formula := tempFile(t, b.differ(claim.sides(b, b.input(bits), b.input(bits), b.input(bits))))
				proof := tempFile(t, "") // Lean has made the file already.
				for k, binary := range []bool{true, false} {
					mode := []string{"--unsat", "--sat", "--default"}[(i+j+k)%3]
					p := newProcess(t, formula, proof, "--lrat", fmt.Sprintf("--binary=%v", binary), "--quiet", "--shrink=0", mode)
					if !claim.holds {
						if out := p.answers(exitSatisfiable).stdout.String(); !model.MatchString(out) {
							t.Errorf("got %q", out)
						}
						newProcess(t, "check", formula, "--model", tempFile(t, p.stdout.String())).exits(exitOK)
						continue
					}
					if out := p.answers(exitUnsatisfiable).stdout.String(); out != "s UNSATISFIABLE\n" || (contentOf(t, proof)[0] == 'a') != binary {
						t.Errorf("got %q, and the proof %.20q", out, contentOf(t, proof))
					}
					requireLRAT(t, formula, proof, false)
				}
			})
		}
	}
}
