package oracle

import (
	"encoding/binary"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/magpie-sat/magpie/internal/cnf"
)

// LRATStep is a lemma, or if its ID is 0 a deletion. Its numbers are as in the file.
type LRATStep struct {
	ID       int
	Literals []int
	Hints    []int // or the clauses to delete
}

// ParseLRAT takes only what Lean's parser does: binary if the first byte is "a" or "d", and otherwise lines with single spaces.
func ParseLRAT(proof []byte) (steps []LRATStep, err error) {
	if len(proof) > 0 && (proof[0] == 'a' || proof[0] == 'd') {
		return parseBinaryLRAT(proof)
	}
	form := regexp.MustCompile(`^[1-9]\d* (d ([1-9]\d* )*|(-?[1-9]\d* )*0 (-?[1-9]\d* )*)0\n$`)
	for line := range strings.Lines(string(proof)) {
		if !form.MatchString(line) {
			return nil, fmt.Errorf("%q is no line of LRAT", line)
		}
		var numbers []int
		for word := range strings.FieldsSeq(line) {
			n, _ := strconv.Atoi(word) // The mark of a deletion gives 0.
			numbers = append(numbers, n)
		}
		end := slices.Index(numbers, 0)
		s := LRATStep{numbers[0], numbers[1:end], numbers[end+1 : len(numbers)-1]}
		if strings.Contains(line, "d") {
			s.ID = 0
		}
		steps = append(steps, s)
	}
	return steps, nil
}

func parseBinaryLRAT(proof []byte) (steps []LRATStep, err error) {
	list := func() (numbers []int) {
		for {
			code, size := binary.Uvarint(proof)
			if size <= 0 || code >= 1<<32 || code == 1 {
				err = errors.New("a number is cut short or too large")
				return []int{0}
			}
			if proof = proof[size:]; code == 0 {
				return numbers
			}
			numbers = append(numbers, int(code>>1)*(1-2*int(code&1)))
		}
	}
	for len(proof) > 0 && err == nil {
		kind, s := proof[0], LRATStep{}
		proof = proof[1:]
		if kind == 'a' {
			numbers := append(list(), 0)
			s.ID, s.Literals = numbers[0], numbers[min(1, len(numbers)-1):len(numbers)-1]
		}
		if kind != 'd' && s.ID <= 0 {
			return nil, errors.New("a step is neither a deletion nor a numbered lemma")
		}
		s.Hints = list()
		steps = append(steps, s)
	}
	return steps, err
}

// CheckLRAT is a strict checker. The lemmas must be numbered without gaps, and the last step is the empty clause. Each
// hint must be a unit or the conflict, and a RAT lemma must list every clause to resolve with, in order. Unless the proof
// may be extended, it must do without RAT and without variables that the formula lacks.
func CheckLRAT(f *cnf.Formula, proof []byte, extended bool) error {
	steps, err := ParseLRAT(proof)
	if err != nil {
		return err
	}
	clauses, vars := numberedClauses{literals: map[int][]int{}, holding: map[int][]int{}}, 0
	for c := range f.NamedClauses() {
		var literals []int
		for _, l := range c {
			literals, vars = append(literals, l.Dimacs()), max(vars, int(l.Var())+1)
		}
		clauses.add(len(clauses.literals)+1, literals)
	}
	last := f.Len()
	for i, s := range steps {
		if s.ID == 0 {
			if err := clauses.delete(s.Hints); err != nil {
				return err
			}
			continue
		}
		rat := len(s.Hints) == 0 || s.Hints[0] < 0
		switch {
		case s.ID != last+1:
			return fmt.Errorf("lemma %d follows %d", s.ID, last)
		case !extended && (rat || slices.ContainsFunc(s.Literals, func(l int) bool { return max(l, -l) > vars })):
			return fmt.Errorf("%v is extended", s)
		case rat && (len(s.Literals) == 0 || !clauses.isRAT(s.Literals, s.Hints)), !rat && !clauses.refute(s.Literals, s.Hints):
			return fmt.Errorf("%v is wrong", s)
		case len(s.Literals) == 0 && i == len(steps)-1:
			return nil
		}
		clauses.add(s.ID, s.Literals)
		last = s.ID
	}
	return errors.New("the proof does not end with the empty clause")
}

type numberedClauses struct {
	literals map[int][]int // by number
	holding  map[int][]int // by literal, the numbers of all clauses that were ever added with it
}

func (clauses numberedClauses) add(id int, c []int) {
	clauses.literals[id] = c
	for _, l := range slices.Compact(slices.Sorted(slices.Values(c))) {
		clauses.holding[l] = append(clauses.holding[l], id)
	}
}

func (clauses numberedClauses) delete(ids []int) error {
	for _, id := range ids {
		if _, present := clauses.literals[id]; !present {
			return fmt.Errorf("clause %d is deleted, and is not there", id)
		}
		delete(clauses.literals, id)
	}
	return nil
}

func (clauses numberedClauses) isRAT(c, hints []int) bool {
	for _, id := range clauses.holding[-c[0]] {
		if _, present := clauses.literals[id]; !present {
			continue
		}
		if len(hints) == 0 || hints[0] != -id {
			return false
		}
		end := 1
		for end < len(hints) && hints[end] > 0 {
			end++
		}
		others := slices.DeleteFunc(slices.Clone(clauses.literals[id]), func(l int) bool { return l == -c[0] })
		if !clauses.refute(slices.Concat(c, others), hints[1:end]) {
			return false
		}
		hints = hints[end:]
	}
	return len(hints) == 0
}

func (clauses numberedClauses) refute(c, hints []int) bool {
	falsified := map[int]bool{}
	for _, l := range c {
		falsified[l] = true
		if falsified[-l] {
			return len(hints) == 0
		}
	}
	for i, id := range hints {
		hint, present := clauses.literals[id]
		open := slices.DeleteFunc(slices.Clone(hint), func(l int) bool { return falsified[l] })
		if !present || len(open) != 1 || falsified[-open[0]] {
			return present && len(open) == 0 && i == len(hints)-1
		}
		falsified[-open[0]] = true
	}
	return false
}
