package cdcl

import "math"

const noVar = ^variable(0)

type link struct {
	older, newer variable
	stamp        uint32
}

// queue orders the variables by when they were last in a conflict: variable move
// to front (Ryan; Biere and Fröhlich). Focused mode decides by it.
type queue struct {
	links       []link
	newest      variable
	stamp       uint32
	search      variable // all newer variables are assigned
	searchStamp uint32
}

// add appends a new variable as the newest.
func (q *queue) add() {
	q.links = append(q.links, link{})
	q.enqueue(variable(len(q.links) - 1))
	q.rewind()
}

func (q *queue) enqueue(v variable) {
	if q.stamp == math.MaxUint32 {
		q.restamp()
	}
	q.stamp++
	*at(q.links, v) = link{q.newest, noVar, q.stamp}
	if q.newest != noVar {
		at(q.links, q.newest).newer = v
	}
	q.newest = v
}

// restamp numbers the variables afresh, when the stamps have run out.
func (q *queue) restamp() {
	q.stamp = uint32(len(q.links))
	for v, stamp := q.newest, q.stamp; v != noVar; v, stamp = q.links[v].older, stamp-1 {
		q.links[v].stamp = stamp
	}
	q.rewind()
}

// moveToFront makes an assigned variable the newest.
func (q *queue) moveToFront(v variable) {
	l := at(q.links, v)
	if l.newer == noVar {
		return
	}
	at(q.links, l.newer).older = l.older
	if l.older != noVar {
		at(q.links, l.older).newer = l.newer
	}
	q.enqueue(v)
}

// release tells the queue that v has lost its value.
func (q *queue) release(v variable) {
	if stamp := at(q.links, v).stamp; stamp > q.searchStamp {
		q.search, q.searchStamp = v, stamp
	}
}

func (q *queue) rewind() { q.search, q.searchStamp = q.newest, q.stamp }

// next returns the newest variable without a value. There must be one.
func (q *queue) next(values []value) variable {
	v := q.search
	for *at(values, v.Pos()) != unassigned {
		v = at(q.links, v).older
	}
	q.search, q.searchStamp = v, at(q.links, v).stamp
	return v
}

// renumber keeps the order of the variables that keep a number.
func (q *queue) renumber(numbers []variable, count int) {
	order := make([]variable, 0, count)
	for v := q.newest; v != noVar; v = q.links[v].older {
		if numbers[v] != noVar {
			order = append(order, numbers[v])
		}
	}
	*q = queue{links: q.links[:count], newest: noVar}
	for i := range order {
		q.enqueue(order[count-1-i])
	}
	q.rewind()
}
