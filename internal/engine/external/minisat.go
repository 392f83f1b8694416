package external

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

// MiniSat and Glucose do not answer as the competitions ask, so they are known by their names.

// isNamed reports false for a script, which may be a wrapper that does answer so.
func isNamed(command []string, solver string) bool {
	path, err := exec.LookPath(command[0])
	if err != nil || !strings.HasPrefix(strings.ToLower(filepath.Base(path)), solver) {
		return false
	}
	file, err := os.Open(path)
	if err != nil {
		return true // Only a binary can run without being read.
	}
	defer file.Close()
	var start [2]byte
	_, _ = file.Read(start[:])
	return string(start[:]) != "#!"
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
