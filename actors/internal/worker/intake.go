package worker

import "github.com/magpie-sat/magpie/internal/cnf"

const (
	importsPerConflict = 4
	// A clause costs its length, and so much for each unit of glue.
	glueCost = 4
	// The limit is set anew after so many conflicts of the worker's own.
	intakePeriod = 50
	// A period weighs this much in the next.
	intakeDecay = 0.8
	// All clauses from this cost on count as equal.
	highestCost = 127
)

// intake limits what a worker imports to a multiple of what it learns itself, whatever the
// number of its peers. Each import slows its propagation down, so it takes the cheapest.
type intake struct {
	offered   [highestCost + 1]float64 // lately, by cost
	allowed   float64                  // in the same time
	limited   bool
	limit     int   // the highest cost that it takes, if it is limited
	conflicts int64 // when the period began
}

// costOf is 0 for units and binary clauses, which are always taken.
func costOf(glue cnf.Glue, c cnf.Clause) int {
	if len(c) <= 2 {
		return 0
	}
	return min(glueCost*int(min(glue, highestCost))+len(c), highestCost)
}

// choose returns the clauses to import: the batch itself, or a copy of a part of it.
func (in *intake) choose(clauses cnf.Batch, conflicts int64) cnf.Batch {
	if conflicts < in.conflicts {
		in.conflicts = conflicts // The engine is a new one.
	}
	if conflicts >= in.conflicts+intakePeriod {
		in.setLimit(conflicts)
	}
	size := 0
	for glue, c := range clauses.All() {
		cost := costOf(glue, c)
		in.offered[cost]++
		if !in.limited || cost <= in.limit {
			size += cnf.BatchOverhead + len(c)
		}
	}
	if size == len(clauses) {
		return clauses
	}
	chosen := make(cnf.Batch, 0, size)
	for glue, c := range clauses.All() {
		if costOf(glue, c) <= in.limit {
			chosen = chosen.Append(glue, c)
		}
	}
	return chosen
}

func (in *intake) setLimit(conflicts int64) {
	in.allowed += importsPerConflict * float64(conflicts-in.conflicts)
	in.conflicts, in.limited = conflicts, false
	left := in.allowed
	for cost := 1; cost <= highestCost; cost++ {
		left -= in.offered[cost]
		if left < 0 && !in.limited {
			in.limited, in.limit = true, cost
		}
		in.offered[cost] *= intakeDecay
	}
	in.allowed *= intakeDecay
}
