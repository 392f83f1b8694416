package store

import (
	"slices"

	"github.com/magpie-sat/magpie/internal/host/memory"
)

// Value is the truth of a literal. Both literals of a removed variable count as true,
// so that decisions pass it over and the clauses that hold it are collected as satisfied.
type Value int8

// The values.
const (
	False      Value = -1
	Unassigned Value = 0
	True       Value = 1
)

// Level counts decisions. What is assigned at the root follows from the formula.
type Level uint32

// Root is the level before any decision.
const Root Level = 0

// Reason is the clause that implied a literal. Its top two bits tell a Ref from the other literal
// of a binary clause, and from an index into ternaryReasons.
type Reason uint32

const (
	binaryReason  Reason = 2 << 30
	ternaryReason Reason = 3 << 30
	// NoReason is that of a decision or a unit.
	NoReason = ^Reason(0)
)

// InArena reports whether the reason is a Ref.
func (r Reason) InArena() bool { return r < binaryReason }

// Binary reports whether the reason is a binary clause.
func (r Reason) Binary() bool { return r&ternaryReason == binaryReason }

// Other returns the false literal of a binary reason.
func (r Reason) Other() Lit { return Lit(r &^ binaryReason) }

// VarState is what conflict analysis reads about a variable, on one cache line.
type VarState struct {
	Level    Level
	Reason   Reason
	Position uint32 // on the trail
	Marks    Marks
	Flags    VarFlags
}

// Marks say what a conflict analysis knows about a variable. All are clear between analyses.
type Marks uint8

// The marks.
const (
	Seen       Marks = 1 << iota // It was resolved on, or is in the learned clause.
	Implied                      // Its value follows from the learned clause's literals.
	NotImplied                   // It is known not to.
	Shrinkable                   // It is open in the block that is being shrunk.
)

// VarFlags are what the techniques remember about a variable. They move with it when it is renumbered.
type VarFlags uint8

// The flags of a variable.
const (
	Frozen       VarFlags = 1 << iota // It is in the cube or the goal, so it must not be removed.
	LostClause                        // It has lost a clause since elimination last tried it.
	GainedClause                      // It has gained a clause since the last subsumption.
	Swept                             // It was the centre of a sweep in this round.
	Unlisted                          // It is in a clause that is too long for the occurrence lists.
	Busy                              // It is in many learned clauses.
)

// frame describes one decision level.
type frame struct {
	Start    uint32 // of the level on the trail
	Decision Lit
	Count    uint32 // literals of the level in the clause being learned
	Earliest uint32 // the position of the first of those on the trail
	Stamp    uint64 // tells whether the level was counted for the present glue
}

// Trail is the partial assignment, in the order in which it was made.
type Trail struct {
	Values   []Value    // by literal
	Vars     []VarState // by variable
	Literals []Lit      // the true ones in order, with room for all variables
	Size     uint32     // of those in use
	Head     uint32     // the literals before it are propagated
	// sharedHead is Head for the shared clauses.
	sharedHead uint32
	Level      Level
	Frames     []frame // by level
	Tables     *memory.Allocator
}

// Value returns the truth of l.
func (t *Trail) Value(l Lit) Value { return *At(t.Values, l) }

// State returns that of the variable of l.
func (t *Trail) State(l Lit) *VarState { return At(t.Vars, l>>1) }

// Assign makes an unassigned literal true, at the present level.
func (t *Trail) Assign(l Lit, why Reason) {
	*At(t.Values, l), *At(t.Values, l^1) = True, False
	v := At(t.Vars, l>>1)
	v.Level, v.Reason, v.Position = t.Level, why, t.Size
	*At(t.Literals, t.Size) = l
	t.Size++
}

// OpenLevel starts a decision level. The caller assigns l, unless it is true already.
func (t *Trail) OpenLevel(l Lit) {
	t.Level++
	t.Frames = append(memory.Grow(t.Tables, t.Frames[:t.Level], 1), frame{Start: t.Size, Decision: l})
}

// Decide makes an unassigned literal true, at a new level.
func (t *Trail) Decide(l Lit) {
	t.OpenLevel(l)
	t.Assign(l, NoReason)
}

// Cut drops the levels above to and returns their literals, still with values.
func (t *Trail) Cut(to Level) []Lit {
	if to >= t.Level {
		return nil
	}
	start := t.Frames[to+1].Start
	undone := t.Literals[start:t.Size]
	t.Size, t.Head, t.sharedHead, t.Level = start, min(t.Head, start), min(t.sharedHead, start), to
	return undone
}

// Unassign clears the value of a literal that Cut has returned.
func (t *Trail) Unassign(l Lit) { *At(t.Values, l), *At(t.Values, l^1) = Unassigned, Unassigned }

// Undo takes back the trial decisions of a technique. Unlike Store.Backtrack it leaves the
// phases and the order of the variables alone, since those decisions did not come from there.
func (t *Trail) Undo(to Level) {
	for _, l := range t.Cut(to) {
		t.Unassign(l)
	}
}

// SignOf returns the value that makes l true, when given to its variable.
func SignOf(l Lit) Value { return 1 - 2*Value(l&1) }

// Clear drops all variables, and keeps the memory.
func (t *Trail) Clear() {
	*t = Trail{Values: t.Values[:0], Vars: t.Vars[:0], Literals: t.Literals[:0], Frames: append(t.Frames[:0], frame{}), Tables: t.Tables}
}

// Extend adds an unassigned variable.
func (t *Trail) Extend(flags VarFlags) {
	t.Values = memory.Append(t.Tables, t.Values, Unassigned, Unassigned)
	t.Vars = memory.Append(t.Tables, t.Vars, VarState{Flags: flags})
	t.Literals = memory.Append(t.Tables, t.Literals, 0)
}

// satisfied reports whether a literal of c is true.
func (t *Trail) satisfied(c []Lit) bool {
	return slices.ContainsFunc(c, func(l Lit) bool { return t.Value(l) == True })
}

// appendUnassigned appends the literals of c that have no value.
func (t *Trail) appendUnassigned(to, c []Lit) []Lit {
	for _, l := range c {
		if t.Value(l) == Unassigned {
			to = append(to, l)
		}
	}
	return to
}

// Touch sets a flag on each variable of c.
func (t *Trail) Touch(c []Lit, flag VarFlags) {
	for _, l := range c {
		t.State(l).Flags |= flag
	}
}

// IsRemoved reports whether v was eliminated or substituted.
func (t *Trail) IsRemoved(v Var) bool {
	return t.Value(v.Pos()) == True && t.Value(v.Neg()) == True
}

// PickWatches moves to the front the two literals of c that backtracking would free first.
func (t *Trail) PickWatches(c []Lit) {
	rank := func(l Lit) Level {
		if t.Value(l) != False {
			return t.Level + 1
		}
		return t.State(l).Level
	}
	for front := range 2 {
		for i := front + 1; i < len(c); i++ {
			if rank(c[i]) > rank(c[front]) {
				c[i], c[front] = c[front], c[i]
			}
		}
	}
}
