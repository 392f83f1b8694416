package cdcl

import "github.com/magpie-sat/magpie/internal/host/memory"

// value is the truth of a literal. Both literals of an eliminated variable are
// true: decisions then pass it over, and clauses that hold it get collected.
type value int8

const (
	isFalse    value = -1
	unassigned value = 0
	isTrue     value = 1
)

// level counts decisions. What is assigned at the root follows from the formula.
type level uint32

const root level = 0

// reason is the clause that implied a literal: a ref, or the other literal of a
// binary clause with the top bit set.
type reason uint32

const (
	binaryReason reason = 1 << 31
	noReason            = ^reason(0)
)

func (r reason) binary() bool { return r >= binaryReason }
func (r reason) other() lit   { return lit(r &^ binaryReason) }

// varState is what conflict analysis reads about a variable, on one cache line.
type varState struct {
	level    level
	reason   reason
	position uint32 // on the trail
	marks    marks
	flags    varFlags
}

type varFlags uint8

const (
	frozen    varFlags = 1 << iota // in the cube, so it must stay
	lostUse                        // lost a clause since elimination last tried it
	gainedUse                      // gained a clause since the last subsumption
	swept                          // was the centre of a sweep in this round
	unlisted                       // in a clause that is too long for the occurrence lists
)

// frame describes one decision level.
type frame struct {
	start    uint32 // of the level on the trail
	decision lit
	count    uint32 // literals of the level in the clause being learned
	earliest uint32 // the first of them on the trail
	stamp    uint64 // for counting glue
}

// trail is the partial assignment, in the order in which it was made.
type trail struct {
	values []value    // by literal
	vars   []varState // by variable
	stack  []lit      // has room for all variables
	size   uint32
	head   uint32 // the literals before it are propagated
	level  level
	frames []frame // by level
	tables *memory.Allocator
}

func (t *trail) value(l lit) value { return *at(t.values, l) }

func (t *trail) state(l lit) *varState { return at(t.vars, l>>1) }

func (t *trail) assign(l lit, why reason) {
	*at(t.values, l), *at(t.values, l^1) = isTrue, isFalse
	v := at(t.vars, l>>1)
	v.level, v.reason, v.position = t.level, why, t.size
	*at(t.stack, t.size) = l
	t.size++
}

// openLevel starts a decision level. The caller assigns l, unless it is true already.
func (t *trail) openLevel(l lit) {
	t.level++
	t.frames = append(memory.Grow(t.tables, t.frames[:t.level], 1), frame{start: t.size, decision: l})
}

func (t *trail) decide(l lit) {
	t.openLevel(l)
	t.assign(l, noReason)
}

// cut drops the levels above to and returns their literals, still with values.
func (t *trail) cut(to level) []lit {
	if to >= t.level {
		return nil
	}
	start := t.frames[to+1].start
	undone := t.stack[start:t.size]
	t.size, t.head, t.level = start, min(t.head, start), to
	return undone
}

func (t *trail) unassign(l lit) { *at(t.values, l), *at(t.values, l^1) = unassigned, unassigned }

// undo takes back tentative decisions. Unlike backtrack it leaves phases and
// the decision order alone, which never saw them.
func (t *trail) undo(to level) {
	for _, l := range t.cut(to) {
		t.unassign(l)
	}
}

// backtrack takes back the search's levels above to, and saves their phases
// (Pipatsrisawat and Darwiche).
func (s *Solver) backtrack(to level) {
	undone := s.cut(to)
	stable := s.mode.stable
	for _, l := range undone {
		s.unassign(l)
		v := l.Var()
		at(s.phases.of, v).saved = signOf(l)
		if !stable {
			s.queue.release(v)
		} else if !s.heap.contains(v) {
			s.heap.push(v)
		}
	}
}

// signOf returns the value that makes l true, when given to its variable.
func signOf(l lit) value { return 1 - 2*value(l&1) }

// antecedents returns the literals of a reason. They may include the literal
// that it implied. The result is valid until the next call.
func (s *Solver) antecedents(r reason) []lit {
	if r.binary() {
		s.binaryAntecedent[0] = r.other()
		return s.binaryAntecedent[:]
	}
	s.stats.Ticks++
	return s.arena.literals(ref(r))
}
