package bench

import (
	"slices"
	"strings"
	"testing"
)

func TestConfig(t *testing.T) {
	for text, want := range map[string][]string{
		"":                      {"magpie"},
		"plain=":                {"plain"},
		"--seed=3":              {"magpie --seed=3", "--seed=3"},
		"one=-j 1":              {"one", "-j", "1"},
		`x=-a "b c" 'd;e' $F *`: {"x", "-a", "b c", "d;e", "$F", "*"},
	} {
		c, err := Config("self", text)
		if err != nil || c.Name != want[0] || !slices.Equal(c.command(c.seed), append([]string{"self"}, want[1:]...)) {
			t.Errorf("%q gave %+v, %v", text, c, err)
		}
	}
	for _, text := range []string{"-a 'b", "-a | b", "; b", "-a > b", "--seed", "--seed x"} {
		if c, err := Config("self", text); err == nil {
			t.Errorf("%q gave %+v, want an error", text, c)
		}
	}
}

func TestSolverMustExist(t *testing.T) {
	t.Setenv("PATH", t.TempDir())
	for text, want := range map[string]string{"k=kissat -q": "install the solver", "k=": "names no program"} {
		if _, err := Solver(text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gave %v, want %q", text, err, want)
		}
	}
}
