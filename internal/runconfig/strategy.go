package runconfig

import "slices"

// Strategy is a way to divide the search between the workers. The table of all strategies
// is in actors/internal/master, beside their plans. This is what the other roles and our
// other packages need to know of one.
type Strategy struct {
	// Name is the word for it in flags and in the API.
	Name string
	// Number stands for it in a messages.Job, so it never changes.
	Number uint32
	Traits
}

// Traits say what a strategy asks of the workers.
type Traits struct {
	// Queues says that workers split their cubes as they search, and hand the branches to the master.
	Queues bool
	// Steals says that workers split their cubes as they search, and that idle workers steal
	// the branches. Each worker then has a thief, and the run has a detector.
	Steals bool
	// Mixes says that each worker divides its time between several methods, as the master orders.
	Mixes bool
	// Overlaps says that several workers search the same cube, so their engines should differ.
	Overlaps bool
	// Undivided says that every worker searches the whole formula, so there are no cubes to show.
	Undivided bool
}

// Splits reports whether workers split their cubes as they search.
func (t Traits) Splits() bool { return t.Queues || t.Steals }

// Strategies is a list of strategies.
type Strategies []Strategy

// Named returns the strategy with the given name.
func (list Strategies) Named(name string) (Strategy, bool) {
	return list.find(func(s Strategy) bool { return s.Name == name })
}

// Numbered returns the strategy with the given number.
func (list Strategies) Numbered(number uint32) (Strategy, bool) {
	return list.find(func(s Strategy) bool { return s.Number == number })
}

func (list Strategies) find(matches func(Strategy) bool) (Strategy, bool) {
	if i := slices.IndexFunc(list, matches); i >= 0 {
		return list[i], true
	}
	return Strategy{}, false
}
