package cnf

import (
	"strings"
	"testing"
)

func TestSetMakesALiteralHold(t *testing.T) {
	m := Model{false, true}
	for _, l := range clause(1, -2) {
		m.Set(l)
		if !m.Holds(l) || m.Holds(l.Not()) {
			t.Errorf("%v after setting %v", m, l)
		}
	}
}

func TestCheck(t *testing.T) {
	f := build(0, clause(1, 2), clause(-2))
	if err := f.Check(Model{true, false}); err != nil {
		t.Error(err)
	}
	for want, err := range map[string]error{
		"clause 1 false":   build(0, clause()).Check(nil),
		"clause 2 false":   f.Check(Model{true, true}),
		"1 of 2 variables": f.Check(Model{true}),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
