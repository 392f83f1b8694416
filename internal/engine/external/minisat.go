package external

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// MiniSat and Glucose do not answer as the competitions ask, so they are known by their names.

func isNamed(command []string, solver string) bool {
	return strings.HasPrefix(strings.ToLower(filepath.Base(command[0])), solver)
}

// withModel has Glucose print its model.
func withModel(command []string) []string {
	if isNamed(command, "glucose") && !slices.Contains(command, "-model") {
		return append(command, "-model")
	}
	return command
}

// readResult takes the file in which MiniSat answers: SAT and a line of literals, or UNSAT. Any other content is no answer.
func (o *output) readResult(path string) error {
	content, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	switch word, model, _ := strings.Cut(string(content), "\n"); strings.TrimSpace(word) {
	case "UNSAT":
		return o.readLine([]byte("s UNSATISFIABLE"))
	case "SAT":
		if err := o.readLine([]byte("s SATISFIABLE")); err != nil {
			return err
		}
		return o.readLine([]byte("v " + strings.TrimSpace(model)))
	}
	return nil
}
