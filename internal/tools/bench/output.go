package bench

import (
	"bytes"
	"fmt"
	"os"
	"strings"

	"github.com/magpie-sat/magpie/internal/format/answer"
)

var exitAnswers = map[int]Answer{0: Unknown, 10: Sat, 20: Unsat}

// interpret sets a run's status and answer from its exit code and s lines.
// Either is enough, but they must not contradict each other.
func (w workspace) interpret(run *Run, state *os.ProcessState) error {
	exitAnswer, orderly := exitAnswers[state.ExitCode()]
	if !orderly {
		run.Status, run.Detail = Crashed, state.String()
		message, err := lastMessage(w.stderr())
		if message != "" {
			run.Detail += fmt.Sprintf(": %.200q", message)
		}
		return err
	}
	said := map[Answer]bool{exitAnswer: true}
	err := eachTagged(w.stdout(), answer.Status, func(rest []byte) error {
		said[answerWords[string(bytes.ToUpper(rest))]] = true
		return nil
	})
	switch {
	case said[Sat] && said[Unsat]:
		run.Status, run.Detail = Wrong, "says both SAT and UNSAT, in its s lines and exit code"
	case said[Sat]:
		run.Answer = Sat
	case said[Unsat]:
		run.Answer = Unsat
	default:
		run.Status = GaveUp
	}
	return err
}

// lastMessage picks the line that most likely tells why a solver failed: the
// last, or the start of a Go stack trace.
func lastMessage(path string) (message string, err error) {
	traced := false
	err = eachLine(path, func(line []byte) error {
		if len(line) > 0 && !traced {
			message = string(line)
			traced = strings.HasPrefix(message, "panic: ") || strings.HasPrefix(message, "fatal error: ")
		}
		return nil
	})
	return message, err
}

// eachTagged visits what follows the tag, in the lines whose first word it is.
func eachTagged(path string, want answer.Tag, visit func(rest []byte) error) error {
	return eachLine(path, func(line []byte) error {
		if tag, rest := answer.Cut(line); tag == want {
			return visit(rest)
		}
		return nil
	})
}

func eachLine(path string, visit func(line []byte) error) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	return answer.EachLine(file, answer.AnyLength, visit)
}
