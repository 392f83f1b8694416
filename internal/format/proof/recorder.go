package proof

import (
	"math"
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/format/proof/checker"
	"github.com/magpie-sat/magpie/internal/format/proof/clausehash"
	"github.com/magpie-sat/magpie/internal/format/proof/elaborate"
	"github.com/magpie-sat/magpie/internal/format/proof/spool"
	"github.com/magpie-sat/magpie/internal/host/memory"
)

// Recorder is the cnf.Proof of one worker, or of the master. It counts how often its caller holds each clause, and
// leaves out the additions and deletions that change nothing. It is not safe for concurrent use.
type Recorder struct {
	*Loans
	*generation // that of the log, unless this is a fork

	tables *memory.Allocator
	held   clausehash.Map[holding]
	// These are nil unless the steps are checked.
	checker    *checker.Checker
	elaborator *elaborate.Elaborator

	queue   cnf.Steps
	pending batch
	encoder spool.Encoder
	// ended says that it takes no more steps, as it has the empty clause or a fault, or is closed.
	ended, refuted, bequeathed bool
	// waits says that only Flush passes steps on.
	waits bool

	marks []bool // by dense variable
	named cnf.Clause
}

// holding is what a recorder knows of a clause that is no premise.
type holding struct {
	place  elaborate.Place
	count  uint16 // stays at its maximum, so that the clause is never deleted
	shared bool   // The recorder is a holder in the pool.
}

func (h *holding) again() { h.count = max(h.count, h.count+1) }

// NewRecorder returns one that has only the premises. A call to Close should follow.
func (l *Log) NewRecorder() *Recorder {
	r := &Recorder{Loans: l.NewLoans(), tables: memory.NewAllocator(nil)}
	r.begin(l.generation)
	return r
}

func (r *Recorder) begin(g *generation) {
	r.generation, r.held.Tables, r.queue.To = g, r.tables, unqueued{r}
	if !g.mode.Has(Checked) {
		return
	}
	r.checker, r.elaborator = checker.New(g.premises), elaborate.New(g.index)
	for _, fact := range g.facts {
		if c, ok := r.normalized(fact); ok {
			r.elaborator.Add(c)
		}
	}
}

// Hinted implements cnf.Proof.
func (r *Recorder) Hinted() bool { return r.log.mode.Has(Checked) }

func (r *Recorder) addNow(c cnf.Clause, hints cnf.Hints) {
	if !r.ended && !r.add(c, hints) {
		r.fail("the clause " + r.names(c).Brief() + " does not follow by unit propagation")
	}
}

// add reports false if c fails its check.
func (r *Recorder) add(given cnf.Clause, hints cnf.Hints) bool {
	c, h, known := r.find(given)
	switch {
	case known != nil:
		known.again()
		return true
	case h == 0 || len(c) > 0 && r.premises.Has(h):
		return true
	case r.checker == nil:
		r.record(spool.Lemma, c, h, nil)
		return true
	case len(c) == 0 && r.premises.Has(h):
		hints = cnf.Hints{}.Append() // A proof ends with the empty clause, even if the formula has it.
	}
	return r.derive(c, h, hints)
}

// record writes and holds a clause that has passed its check.
func (r *Recorder) record(kind spool.Kind, c cnf.Clause, h clausehash.Hash, hints []clausehash.Hash) {
	switch {
	case r.mode.Has(DRAT):
		r.pending.steps = appendStep(r.pending.steps, r.formula, addition, c)
	case r.mode.Has(Spooled):
		r.encoder.Add(kind, r.names(c), h, hints)
	}
	r.pending.lemmas++
	r.hold(c, h, false)
	if len(c) == 0 {
		r.ended, r.refuted, r.pending.refutes = true, true, true
	}
	if !r.waits && (r.refuted || len(r.pending.steps)+r.encoder.Len() >= flushAt) {
		r.commit()
	}
}

func (r *Recorder) hold(c cnf.Clause, h clausehash.Hash, shared bool) {
	entry := holding{count: 1, shared: shared}
	if r.elaborator != nil {
		entry.place = r.elaborator.Add(c)
	}
	known, _ := r.held.Put(h)
	*known = entry
}

func (r *Recorder) deleteNow(given cnf.Clause) {
	if r.ended {
		return
	}
	c, h, known := r.find(given)
	if known == nil || known.count == math.MaxUint16 || len(c) < 2 {
		return
	}
	if known.count--; known.count > 0 {
		return
	}
	last := *known
	r.held.Delete(h)
	if r.checker != nil {
		r.checker.Forget(h)
		r.elaborator.Remove(last.place, r.moved)
	}
	if last.shared {
		r.keep(c)
	} else if r.mode.Has(DRAT) {
		r.pending.steps = appendStep(r.pending.steps, r.formula, deletion, c)
	}
}

func (r *Recorder) moved(c cnf.Clause, to elaborate.Place) {
	if known := r.held.Find(clausehash.Of(r.formula, c)); known != nil {
		known.place = to
	}
}

// find returns a clause without its repeated literals, and its hash, which is 0 for a tautology.
func (r *Recorder) find(c cnf.Clause) (cnf.Clause, clausehash.Hash, *holding) {
	h := clausehash.Of(r.formula, c)
	if known := r.held.Find(h); known != nil {
		return c, h, known
	}
	switch normal, ok := r.normalized(c); {
	case !ok:
		return nil, 0, nil
	case len(normal) == len(c):
		return c, h, nil
	default:
		return r.find(normal)
	}
}

// normalized returns c itself, or a copy without its repeated literals. It reports false for a tautology.
func (r *Recorder) normalized(c cnf.Clause) (cnf.Clause, bool) {
	repeats := false
	for _, l := range c {
		v := r.formula.Dense(l).Var()
		if int(v) >= len(r.marks) {
			r.marks = slices.Grow(r.marks, int(v)+1-len(r.marks))[:v+1]
		}
		repeats = repeats || r.marks[v]
		r.marks[v] = true
	}
	for _, l := range c {
		r.marks[r.formula.Dense(l).Var()] = false
	}
	if !repeats {
		return c, true
	}
	return checker.Normalize(slices.Clone(c))
}

// names returns a clause that is valid until the next call.
func (r *Recorder) names(c cnf.Clause) cnf.Clause {
	r.named = r.named[:0]
	for _, l := range c {
		r.named = append(r.named, r.formula.Name(l))
	}
	return r.named
}

func (r *Recorder) fail(fault string) {
	r.ended, r.pending.fault = true, UnsoundError(fault)
	if !r.waits {
		r.commit()
	}
}

// Flush adds the steps so far to the log.
func (r *Recorder) Flush() {
	r.drain()
	r.commit()
}

// commit is Flush for the steps that have left the queue.
func (r *Recorder) commit() {
	b := r.pending
	if r.log.mode.Has(Spooled) {
		b.steps = r.encoder.Finish()
	}
	if b.refutes {
		b.gained = append(b.gained, deletion, 0)
	}
	r.log.add(b)
	if b.refutes {
		r.log.pool.Put(clausehash.Empty, r.source())
	}
	r.pending = batch{steps: r.pending.steps[:0], gained: r.pending.gained[:0]}
}

// source vouches for the recorder's clauses.
func (r *Recorder) source() checker.Source {
	if r.checker == nil {
		return checker.OnTrust
	}
	return r.checker
}

// Bequeath lets the next generation start from all clauses that the recorder has when it is closed.
func (r *Recorder) Bequeath() {
	if r.checker != nil && !r.bequeathed {
		r.bequeathed = true
		r.bequeath(r.checker)
	}
}

// Close frees the tables. The recorder never lets go of its clauses, since a checkpoint or a later generation may need them.
func (r *Recorder) Close() {
	r.dropClauses()
	if r.checker != nil && !r.bequeathed {
		r.checker.Close()
	}
}

// dropClauses frees all but the checker.
func (r *Recorder) dropClauses() {
	r.ended, r.held = true, clausehash.Map[holding]{}
	r.tables.Close()
	if r.elaborator != nil {
		r.elaborator.Close()
	}
}
