package presolve

import (
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/solver/internal/crew"
	"github.com/magpie-sat/magpie/solver/internal/inprocess"
	"github.com/magpie-sat/magpie/solver/internal/store"
)

// part is the task of eliminating variables from some of the clauses, in a store of its own.
// Its fields are in the numbering of the whole formula.
type part struct {
	crew.Task
	whole  *cnf.Formula
	frozen []bool // by variable; all parts share it
	given  cnf.Batch
	tables *memory.Allocator // has its clauses and its result

	store   *store.Store
	numbers *cnf.Reduction // from those of the whole formula to those of the store's
	clause  cnf.Clause     // scratch
	proof   cnf.Subproof   // nil without a proof

	// These are its result.
	left          cnf.Batch
	removed       []cnf.Var
	extension     cnf.Extension
	shortOfMemory bool
}

func newPart(from *store.Store, frozen []bool, words int) *part {
	p := &part{whole: from.Formula, frozen: frozen, tables: from.Tables.Child()}
	p.given = memory.Make[cnf.Lit](p.tables, words, 0)
	config := engine.Config{Seed: from.Config.Seed, Memory: from.Config.Memory, Eager: from.Config.Eager}
	if proof := from.Config.Proof; proof != nil {
		p.proof = proof.Fork()
		config.Proof, p.AfterSlice = p.proof, func() { p.proof.Flush(false) }
	}
	p.store = store.New(nil, config)
	p.store.NeverRestores = true
	p.Meter = &p.store.Meter
	p.Free = func() {
		if p.proof != nil && p.Done() {
			p.proof.Flush(true)
		}
		p.store.Close()
		p.Meter, p.store, p.numbers = nil, nil, nil
	}
	return p
}

func (p *part) eliminate() {
	s := p.store
	p.numbers = p.whole.Reduce(func(yield func(cnf.Clause) bool) {
		for _, c := range p.given.All() {
			s.Spend(1)
			if !yield(c) {
				return
			}
		}
	}, 0, nil, nil)
	memory.Free(p.tables, p.given)
	s.Formula, p.given = p.numbers.Formula, nil
	if p.proof != nil {
		p.proof.Begin(s.Formula, p.numbers.AllOrigins())
	}
	s.AtRoot(engine.Load, s.Load)
	for own, origin := range p.numbers.Origins() {
		s.Freeze(own, p.frozen[origin])
	}
	inprocess.New(s, inprocess.Options{Part: true}).Eliminate()
	p.shortOfMemory = s.Room.Refused
	if s.Inconsistent {
		p.leave(nil)
		return
	}
	p.collect()
}

// collect copies the result out of the store.
func (p *part) collect() {
	s := p.store
	s.TrimTables()
	p.left = memory.Make[cnf.Lit](p.tables, cnf.BatchOverhead*s.Irredundant+s.LiteralCount(), 0)
	for own, origin := range p.numbers.Origins() {
		if s.Names.IsEliminated(own.Pos()) {
			p.removed = memory.Append(p.tables, p.removed, origin)
		} else if _, value := s.LookUp(own.Pos()); value != store.Unassigned {
			p.leave(cnf.Clause{origin.Lit(value == store.True)})
		}
	}
	for c := range s.EachExternal {
		p.leave(p.inWhole(c))
	}
	p.extension = memory.Make[cnf.Lit](p.tables, len(s.Extension), 0)
	for c := range s.Extension.All() {
		p.extension = p.extension.Push(p.inWhole(c))
		s.Spend(1)
	}
}

func (p *part) leave(c cnf.Clause) {
	p.left = cnf.Batch(memory.Grow(p.tables, p.left, cnf.BatchOverhead+len(c))).Append(0, c)
}

// inWhole renumbers a clause of the store's formula. The result is valid until the next call.
func (p *part) inWhole(c cnf.Clause) cnf.Clause {
	p.clause = p.clause[:0]
	for _, l := range c {
		p.clause = append(p.clause, l.On(p.numbers.Origin(l.Var())))
	}
	return p.clause
}
