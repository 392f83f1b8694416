package bench

import (
	"fmt"
	"slices"
	"strings"
)

// judge compares the runs' answers, and marks those that are wrong or disputed. A checked model
// is trusted most, then the index of expected answers, and last an answer without evidence.
func (r *Row) judge() {
	sat := r.who(func(run Run) bool { return run.Status == Solved && run.Answer == Sat })
	unsat := r.who(func(run Run) bool { return run.Status == Solved && run.Answer == Unsat })
	verified := r.who(func(run Run) bool { return run.Verified })
	switch {
	case verified != "":
		r.Answer = Sat
		r.reject(Unsat, Wrong, "the model from "+verified+" holds")
	case r.Formula.Expected == Sat:
		r.Answer = Sat
		r.reject(Unsat, Wrong, "the index says SAT")
	case r.Formula.Expected == Unsat:
		r.Answer = Unsat
		r.reject(Sat, Wrong, "the index says UNSAT")
	case sat != "" && unsat != "":
		r.reject(Sat, Disputed, "UNSAT comes from "+unsat)
		r.reject(Unsat, Disputed, "SAT comes from "+sat)
	case sat != "":
		r.Answer = Sat
	case unsat != "":
		r.Answer = Unsat
	}
}

func (r Row) who(matches func(Run) bool) string {
	var names []string
	for _, run := range r.Runs {
		if matches(run) && !slices.Contains(names, run.Contender) {
			names = append(names, run.Contender)
		}
	}
	return strings.Join(names, ", ")
}

func (r *Row) reject(answer Answer, status Status, reason string) {
	for i := range r.Runs {
		if run := &r.Runs[i]; run.Status == Solved && run.Answer == answer {
			run.Status, run.Detail = status, fmt.Sprintf("says %s, but %s", answer, reason)
		}
	}
}

// complaints describes the runs that ended in one of the statuses, without repeats.
func (r Row) complaints(statuses ...Status) []string {
	var lines []string
	for _, run := range r.Runs {
		line := fmt.Sprintf("%s: %s on %s: %s", run.Status, run.Contender, r.Formula.Name, run.Detail)
		if slices.Contains(statuses, run.Status) && !slices.Contains(lines, line) {
			lines = append(lines, line)
		}
	}
	return lines
}

// failures describes each answer that did not pass the checks.
func (r Row) failures() []string {
	lines := r.complaints(Disputed, Wrong)
	if expected := r.Formula.Expected; expected != Unknown && expected != r.Answer {
		lines = append(lines, fmt.Sprintf("%s: the index on %s: says %s, but the model from %s holds",
			Wrong, r.Formula.Name, expected, r.who(func(run Run) bool { return run.Verified })))
	}
	return lines
}

// Verdict returns an error that lists every answer that did not pass the checks.
func Verdict(rows []Row) error {
	var lines []string
	for _, row := range rows {
		lines = append(lines, row.failures()...)
	}
	if lines == nil {
		return nil
	}
	return fmt.Errorf("answers failed the checks:\n  %s", strings.Join(lines, "\n  "))
}
