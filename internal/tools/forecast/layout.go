package forecast

import "math"

// Case says how many parts of a split formula have a model.
type Case string

// The cases.
const (
	Unsat         Case = "unsat"          // none
	OneSolution   Case = "one-solution"   // exactly one
	ManySolutions Case = "many-solutions" // all
)

// Strategy is a way to use the workers, named as the solver names it.
type Strategy string

const (
	portfolio Strategy = "portfolio"
	partition Strategy = "partition"
	safe      Strategy = "safe"
	repeated  Strategy = "repeated"
)

// splitting lists the strategies that split the formula.
var splitting = []Strategy{partition, safe, repeated}

// Partitioning says how much easier a part is than the formula.
type Partitioning string

const (
	none  Partitioning = "none"  // There are no parts.
	ideal Partitioning = "ideal" // Each of k parts is k times easier.
	void  Partitioning = "void"  // Each part is as hard as the formula.
)

// layout arranges workers: the formula is split several times over, each
// time into so many parts, and so many workers race on each part.
type layout struct{ splits, parts, workersPerPart int }

func (s Strategy) layout(workers int) layout {
	root := int(math.Sqrt(float64(workers)))
	switch s {
	case partition:
		return layout{splits: 1, parts: workers, workersPerPart: 1}
	case safe:
		return layout{splits: 1, parts: root, workersPerPart: root}
	case repeated:
		return layout{splits: root, parts: root, workersPerPart: 1}
	default:
		return layout{splits: 1, parts: 1, workersPerPart: workers}
	}
}

// answered turns the chance that one worker has ended into the chance that the answer is known.
func (l layout) answered(c Case, worker chance) chance {
	part := worker.anyOf(l.workersPerPart)
	switch c {
	case Unsat:
		return part.allOf(l.parts).anyOf(l.splits)
	case ManySolutions:
		return part.anyOf(l.parts).anyOf(l.splits)
	default: // Only the part with the model matters.
		return part.anyOf(l.splits)
	}
}
