package cdcl

import (
	"math"
	"testing"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/solver/internal/store"
)

const chainLength = 100

// midSearch returns a search that has decided the first variable, and so implied a chain of others. Two more are free.
func midSearch(t *testing.T) *Search {
	t.Helper()
	var b cnf.Builder
	for v := range cnf.Var(chainLength - 1) {
		b.Add(cnf.Clause{v.Neg(), (v + 1).Pos()})
	}
	b.Add(cnf.Clause{cnf.Var(chainLength).Pos(), cnf.Var(chainLength + 1).Pos()})
	e := New(b.Build(0), engine.Config{})
	t.Cleanup(e.Close)
	s := e.store
	s.Slices.EndTicks = math.MaxInt64
	e.search.Load(s.Load)
	first, _ := s.LookUp(cnf.Var(0).Pos())
	s.Decide(first)
	if !s.Propagate() || s.Size != chainLength {
		t.Fatalf("the trail has %d literals", s.Size)
	}
	return e.search
}

// offer imports what is due, and reports whether the unit then holds at the root.
func offer(c *Search, unit cnf.Lit) bool {
	c.importer.queue(cnf.Batch{}.Append(0, cnf.Clause{unit}))
	return takeDue(c, unit)
}

func takeDue(c *Search, unit cnf.Lit) bool {
	for c.importer.due() {
		c.importer.takeIn()
		c.store.Propagate()
	}
	_, fixed := c.store.LookUp(unit)
	return fixed == store.True
}

func TestAnImportedUnitWaitsWhileTheTrailIsDear(t *testing.T) {
	for name, cheapen := range map[string]func(*store.Store){
		"until the root":           func(s *store.Store) { s.Backtrack(store.Root) },
		"until more is propagated": func(s *store.Store) { s.Stats.Propagations += unitPatience * chainLength },
	} {
		t.Run(name, func(t *testing.T) {
			c, unit := midSearch(t), cnf.Var(chainLength).Pos()
			if offer(c, unit) || c.store.Size != chainLength {
				t.Fatal("the unit has cost the trail")
			}
			cheapen(c.store)
			if !takeDue(c, unit) || c.store.Stats.Imported != 1 {
				t.Errorf("the unit is not imported once: %+v", c.store.Stats)
			}
		})
	}
}

func TestAnImportedUnitThatContradictsTheTrailDoesNotWait(t *testing.T) {
	if !offer(midSearch(t), cnf.Var(chainLength/2).Neg()) {
		t.Error("the search goes on where there is no model")
	}
}
