package cdcl

import "slices"

// variables lists all of the store's, the lowest first.
func (c *Search) variables() []variable {
	all := make([]variable, len(c.store.Vars))
	for v := range all {
		all[v] = variable(v)
	}
	return all
}

// setOrder has both modes decide the last of the variables first, until conflicts change that.
func (c *Search) setOrder(order []variable) {
	s := c.store
	for i, v := range order {
		s.Order.Queue.MoveToFront(v)
		s.Order.Heap.Update(v, c.analyzer.bumper.step*float64(i)/float64(len(order)))
	}
	s.Order.Queue.Rewind()
}

func (c *Search) reverseOrder() {
	order := c.variables()
	slices.Reverse(order)
	c.setOrder(order)
	c.store.Spend(ticks(len(order)))
}
