package elaborate

import "github.com/magpie-sat/magpie/internal/cnf"

// queue is a binary heap of literals, the cheapest first. Each entry has the cost in its upper half. That of
// package container/heap would allocate for every entry.
type queue []uint64

func (q *queue) push(cost uint32, l cnf.Lit) {
	entry, heap := uint64(cost)<<32|uint64(l), append(*q, 0)
	i := len(heap) - 1
	for ; i > 0 && heap[(i-1)/2] > entry; i = (i - 1) / 2 {
		heap[i] = heap[(i-1)/2]
	}
	heap[i], *q = entry, heap
}

func (q *queue) pop() (cost uint32, l cnf.Lit) {
	heap, end := *q, len(*q)-1
	top, last, i := heap[0], heap[end], 0
	for child := 1; child < end; i, child = child, 2*child+1 {
		if child+1 < end && heap[child+1] < heap[child] {
			child++
		}
		if heap[child] >= last {
			break
		}
		heap[i] = heap[child]
	}
	heap[i], *q = last, heap[:end]
	return uint32(top >> 32), cnf.Lit(top)
}
