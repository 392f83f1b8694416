package bench

import (
	"slices"
	"testing"
)

func TestJudgeNamesWhoIsWrong(t *testing.T) {
	proven := Run{Contender: "p", Answer: Sat, Verified: true}
	sat := Run{Contender: "s", Answer: Sat}
	unsat := Run{Contender: "u", Answer: Unsat}
	for _, c := range []struct {
		expected, answer Answer
		runs             []Run
		failures         []string
	}{
		{Unknown, Sat, []Run{proven, sat, {Status: TimedOut}}, nil},
		{Unknown, Unsat, []Run{unsat, {Status: Crashed}}, nil},
		{Unsat, Unsat, []Run{{Status: GaveUp}}, nil},
		{Unknown, Sat, []Run{unsat, proven, unsat, proven}, []string{"WRONG: u on f: says UNSAT, but the model from p holds"}},
		{Sat, Sat, []Run{sat, unsat}, []string{"WRONG: u on f: says UNSAT, but the index says SAT"}},
		{Unsat, Unsat, []Run{sat, unsat}, []string{"WRONG: s on f: says SAT, but the index says UNSAT"}},
		{Unsat, Sat, []Run{proven}, []string{"WRONG: the index on f: says UNSAT, but the model from p holds"}},
		{Unknown, Unknown, []Run{sat, unsat}, []string{
			"DISPUTED: s on f: says SAT, but UNSAT comes from u",
			"DISPUTED: u on f: says UNSAT, but SAT comes from s",
		}},
	} {
		row := Row{Formula: Formula{Name: "f", Expected: c.expected}, Runs: c.runs}
		row.judge()
		verdict := Verdict([]Row{row})
		if row.Answer != c.answer || !slices.Equal(row.failures(), c.failures) || (verdict != nil) != (c.failures != nil) {
			t.Errorf("got %s and %v, want %s and %q", row.Answer, verdict, c.answer, c.failures)
		}
	}
}
