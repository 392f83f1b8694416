package drat

import (
	"fmt"

	"github.com/magpie-sat/magpie/internal/cnf"
)

// Fault is the way in which a proof fails.
type Fault uint8

// The faults.
const (
	NotImplied Fault = iota // a lemma is neither RUP nor RAT
	Incomplete              // the proof ends with no conflict
	Malformed               // a step cannot be read
	BadHints                // the hints of an LRAT lemma do not show that it follows
)

// Rejection says why a proof does not refute its formula. The clauses are in the
// proof's numbering: the pivot first, then the other literals by variable.
type Rejection struct {
	Fault   Fault
	Place              // of the step; if Incomplete, of the one that is missing
	Clause  cnf.Clause // if NotImplied: the lemma
	Partner cnf.Clause // if NotImplied: a clause with which RAT fails
	detail  string     // if Malformed or BadHints
}

func (r *Rejection) Error() string {
	switch {
	case r.Fault == Malformed || r.Fault == BadHints:
		return fmt.Sprintf("%v: %s", r.Place, r.detail)
	case r.Fault == Incomplete:
		return fmt.Sprintf("the proof ends before %v with no conflict; it is cut short, or for another formula", r.Place)
	case len(r.Clause) == 0:
		return fmt.Sprintf("%v: the empty clause does not follow by unit propagation", r.Place)
	default:
		return fmt.Sprintf("%v: the clause %s does not follow by unit propagation, nor does its resolvent on %v with %s",
			r.Place, r.Clause.Brief(), r.Clause[0], r.Partner.Brief())
	}
}
