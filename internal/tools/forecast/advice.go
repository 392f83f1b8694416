package forecast

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// advice is one sentence on the largest number of workers. A sample cannot tell how
// well a formula splits, so it names a winner only if that does not matter.
func (f *Forecast) advice() string {
	n := slices.Max(f.workers)
	raced := f.expected(n, portfolio, none)
	if f.sample.censored > 0 {
		return "Lower bounds cannot rank the strategies, so sample again with a longer --time before you choose one."
	}
	if n == 1 {
		return fmt.Sprintf("One worker should take %v s under any strategy, so give --workers a larger number to compare them.", raced)
	}
	best := slices.MinFunc(splitting, func(a, b Strategy) int {
		return cmp.Compare(f.expected(n, a, ideal), f.expected(n, b, ideal))
	})
	hoped, feared := f.expected(n, best, ideal), f.expected(n, best, void)
	opening := fmt.Sprintf("By this sample, portfolio should take %v s on %d workers, against %v s on one", raced, n, f.alone.Expected)
	switch {
	case atMost(raced, hoped):
		return opening + ", and even ideal partitioning does not beat it, so use portfolio."
	case atMost(feared, raced):
		return fmt.Sprintf("%s; try %s, which takes %v s if partitioning is ideal and is no slower than portfolio if it is void.",
			opening, best, hoped)
	default:
		return fmt.Sprintf("%s; %s wins if partitioning is ideal (%v s) and loses if it is void (%v s), which only a trial can tell.",
			opening, best, hoped, feared)
	}
}

func atMost(a, b Seconds) bool { return a <= b*(1+rounding) }

// notes say what the figures rest on.
func (f *Forecast) notes() []string {
	s := f.sample
	runs, mean := fmt.Sprintf("%d runs", s.runs), "a mean of"
	if s.runs == 1 {
		runs = "1 run"
	}
	if s.censored > 0 {
		mean += " at least"
	}
	notes := []string{fmt.Sprintf("Case %s, from %s with %s %v s. Times are in seconds.", f.assumed, runs, mean, f.alone.Expected)}
	if s.censored > 0 {
		notes = append(notes, fmt.Sprintf("%d of %s hit the limit, so all figures are lower bounds.", s.censored, runs))
	}
	if slices.Max(f.workers) > s.runs {
		notes = append(notes, "With more workers than runs, the figures rest on the few shortest and longest runs.")
	}
	var rounded []string
	for _, n := range f.workers {
		if l := safe.layout(n); l.parts*l.workersPerPart < n {
			rounded = append(rounded, fmt.Sprintf("%d of %d", l.parts*l.workersPerPart, n))
		}
	}
	if len(rounded) > 0 {
		notes = append(notes, fmt.Sprintf("For safe and repeated, the model counts a square number of workers: %s.", strings.Join(rounded, ", ")))
	}
	return notes
}
