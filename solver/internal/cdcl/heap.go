package cdcl

import "github.com/magpie-sat/magpie/internal/host/memory"

const absent = ^uint32(0)

// heap is a priority queue of variables, highest score first.
type heap struct {
	items     []variable
	positions []uint32 // by variable
	scores    []float64
	tables    *memory.Allocator
}

// add makes room for a new variable, which is not in the heap yet.
func (h *heap) add(score float64) {
	h.positions = memory.Append(h.tables, h.positions, absent)
	h.scores = memory.Append(h.tables, h.scores, score)
	h.items = memory.Grow(h.tables, h.items, len(h.scores)-len(h.items))
}

func (h *heap) contains(v variable) bool { return *at(h.positions, v) != absent }

func (h *heap) push(v variable) {
	h.items = append(h.items, v)
	h.up(v, uint32(len(h.items)-1))
}

func (h *heap) pop() variable {
	top, last := h.items[0], h.items[len(h.items)-1]
	h.items = h.items[:len(h.items)-1]
	*at(h.positions, top) = absent
	if top != last {
		h.down(last, 0)
	}
	return top
}

// update sets the score of v, whether or not it is in the heap.
func (h *heap) update(v variable, score float64) {
	old := *at(h.scores, v)
	*at(h.scores, v) = score
	switch position := *at(h.positions, v); {
	case position == absent:
	case score > old:
		h.up(v, position)
	default:
		h.down(v, position)
	}
}

func (h *heap) place(v variable, position uint32) {
	*at(h.items, position), *at(h.positions, v) = v, position
}

func (h *heap) up(v variable, position uint32) {
	score := *at(h.scores, v)
	for position > 0 {
		parent := *at(h.items, (position-1)/2)
		if *at(h.scores, parent) >= score {
			break
		}
		h.place(parent, position)
		position = (position - 1) / 2
	}
	h.place(v, position)
}

func (h *heap) down(v variable, position uint32) {
	items, scores := h.items, h.scores
	score, size := *at(scores, v), uint32(len(items))
	for child := 2*position + 1; child < size; child = 2*position + 1 {
		if child+1 < size {
			// Written so that it compiles to no branch: the outcome is a coin toss.
			var right uint32
			if *at(scores, *at(items, child+1)) > *at(scores, *at(items, child)) {
				right = 1
			}
			child += right
		}
		better := *at(items, child)
		if *at(scores, better) <= score {
			break
		}
		h.place(better, position)
		position = child
	}
	h.place(v, position)
}

// renumber keeps the scores of the variables that keep a number, and empties the heap.
func (h *heap) renumber(numbers []variable, count int) {
	h.scores = compacted(h.scores, numbers)
	h.items, h.positions = h.items[:0], h.positions[:count]
	for v := range h.positions {
		h.positions[v] = absent
	}
}

func newHeap(tables *memory.Allocator, capacity int) heap {
	return heap{
		items:     memory.Make[variable](tables, capacity, 0),
		positions: memory.Make[uint32](tables, capacity, 0),
		scores:    memory.Make[float64](tables, capacity, 0),
		tables:    tables,
	}
}

func (h *heap) free() {
	memory.Free(h.tables, h.items)
	memory.Free(h.tables, h.positions)
	memory.Free(h.tables, h.scores)
	*h = heap{}
}
