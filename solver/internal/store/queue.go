package store

import "math"

// NoVar stands where there is no variable.
const NoVar = ^Var(0)

type link struct {
	older, newer Var
	stamp        uint32
}

// Queue orders the variables by when they were last in a conflict: variable move
// to front (Ryan; Biere and Fröhlich). Focused mode decides by it.
type Queue struct {
	links       []link
	newest      Var
	stamp       uint32
	search      Var // all newer variables are assigned
	searchStamp uint32
}

// Reset empties the queue. It must come before the first use.
func (q *Queue) Reset() { *q = Queue{links: q.links[:0], newest: NoVar} }

// StampOf returns a number that is the higher, the later v was moved to the front.
func (q *Queue) StampOf(v Var) uint32 { return At(q.links, v).stamp }

// Add appends a new variable as the newest.
func (q *Queue) Add() {
	q.links = append(q.links, link{})
	q.enqueue(Var(len(q.links) - 1))
	q.Rewind()
}

func (q *Queue) enqueue(v Var) {
	if q.stamp == math.MaxUint32 {
		q.restamp()
	}
	q.stamp++
	*At(q.links, v) = link{q.newest, NoVar, q.stamp}
	if q.newest != NoVar {
		At(q.links, q.newest).newer = v
	}
	q.newest = v
}

// restamp numbers the variables afresh, when the stamps have run out.
func (q *Queue) restamp() {
	q.stamp = uint32(len(q.links))
	for v, stamp := q.newest, q.stamp; v != NoVar; v, stamp = q.links[v].older, stamp-1 {
		q.links[v].stamp = stamp
	}
	q.Rewind()
}

// MoveToFront makes an assigned variable the newest.
func (q *Queue) MoveToFront(v Var) {
	l := At(q.links, v)
	if l.newer == NoVar {
		return
	}
	At(q.links, l.newer).older = l.older
	if l.older != NoVar {
		At(q.links, l.older).newer = l.newer
	}
	q.enqueue(v)
}

// Release tells the queue that v has lost its value.
func (q *Queue) Release(v Var) {
	if stamp := At(q.links, v).stamp; stamp > q.searchStamp {
		q.search, q.searchStamp = v, stamp
	}
}

// Rewind has Next start from the newest variable again.
func (q *Queue) Rewind() { q.search, q.searchStamp = q.newest, q.stamp }

// Next returns the newest variable without a value. There must be one.
func (q *Queue) Next(values []Value) Var {
	v := q.search
	for *At(values, v.Pos()) != Unassigned {
		v = At(q.links, v).older
	}
	q.search, q.searchStamp = v, At(q.links, v).stamp
	return v
}

// renumber keeps the order of the variables that keep a number.
func (q *Queue) renumber(numbers []Var, count int) {
	order := make([]Var, 0, count)
	for v := q.newest; v != NoVar; v = q.links[v].older {
		if numbers[v] != NoVar {
			order = append(order, numbers[v])
		}
	}
	*q = Queue{links: q.links[:count], newest: NoVar}
	for i := range order {
		q.enqueue(order[count-1-i])
	}
	q.Rewind()
}
