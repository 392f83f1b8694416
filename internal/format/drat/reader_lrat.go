package drat

import (
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/format/lrat"
)

const maxID = 1<<59 - 1

// hintedStep is a line of LRAT. It is valid until the next is read.
type hintedStep struct {
	step
	id lrat.ID
	// ids are the hints of a lemma, or the clauses to delete.
	ids []lrat.ID
}

// nextHinted returns io.EOF, with the place of the missing step, at a clean end.
func (r *reader) nextHinted(s *hintedStep) (err error) {
	r.step = step{place: Place{Step: r.step.place.Step + 1}, clause: r.step.clause[:0]}
	s.id, err = r.hintedStart()
	for n := int64(1); err == nil && n != 0 && !r.step.deletes; {
		if n, err = r.number(maxVariable); n != 0 {
			r.step.clause = append(r.step.clause, cnf.FromDimacs(int(n)))
		}
	}
	s.ids = s.ids[:0]
	for n := int64(1); err == nil && n != 0; {
		if n, err = r.number(maxID); n != 0 {
			s.ids = append(s.ids, lrat.ID(n))
		}
	}
	s.step = r.step
	return err
}

// hintedStart reads a step's kind and number. A deletion has a number only in text, and that means nothing.
func (r *reader) hintedStart() (lrat.ID, error) {
	begin := r.skipToStep
	if r.binary {
		begin = r.binaryKind
	}
	if err := begin(); err != nil || r.step.deletes {
		return 0, err
	}
	id, err := r.number(maxID)
	if err == nil && !r.binary {
		r.skipDeletionMark()
	}
	if err == nil && id <= 0 && !r.step.deletes {
		err = r.malformed("a lemma needs a positive number, and this has %d", id)
	}
	return lrat.ID(id), err
}

func (r *reader) number(limit int64) (int64, error) {
	if r.binary {
		return r.binaryNumber(limit)
	}
	return r.textNumber(limit)
}
