package dimacs

import (
	"strings"
	"testing"
)

func TestTheRealCauseIsNamed(t *testing.T) {
	const soft = "c weights first\n4 1 0\n3 -1 0\n"
	for _, test := range []struct{ name, text, want string }{
		{"f.wcnf", soft, "line 2: there is no header, and the name (.wcnf) says that this is MaxSAT"},
		{"dir/F.WCNF.XZ", soft, "MaxSAT"},
		{"f.wcnf.txt", soft, "MaxSAT"},
		{"f.mwcnf", soft, "MaxSAT"},
		{"f.wcnf.gz", "9223372036854775807 1 0\n", "MaxSAT"},
		{"f.wcnf", "0.5 1 0\n", "MaxSAT"},
		{"f.wcnf", "<html>", "web page"},
		{"f.qdimacs", "a 1 0\n1 2 0\n", "QBF"},
		{"f.dnf", "1 2 0\n", "disjunctive"},
		{"f.wbo", "* nothing yet\n", "WBO"},
		{"f.drat", "1 2 0\n", "this is a proof"},
		{"f", "o proof DRUP\n1 0\n", "DRAT proof"},
		{"f", "a 1 2 0\na 1 -2 0\n", "starts with cubes of iCNF"},
		{"f", "c march\na 1 0\n", "starts with cubes of iCNF"},
		{"f", "p cnf 2 0\na -1 0\n", "which only solving takes"},
		{"f", "a 1 0\re 2 0\r1 2 0\r", "QBF"},
		{"f", "p cnf 2 1\na 1 0\n1 2 0\n", "QBF"},
		{"f", "p cnf 3 2\n0 1 0\n1 2 0\n", "line 2: a lone 0 stands among the literals, but variables count from 1"},
		{"f", "p cnf 3 2\n1 2 0\n-1 0 0\n" + padding, "line 3: a lone 0 stands among"},
		{"f", "1 2 0\n0 1 0\n" + padding, "variables count from 1"},
		{"f", "* two items\n+1 x1 +1 x2 >= 1 ;\n", "OPB"},
		{"f", "+1 x1 -2 ~x2 = 1;\n", "OPB"},
		{"f", "min: +1 x1 ;\n", "OPB"},
		{"f", "* costs\r\nsoft: 6 ;\r\n[2] +1 x1 >= 1 ;\r\n", "WBO"},
		{"f", "; a remark\n(set-logic QF_UF)\n", "SMT-LIB"},
		{"f", "* title\n" + sampleText, "comments start with c"},
		{"f", "p cnf 3 1\n1 2 3 <= 1\n", "cardinality"},
	} {
		_, err := Read(t.Context(), strings.NewReader(test.text), Options{Name: test.name})
		if !(outcome{err: err}).failsWith(test.want) {
			t.Errorf("%s, %q: got %v, want %s", test.name, test.text, err, test.want)
		}
	}
}

func TestAHeaderOutranksTheName(t *testing.T) {
	for name, text := range map[string]string{"f.wcnf": sampleText, "f.wcnf.cnf": "1 2 0\n", "d.wcnf/f": "1 2 0\n", "f.icnf": "1 2 0\n"} {
		_, err := Read(t.Context(), strings.NewReader(text), Options{Name: name})
		if err != nil {
			t.Error(err)
		}
	}
}

func TestWarningsSuggestTheRealCause(t *testing.T) {
	for text, want := range map[string]string{"4 1 0\n": "MaxSAT", "p cnf 3 1\n1 0 2 0\n": "variables count from 1"} {
		if got := readBytes(t, []byte(text)); len(got.warnings) != 1 || !strings.Contains(got.warnings[0], want) {
			t.Errorf("%q gave %v", text, got)
		}
	}
}
