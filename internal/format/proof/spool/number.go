package spool

import (
	"context"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/format/lrat"
	"github.com/magpie-sat/magpie/internal/format/proof/checker"
	"github.com/magpie-sat/magpie/internal/format/proof/clausehash"
)

// Sink takes a trimmed proof, as lrat.Writer does.
type Sink interface {
	Add(c cnf.Clause, hints []lrat.ID) lrat.ID
	Delete(...lrat.ID)
	Err() error
	Flush() error
}

// Write numbers the steps for the input f, and may be called once.
func (c *Core) Write(ctx context.Context, f *cnf.Formula, out Sink) error {
	n := numberer{ids: &c.given, out: out}
	n.numberInput(f)
	if c.blocks.Size() == 0 { // The input has the empty clause, and a proof must still derive it.
		if err := n.write(step{kind: Lemma, own: clausehash.Empty, hints: []clausehash.Hash{clausehash.Empty}}); err != nil {
			return err
		}
	}
	err := eachBlockBackward(ctx, c.blocks, func(steps []step) error {
		for _, s := range steps {
			if err := n.write(s); err != nil {
				return err
			}
		}
		return out.Err()
	})
	if err != nil {
		return err
	}
	return out.Flush()
}

// numberer knows the number of each clause that a later step needs.
type numberer struct {
	ids     *clausehash.Map[lrat.ID]
	out     Sink
	hints   []lrat.ID
	refuted bool
}

// numberInput replaces a clause that repeats a literal with a copy that does not, since some checkers would never take it for a unit.
func (n *numberer) numberInput(f *cnf.Formula) {
	var copied cnf.Clause
	id := lrat.ID(0)
	for given := range f.Clauses() {
		id++
		copied = append(copied[:0], given...)
		c, ok := checker.Normalize(copied)
		known := n.ids.Find(clausehash.Of(f, c))
		if !ok || known == nil || *known != 0 {
			continue
		}
		*known = id
		if len(c) < len(given) {
			for i, l := range c {
				c[i] = f.Name(l)
			}
			*known = n.out.Add(c, []lrat.ID{id})
		}
	}
}

func (n *numberer) write(s step) error {
	if n.refuted {
		return nil // A resumed run derives the empty clause from that of the run before.
	}
	n.hints = n.hints[:0]
	for i := 0; i < len(s.hints); i++ {
		id := n.ids.Find(s.hints[i])
		switch {
		case s.kind == Definition && i%2 == 0:
			if id == nil {
				i++
			} else {
				n.hints = append(n.hints, -*id)
			}
		case s.hints[i] == Tautology:
		case id == nil || *id == 0:
			return errIncomplete
		default:
			n.hints = append(n.hints, *id)
			if s.kind == lastUses {
				n.ids.Delete(s.hints[i])
			}
		}
	}
	if s.kind == lastUses {
		n.out.Delete(n.hints...)
		return nil
	}
	id, _ := n.ids.Put(s.own)
	*id, n.refuted = n.out.Add(s.clause, n.hints), len(s.clause) == 0
	return nil
}
