package external

import (
	"bufio"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/format/answer"
)

const (
	exitUnsatisfiable = 20
	// A line may hold a whole model, and this much more.
	lineSlack       = 1 << 20
	bytesPerLiteral = 12
)

// output is what the solver has printed.
type output struct {
	answer     string
	model      cnf.Model // Variables that it leaves out are false.
	hasModel   bool
	resultPath string // of the file that has the answer instead, if any
	complaint  []byte // the end of its standard error
}

func (o *output) read(stdout *os.File) error {
	err := answer.EachLine(stdout, lineSlack+bytesPerLiteral*len(o.model), o.readLine)
	if errors.Is(err, bufio.ErrTooLong) {
		return errors.New("it prints an endless line")
	}
	return err
}

func (o *output) readLine(line []byte) error {
	switch tag, rest := answer.Cut(line); tag {
	case answer.Status:
		if o.answer != "" && o.answer != string(rest) {
			return fmt.Errorf("it answers both %.20q and %.20q", o.answer, rest)
		}
		o.answer = string(rest)
	case answer.Values:
		o.hasModel = true
		return answer.EachNumber(rest, len(o.model), func(n int) error {
			if n != 0 {
				o.model.Set(cnf.FromDimacs(n))
			}
			return nil
		})
	}
	return nil
}

func (o *output) readErrors(stderr *os.File) error {
	const kept = 200
	buffer := make([]byte, 4096)
	for {
		n, err := stderr.Read(buffer)
		o.complaint = append(o.complaint, buffer[:n]...)
		o.complaint = o.complaint[max(len(o.complaint)-kept, 0):]
		if err != nil {
			return nil // What it says there is only for our message.
		}
	}
}

// verdict takes UNSAT on trust, so it wants both the line and the exit code.
func (o *output) verdict(state *os.ProcessState) (engine.Status, error) {
	refutes := state.ExitCode() == exitUnsatisfiable
	switch {
	case o.answer == "UNSATISFIABLE" && refutes:
		return engine.Refuted, nil
	case o.answer == "SATISFIABLE" && !refutes && o.hasModel:
		return engine.Satisfiable, nil
	}
	problem := `no "s" line`
	if o.answer == "SATISFIABLE" && !o.hasModel {
		problem = `no "v" lines for its model`
	} else if o.answer != "" {
		problem = fmt.Sprintf("the answer %.20q", o.answer)
	}
	if complaint := strings.TrimSpace(string(o.complaint)); complaint != "" {
		problem += fmt.Sprintf(", saying %q", complaint)
	}
	return engine.Unknown, fmt.Errorf("it ended with %v and %s", state, problem)
}
