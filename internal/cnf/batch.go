package cnf

import "iter"

// Glue is the number of decision levels in a learned clause. Lower is better.
type Glue uint32

// Batch is a flat list of learned clauses, as workers share them. Each is its
// length, its glue, then its literals.
type Batch []Lit

// Append returns b with a copy of c at its end.
func (b Batch) Append(glue Glue, c Clause) Batch {
	return append(append(b, Lit(len(c)), Lit(glue)), c...)
}

// All yields the clauses in order, and stops at one that is cut short.
func (b Batch) All() iter.Seq2[Glue, Clause] {
	return func(yield func(Glue, Clause) bool) {
		for rest := b; len(rest) >= 2 && uint64(rest[0]) <= uint64(len(rest)-2); {
			end := 2 + int(rest[0])
			if !yield(Glue(rest[1]), Clause(rest[2:end:end])) {
				return
			}
			rest = rest[end:]
		}
	}
}

// Clauses is All without the glues.
func (b Batch) Clauses() iter.Seq[Clause] {
	return func(yield func(Clause) bool) {
		for _, c := range b.All() {
			if !yield(c) {
				return
			}
		}
	}
}

// FilterClauses is Filter for a caller that has no use for the glues.
func (b Batch) FilterClauses(accept func(Clause) bool) Batch {
	return b.Filter(func(_ Glue, c Clause) bool { return accept(c) })
}

// Filter calls accept once for each clause, in order, and returns a copy of those that it accepted.
func (b Batch) Filter(accept func(Glue, Clause) bool) Batch {
	var kept Batch // It grows as needed, since a queue that holds it counts only its length.
	for glue, c := range b.All() {
		accepted := accept(glue, c)
		if accepted {
			kept = kept.Append(glue, c)
		}
	}
	return kept
}

// BatchOverhead is the room that a clause takes in a batch beside its literals.
const BatchOverhead = 2
