package bench

import (
	"errors"
	"strings"
	"testing"
	"time"
)

func TestTableAndScores(t *testing.T) {
	p := &Plan{
		Contenders: []Contender{{Name: "a"}, {Name: "b"}},
		Formulas:   []Formula{{Name: "f.cnf"}, {Name: "never-ran.cnf"}},
		Limit:      8 * time.Second, Runs: 2, Baseline: "b",
	}
	row := Row{Formula: p.Formulas[0], Answer: Sat, Runs: []Run{
		{Contender: "a", Time: time.Second, Memory: Memory{Bytes: 3 << 20, AtMost: true}},
		{Contender: "b", Time: 4 * time.Second, Memory: Memory{Bytes: 9 << 20}},
		{Contender: "a", Time: 4 * time.Second},
		{Contender: "b", Status: Crashed, Detail: "exit status 3"},
	}}
	var out strings.Builder
	table := NewTable(&out, p)
	if err := errors.Join(table.Header(), table.Row(row), table.Summary([]Row{row})); err != nil {
		t.Fatal(err)
	}
	const want = `formula        answer             a             b
f.cnf             SAT        2.5000     crash 1/2
  ! crash: b on f.cnf: exit status 3

contender  solved    PAR-2  geomean  ratio  peak memory
a             2/2   2.5000   2.0000  0.250   <= 3.0 MiB
b             1/2  10.0000   8.0000  1.000      9.0 MiB

1 of 2 formulas. Times are in seconds; an unsolved run counts as twice the limit of 8s.
`
	if out.String() != want {
		t.Errorf("got\n%s\nwant\n%s", &out, want)
	}
}
