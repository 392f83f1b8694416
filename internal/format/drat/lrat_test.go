package drat

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/magpie-sat/magpie/internal/cnf"
)

// lratClauses is a strict LRAT checker: every hint must be a unit or the conflict,
// and every partner in RAT must be listed, in order.
type lratClauses map[int]cnf.Clause

func checkLRAT(formula []cnf.Clause, text string) error {
	clauses, last := lratClauses{}, len(formula)
	for i, c := range formula {
		clauses[i+1] = c
	}
	for row := range strings.Lines(text) {
		var numbers []int
		for word := range strings.FieldsSeq(strings.Replace(row, " d ", " ", 1)) {
			n, err := strconv.Atoi(word)
			if err != nil {
				return err
			}
			numbers = append(numbers, n)
		}
		id, numbers := numbers[0], numbers[1:len(numbers)-1]
		if strings.Contains(row, " d ") {
			for _, id := range numbers {
				if _, present := clauses[id]; !present {
					return fmt.Errorf("%q deletes an absent clause", row)
				}
				delete(clauses, id)
			}
			continue
		}
		end := slices.Index(numbers, 0)
		var c cnf.Clause
		for _, n := range numbers[:end] {
			c = append(c, cnf.FromDimacs(n))
		}
		if id <= last || !clauses.justify(c, numbers[end+1:]) {
			return fmt.Errorf("%q is wrong", row)
		}
		if len(c) == 0 {
			return nil
		}
		clauses[id], last = c, id
	}
	return errors.New("the LRAT proof has no empty clause")
}

func (clauses lratClauses) justify(c cnf.Clause, hints []int) bool {
	if len(hints) > 0 && hints[0] > 0 || len(c) == 0 {
		return clauses.refute(c, hints)
	}
	for _, id := range slices.Sorted(maps.Keys(clauses)) {
		if !slices.Contains(clauses[id], c[0].Not()) {
			continue
		}
		if len(hints) == 0 || hints[0] != -id {
			return false
		}
		end := 1
		for end < len(hints) && hints[end] > 0 {
			end++
		}
		if !clauses.refute(resolvent(c, clauses[id]), hints[1:end]) {
			return false
		}
		hints = hints[end:]
	}
	return len(hints) == 0
}

func (clauses lratClauses) refute(c cnf.Clause, hints []int) bool {
	falsified := map[cnf.Lit]bool{}
	for _, l := range c {
		falsified[l] = true
		if falsified[l.Not()] {
			return len(hints) == 0
		}
	}
	for i, id := range hints {
		hint, present := clauses[id]
		open := slices.DeleteFunc(slices.Clone(hint), func(l cnf.Lit) bool { return falsified[l] })
		if !present || len(open) != 1 || falsified[open[0].Not()] {
			return present && len(open) == 0 && i == len(hints)-1
		}
		falsified[open[0].Not()] = true
	}
	return false
}

func TestLRATNumbersTheClausesAsTheInputDoes(t *testing.T) {
	var lrat strings.Builder
	f := parse(t, "p cnf 900 6\n1 900 0\n900 1 0\n5 6 0\n1 -900 0\n-1 900 0\n-1 -900 0\n")
	if _, err := Check(t.Context(), f, strings.NewReader("5 6 7 0\n1 0\n"), Options{LRAT: &lrat}); err != nil {
		t.Fatal(err)
	}
	if want := "6 d 2 3 0\n7 1 0 1 4 0\n"; !strings.HasPrefix(lrat.String(), want) {
		t.Errorf("got\n%swant a start of\n%s", &lrat, want)
	}
	if checkLRAT(clausesOf(f), strings.Replace(lrat.String(), "0 1 4 0", "0 1 5 0", 1)) == nil {
		t.Error("the test's own checker takes a wrong hint")
	}
}

func TestLRATListsPartnersByID(t *testing.T) {
	// The first partner has a repeated literal, so its copy comes after the second.
	f := parse(t, "2 2 3 0\n2 4 0\n3 5 0\n3 -5 0\n4 5 0\n4 -5 0\n-3 -4 6 0\n-3 -4 -6 0\n")
	if s := accepted(t, f, []byte("-2 0\n")); s.RATLemmas != 1 {
		t.Errorf("%+v", s)
	}
}

func TestAFailedWriteIsNoRejection(t *testing.T) {
	out, in := io.Pipe()
	out.Close()
	_, err := Check(t.Context(), parse(t, square), strings.NewReader("1 0\n"), Options{LRAT: in})
	if !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("got %v", err)
	}
}
