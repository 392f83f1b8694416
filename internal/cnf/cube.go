package cnf

import "slices"

// With returns a new cube: c, then l.
func (c Cube) With(l Lit) Cube { return append(slices.Clip(c), l) }

// Negation returns the clause that holds exactly where c does not.
func (c Cube) Negation() Clause {
	clause := make(Clause, len(c))
	for i, l := range c {
		clause[i] = l.Not()
	}
	return clause
}

// HasPrefix reports whether c starts with the literals of prefix.
func (c Cube) HasPrefix(prefix Cube) bool {
	return len(prefix) <= len(c) && slices.Equal(c[:len(prefix)], prefix)
}

// PrefixHolding returns the shortest prefix of c with all literals of core, and
// false if c lacks one.
func (c Cube) PrefixHolding(core Cube) (Cube, bool) {
	missing := make(map[Lit]bool, len(core))
	for _, l := range core {
		missing[l] = true
	}
	end := 0
	for ; end < len(c) && len(missing) > 0; end++ {
		delete(missing, c[end])
	}
	return c[:end:end], len(missing) == 0
}
