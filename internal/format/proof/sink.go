package proof

import (
	"bufio"
	"io"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/format/lrat"
	"github.com/magpie-sat/magpie/internal/format/proof/spool"
)

// dratSink leaves the hints of a trimmed proof out.
type dratSink struct {
	out    *bufio.Writer
	last   lrat.ID
	lemmas map[lrat.ID][]byte // the step of each that is not deleted yet
	err    error
}

// DRATSink returns a sink that writes binary DRAT, for a formula of so many clauses.
func DRATSink(out io.Writer, clauses int) spool.Sink {
	return &dratSink{out: bufio.NewWriterSize(out, flushAt), last: lrat.ID(clauses), lemmas: map[lrat.ID][]byte{}}
}

func (s *dratSink) Add(c cnf.Clause, _ []lrat.ID) lrat.ID {
	step := appendStep(nil, &cnf.Formula{}, addition, c)
	s.last++
	if len(c) > 1 {
		s.lemmas[s.last] = step
	}
	_, s.err = s.out.Write(step)
	return s.last
}

func (s *dratSink) Delete(ids ...lrat.ID) {
	for _, id := range ids {
		if step, derived := s.lemmas[id]; derived {
			step[0] = deletion
			_, s.err = s.out.Write(step)
			delete(s.lemmas, id)
		}
	}
}

func (s *dratSink) Err() error   { return s.err }
func (s *dratSink) Flush() error { return s.out.Flush() }
