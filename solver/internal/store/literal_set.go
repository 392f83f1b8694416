package store

// LiteralSet has a flag for each literal.
type LiteralSet []bool

// Has reports whether l is in the set.
func (s LiteralSet) Has(l Lit) bool { return *At(s, l) }

// Set puts the literals of c in, or takes them out.
func (s LiteralSet) Set(c []Lit, in bool) {
	for _, l := range c {
		*At(s, l) = in
	}
}

// HasAll reports whether c is a subset.
func (s LiteralSet) HasAll(c []Lit) bool {
	for _, l := range c {
		if !*At(s, l) {
			return false
		}
	}
	return true
}

// Normalize drops repeated literals from c, in place. It reports false for a tautology.
// The set must be empty, and is so again afterwards.
func (s LiteralSet) Normalize(c []Lit) ([]Lit, bool) {
	kept, ok := c[:0], true
	for _, l := range c {
		ok = ok && !s[l.Not()]
		if !s[l] {
			s[l] = true
			kept = append(kept, l)
		}
	}
	s.Set(kept, false)
	return kept, ok
}
