package elaborate

import (
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/host/memory"
)

// A clause of up to so many literals is listed under each of them, so that the search can reach a gate from its output.
// A longer one is watched by its first two.
const maxListedSize = 4

// lists finds an elaborator's own clauses by literal. Most clauses are removed before any search needs them, so a search first catches up.
type lists struct {
	heads  []head // by literal
	links  []link // 0 ends a list
	listed Place  // The clauses before this are in the lists.
}

type head struct{ first, length uint32 }

type link struct {
	clause Place
	next   uint32
}

func (e *Elaborator) clearLists() {
	clear(e.heads)
	e.links, e.listed = e.links[:0], 0
}

// catchUp lists the new clauses, at the root. It returns one that is false there, or nowhere.
func (e *Elaborator) catchUp() Place {
	if len(e.links) == 0 {
		e.links = memory.Append(e.tables, e.links, link{})
	}
	for int(e.listed) < len(e.words) {
		at := e.listed
		e.listed += 1 + Place(e.words[at]&^removed)
		if e.words[at]&removed == 0 {
			if ok := e.list(at); !ok {
				return at
			}
		}
	}
	return nowhere
}

// list reports false if the clause is false.
func (e *Elaborator) list(at Place) bool {
	c, open := e.clause(at), 0
	for i, l := range c {
		switch e.values[l] {
		case isTrue:
			return true
		case unassigned:
			c[open], c[i] = l, c[open]
			open++
		}
	}
	if open == 1 {
		e.assign(c[0], at)
	}
	if open < 2 {
		return open == 1
	}
	if len(c) > maxListedSize {
		open = 2
	}
	for _, l := range c[:open] {
		e.links = memory.Append(e.tables, e.links, link{clause: at})
		e.attach(l, uint32(len(e.links)-1))
	}
	return true
}

func (e *Elaborator) attach(l cnf.Lit, index uint32) {
	h := &e.heads[l]
	e.links[index].next, h.first, h.length = h.first, index, h.length+1
}

// visitOwn looks at the own clauses of a false literal. It returns one that is false, or nowhere.
func (e *Elaborator) visitOwn(falsified cnf.Lit) Place {
	h := &e.heads[falsified]
	for from := &h.first; *from != 0; {
		index := *from
		at := e.links[index].clause
		if size := e.words[at]; size&removed != 0 {
			*from, h.length = e.links[index].next, h.length-1
			continue
		} else if size > maxListedSize {
			if other, found := e.rewatch(e.clause(at), falsified); found {
				*from, h.length = e.links[index].next, h.length-1
				e.attach(other, index)
				continue
			}
		}
		if ok := e.examine(at); !ok {
			return at
		}
		from = &e.links[index].next
	}
	return nowhere
}

// rewatch puts a literal that is not false in the place of a false watch, unless the other watch is true.
func (e *Elaborator) rewatch(c cnf.Clause, falsified cnf.Lit) (other cnf.Lit, found bool) {
	c[0], c[1] = c[0]^c[1]^falsified, falsified
	if e.values[c[0]] == isTrue {
		return 0, false
	}
	for i := 2; i < len(c); i++ {
		if e.values[c[i]] != isFalse {
			c[1], c[i] = c[i], falsified
			return c[1], true
		}
	}
	return 0, false
}
