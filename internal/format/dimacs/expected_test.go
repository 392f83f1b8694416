package dimacs

import (
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/magpie-sat/magpie/internal/cnf"
)

// mustSay holds what the last column of EXPECTED.tsv asks of each message.
var mustSay = map[string][]string{
	"warn-more-clauses.cnf":    {"4 clauses", "has 5"},
	"warn-fewer-clauses.cnf":   {"9 clauses", "has 4", "cut short"},
	"warn-more-variables.cnf":  {"2 variables", "up to 3"},
	"warn-no-header.cnf":       {"no header", "p cnf 3 4"},
	"warn-no-final-zero.cnf":   {"line 6", "does not end in 0"},
	"bad-cut-short.cnf":        {"line 4", "cut short"},
	"bad-cut-short.cnf.gz":     {"gzip archive is damaged"},
	"bad-no-zeros.cnf":         {"each clause must end in 0"},
	"bad-stray-final-zero.cnf": {"line 6", "empty clause", "SATLIB"},
	"bad-empty.cnf":            {"is empty"},
	"bad-web-page.cnf":         {"not DIMACS"},
	"bad-token.cnf":            {"line 3", `"x3"`},
	"bad-overflow.cnf":         {"limit of " + strconv.Itoa(cnf.MaxVars)},
	"bad-huge-header.cnf":      {"limit of " + strconv.Itoa(cnf.MaxVars)},
	"bad-maxsat.cnf":           {"MaxSAT"},
	"bad-qbf.cnf":              {"QBF"},
	"bad-xor.cnf":              {"XOR"},
}

func TestExpectedInputs(t *testing.T) {
	for _, row := range strings.Split(strings.TrimSpace(string(fixture("EXPECTED.tsv"))), "\n")[1:] {
		columns := strings.Split(row, "\t")
		name, exit, holds := columns[0], columns[1], strings.Fields(columns[2])
		t.Run(name, func(t *testing.T) {
			path := filepath.Join(inputs, name)
			var said []string
			f, err := ReadFile(t.Context(), path, Options{Warn: func(m string) { said = append(said, m) }})
			if (err != nil) != (exit == "1") {
				t.Fatalf("exit should be %s; error: %v", exit, err)
			}
			if err != nil {
				said = append(said, err.Error())
			} else {
				checkModels(t, f, exit == "10", holds)
			}
			noisy := strings.HasPrefix(name, "warn-") || strings.HasPrefix(name, "bad-")
			if _, err := ReadFile(t.Context(), path, Options{Strict: true}); (err != nil) != noisy {
				t.Errorf("strict reading gave %v", err)
			}
			if noisy && len(said) != 1 || !noisy && len(said) != 0 {
				t.Fatalf("messages: %q", said)
			}
			for _, part := range mustSay[name] {
				if !strings.HasPrefix(said[0], path+": ") || !strings.Contains(said[0], part) {
					t.Errorf("%q lacks the path or %q", said[0], part)
				}
			}
		})
	}
}

// checkModels tries every assignment.
func checkModels(t *testing.T, f *cnf.Formula, satisfiable bool, holds []string) {
	t.Helper()
	found := false
	for bits := range 1 << f.Vars() {
		model := make(cnf.Model, f.Vars())
		for v := range model {
			model[v] = bits>>v&1 == 1
		}
		if f.Check(model) != nil {
			continue
		}
		found = true
		var named cnf.Cube
		for v, value := range model {
			named = append(named, f.Name(cnf.Var(v).Lit(value)))
		}
		for _, n := range holds {
			if !slices.Contains(named, cnf.FromDimacs(must(strconv.Atoi(n)))) {
				t.Errorf("model %v lacks %s", named, n)
			}
		}
	}
	if found != satisfiable {
		t.Errorf("satisfiable: %t, want %t", found, satisfiable)
	}
}
