package hybrid

import (
	"math"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/solver/internal/cdcl"
)

// The cut-off is the length from which cubes go to CDCL. It adapts so that a cube
// takes about one budget: a cube that outlasts it goes back to the look-ahead and
// deepens the cut-off, and one that falls far short makes it shallower.

const (
	leastBudget = 50_000_000
	eagerBudget = 300
	// The budget grows to this share of all work so far, so that splits that do
	// not help become rare.
	budgetShare = 0.1
	easyShare   = 0.125 // of the budget
	easyStep    = 0.5

	favourites      = 10
	favouritesAfter = 2000 // conflicts
)

// conqueror implements dpll.Conqueror.
type conqueror struct {
	*cdcl.Solver
	cutOff          float64
	fixed           bool
	leastBudget     engine.Ticks
	favouritesAfter int64

	working bool
	hurried bool // a peer is waiting for a split
	depth   int
	budget  engine.Ticks
	spent   engine.Ticks
}

func newConqueror(s *cdcl.Solver, config engine.Config, depth int) conqueror {
	c := conqueror{Solver: s, cutOff: float64(depth), fixed: depth > 0, leastBudget: leastBudget, favouritesAfter: favouritesAfter}
	if config.Eager {
		c.leastBudget, c.favouritesAfter = eagerBudget, 1
	}
	return c
}

func (c *conqueror) hurry() { c.hurried = c.working && !c.fixed }

// Favourites are the variables of many conflicts. The look-ahead sees neither
// the learned clauses nor which variables are eliminated.
func (c *conqueror) Favourites() []cnf.Var {
	if c.Stats().Conflicts < c.favouritesAfter {
		return nil
	}
	return c.Active(favourites)
}

func (c *conqueror) Take(node cnf.Cube) bool {
	c.working, c.hurried = float64(len(node)) >= math.Floor(c.cutOff), false
	if c.working {
		c.Assume(node)
		c.depth, c.spent = len(node), 0
		c.budget = max(c.leastBudget, engine.Ticks(budgetShare*float64(c.Stats().Ticks)))
	}
	return c.working
}

func (c *conqueror) Continue(limit engine.Limit) (spent engine.Limit, status engine.Status, done bool) {
	if c.hurried {
		c.working = false
		return spent, engine.Unknown, true
	}
	if !c.fixed {
		limit.Ticks = min(limit.Ticks, c.budget-c.spent)
	}
	before := c.Stats()
	status = c.Run(limit)
	after := c.Stats()
	spent = engine.Limit{Ticks: after.Ticks - before.Ticks, Conflicts: after.Conflicts - before.Conflicts}
	c.spent += spent.Ticks
	c.working = status == engine.Unknown && (c.fixed || c.spent < c.budget)
	switch {
	case c.working || c.fixed:
	case status == engine.Unknown:
		c.cutOff = max(c.cutOff, min(c.cutOff+1, float64(c.depth+1)))
	case float64(c.spent) < easyShare*float64(c.budget):
		c.cutOff = max(c.cutOff-easyStep, 0)
	}
	return spent, status, !c.working
}
