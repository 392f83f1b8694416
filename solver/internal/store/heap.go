package store

import "github.com/magpie-sat/magpie/internal/host/memory"

const absent = ^uint32(0)

// Heap is a priority queue of variables, highest score first.
type Heap struct {
	Items     []Var
	positions []uint32 // by variable
	Scores    []float64
	tables    *memory.Allocator
}

// Add makes room for a new variable, which is not in the heap yet.
func (h *Heap) Add(score float64) {
	h.positions = memory.Append(h.tables, h.positions, absent)
	h.Scores = memory.Append(h.tables, h.Scores, score)
	h.Items = memory.Grow(h.tables, h.Items, len(h.Scores)-len(h.Items))
}

// Contains reports whether v is in the heap.
func (h *Heap) Contains(v Var) bool { return *At(h.positions, v) != absent }

// Push takes a variable that is not in the heap.
func (h *Heap) Push(v Var) {
	h.Items = append(h.Items, v)
	h.up(v, uint32(len(h.Items)-1))
}

// Pop takes out the variable with the highest score.
func (h *Heap) Pop() Var {
	top, last := h.Items[0], h.Items[len(h.Items)-1]
	h.Items = h.Items[:len(h.Items)-1]
	*At(h.positions, top) = absent
	if top != last {
		h.down(last, 0)
	}
	return top
}

// Clear takes out all variables, and keeps their scores.
func (h *Heap) Clear() {
	for _, v := range h.Items {
		*At(h.positions, v) = absent
	}
	h.Items = h.Items[:0]
}

// Update sets the score of v, whether or not it is in the heap.
func (h *Heap) Update(v Var, score float64) {
	old := *At(h.Scores, v)
	*At(h.Scores, v) = score
	switch position := *At(h.positions, v); {
	case position == absent:
	case score > old:
		h.up(v, position)
	default:
		h.down(v, position)
	}
}

func (h *Heap) place(v Var, position uint32) {
	*At(h.Items, position), *At(h.positions, v) = v, position
}

func (h *Heap) up(v Var, position uint32) {
	score := *At(h.Scores, v)
	for position > 0 {
		parent := *At(h.Items, (position-1)/2)
		if *At(h.Scores, parent) >= score {
			break
		}
		h.place(parent, position)
		position = (position - 1) / 2
	}
	h.place(v, position)
}

func (h *Heap) down(v Var, position uint32) {
	items, scores := h.Items, h.Scores
	score, size := *At(scores, v), uint32(len(items))
	for child := 2*position + 1; child < size; child = 2*position + 1 {
		if child+1 < size {
			// This form compiles to no branch, which the processor could not predict.
			var right uint32
			if *At(scores, *At(items, child+1)) > *At(scores, *At(items, child)) {
				right = 1
			}
			child += right
		}
		better := *At(items, child)
		if *At(scores, better) <= score {
			break
		}
		h.place(better, position)
		position = child
	}
	h.place(v, position)
}

// renumber keeps the scores of the variables that keep a number, and empties the heap.
func (h *Heap) renumber(numbers []Var, count int) {
	h.Scores = compacted(h.Scores, numbers)
	h.Items, h.positions = h.Items[:0], h.positions[:count]
	for v := range h.positions {
		h.positions[v] = absent
	}
}

// NewHeap returns a heap with room for so many variables.
func NewHeap(tables *memory.Allocator, capacity int) Heap {
	return Heap{
		Items:     memory.Make[Var](tables, capacity, 0),
		positions: memory.Make[uint32](tables, capacity, 0),
		Scores:    memory.Make[float64](tables, capacity, 0),
		tables:    tables,
	}
}
