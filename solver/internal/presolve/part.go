package presolve

import (
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/solver/internal/inprocess"
	"github.com/magpie-sat/magpie/solver/internal/store"
)

// part is the task of eliminating variables from some of the clauses, in a store of its own.
// Its fields are in the numbering of the whole formula.
type part struct {
	task
	whole  *cnf.Formula
	frozen []bool // by variable; all parts share it
	given  cnf.Batch

	store   *store.Store
	numbers *cnf.Reduction // from those of the whole formula to those of the store's
	clause  cnf.Clause     // scratch
	steps   []proofStep    // of the present slice
	logged  []cnf.Lit      // their literals

	// These are its result.
	left          cnf.Batch
	removed       []cnf.Var
	extension     cnf.Extension
	shortOfMemory bool
}

type proofStep struct {
	end      int // in part.logged
	deletion bool
}

func newPart(from *store.Store, frozen []bool, words int) *part {
	p := &part{whole: from.Formula, frozen: frozen, given: make(cnf.Batch, 0, words)}
	config := engine.Config{Seed: from.Config.Seed, Memory: from.Config.Memory, Eager: from.Config.Eager}
	if proof := from.Config.Proof; proof != nil {
		config.Proof = p
		p.afterSlice = func() { p.passStepsTo(proof) }
	}
	p.store = store.New(nil, config)
	p.meter = &p.store.Meter
	p.free = func() {
		p.store.Close()
		p.meter, p.store, p.numbers = nil, nil, nil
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
	s.Formula, p.given = p.numbers.Formula, nil
	s.AtRoot(engine.Load, s.Load)
	for own, origin := range p.numbers.Origins() {
		s.Freeze(own, p.frozen[origin])
	}
	inprocess.New(s, inprocess.Options{}).Eliminate()
	p.shortOfMemory = s.Room.Refused
	if s.Inconsistent {
		p.left = p.left.Append(0, nil)
		return
	}
	p.collect()
}

// collect copies the result out of the store.
func (p *part) collect() {
	s := p.store
	for own, origin := range p.numbers.Origins() {
		if s.Names.IsEliminated(own.Pos()) {
			p.removed = append(p.removed, origin)
		} else if _, value := s.LookUp(own.Pos()); value != store.Unassigned {
			p.left = p.left.Append(0, cnf.Clause{origin.Lit(value == store.True)})
		}
	}
	for c := range s.EachExternal {
		p.left = p.left.Append(0, p.inWhole(c))
	}
	p.extension = make(cnf.Extension, 0, len(s.Extension))
	for c := range s.Extension.All() {
		p.extension = p.extension.Push(p.inWhole(c))
		s.Spend(1)
	}
}

// inWhole renumbers a clause of the store's formula. The result is valid until the next call.
func (p *part) inWhole(c cnf.Clause) cnf.Clause {
	p.clause = p.clause[:0]
	for _, l := range c {
		p.clause = append(p.clause, l.On(p.numbers.Origin(l.Var())))
	}
	return p.clause
}

// Add implements cnf.Proof. The steps wait for the end of the slice, as all parts have one proof.
func (p *part) Add(c cnf.Clause) { p.log(c, false) }

// Delete implements cnf.Proof.
func (p *part) Delete(c cnf.Clause) { p.log(c, true) }

func (p *part) log(c cnf.Clause, deletion bool) {
	p.logged = append(p.logged, p.inWhole(c)...)
	p.steps = append(p.steps, proofStep{len(p.logged), deletion})
}

func (p *part) passStepsTo(proof cnf.Proof) {
	begin := 0
	for _, step := range p.steps {
		if c := p.logged[begin:step.end]; step.deletion {
			proof.Delete(c)
		} else {
			proof.Add(c)
		}
		begin = step.end
	}
	p.steps, p.logged = p.steps[:0], p.logged[:0]
}
