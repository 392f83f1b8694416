package cnf

import (
	"context"
	"math/bits"
)

const (
	wordBits = 64

	// literalsPerPoll is the number of literals between two checks for cancellation. That is about a
	// millisecond if each is a cache miss.
	literalsPerPoll = 1 << 14
)

// renumber closes the gaps between variables in linear time. A bit for every possible variable could
// take far more memory than a small formula does. So it first drops the groups of 64 variables that
// are wholly unused, and then closes the gaps within the groups that remain.
func (f *Formula) renumber(ctx context.Context) error {
	groups := newRankSet(f.vars/wordBits + 1)
	if err := f.visit(ctx, func(l *Lit) { groups.add(l.Var() / wordBits) }); err != nil {
		return err
	}
	used := newRankSet(groups.seal() * wordBits)
	packed := func(v Var) Var { return groups.rank(v/wordBits)*wordBits + v%wordBits }
	if err := f.visit(ctx, func(l *Lit) { used.add(packed(l.Var())) }); err != nil {
		return err
	}
	f.vars = used.seal()
	f.names = make([]Var, f.vars)
	return f.visit(ctx, func(l *Lit) {
		v := used.rank(packed(l.Var()))
		f.names[v] = l.Var()
		*l = l.On(v)
	})
}

// visit calls do on every literal, unless ctx ends first.
func (f *Formula) visit(ctx context.Context, do func(*Lit)) error {
	visited := 0
	for c := range f.Clauses() {
		for i := range c {
			if visited%literalsPerPoll == 0 && ctx.Err() != nil {
				return ctx.Err()
			}
			visited++
			do(&c[i])
		}
	}
	return nil
}

// rankSet is a bit set that, once sealed, counts the members below a given one
// in constant time.
type rankSet []rankWord

type rankWord struct {
	members uint64
	before  Var
}

func newRankSet(bound int) rankSet { return make(rankSet, bound/wordBits+1) }

func (s rankSet) add(v Var) { s[v/wordBits].members |= 1 << (v % wordBits) }

// seal ends the adding and returns the number of members.
func (s rankSet) seal() int {
	count := 0
	for i := range s {
		s[i].before = Var(count)
		count += bits.OnesCount64(s[i].members)
	}
	return count
}

func (s rankSet) rank(v Var) Var {
	word := s[v/wordBits]
	return word.before + Var(bits.OnesCount64(word.members&(1<<(v%wordBits)-1)))
}
