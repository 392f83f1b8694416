// Package checker checks each step of a proof as it is made. It is all that an answer under
// --verify rests on, and shares no code with the engines.
//
// Each worker has a Checker of its own, as in Schreiber's trusted checking for MallobSat. That
// never searches, and keeps no literals. A step brings its antecedents along, and the checker
// only knows, by their hashes, which clauses have been established. A clause is established if it is one
// of the Premises, if a checker has derived it from such, or if it is in the Pool that the checkers share.
package checker

import (
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/format/proof/clausehash"
	"github.com/magpie-sat/magpie/internal/host/memory"
)

// falsity says why a literal is false. It is 0 for one that is not.
type falsity uint8

const (
	inStep falsity = 1 << iota // The present step has assumed or implied it, or has cited its unit.
	byUnit
)

// Checker is not safe for concurrent use, but Has may be called by many while nothing else is.
type Checker struct {
	formula  *cnf.Formula
	premises *Premises
	derived  clausehash.Set
	tables   *memory.Allocator

	falsities []falsity // by dense literal
	trail     []cnf.Lit // those that are inStep
	used      []clausehash.Hash
}

// New returns a checker that knows only the premises.
func New(premises *Premises) *Checker {
	k := &Checker{formula: premises.formula, premises: premises, tables: memory.NewAllocator(nil)}
	k.derived.Tables = k.tables
	k.falsities = memory.Zeros[falsity](k.tables, 2*k.formula.Vars())
	for _, unit := range premises.units {
		k.fix(unit)
	}
	return k
}

// Close frees the tables. The checker must not be used afterwards.
func (k *Checker) Close() { k.tables.Close() }

// Has implements Source.
func (k *Checker) Has(h clausehash.Hash) bool { return k.derived.Has(h) || k.premises.Has(h) }

// Reserve makes room for so many derived clauses.
func (k *Checker) Reserve(clauses int) { k.derived.Reserve(clauses) }

// Expect speeds up a step that will look for h.
func (k *Checker) Expect(h clausehash.Hash) {
	k.derived.Expect(h)
	k.premises.clauses.Expect(h)
}

// Forget drops a derived clause.
func (k *Checker) Forget(h clausehash.Hash) { k.derived.Delete(h) }

// Adopt takes over a clause, and reports false if the source lacks it.
func (k *Checker) Adopt(c cnf.Clause, from Source) bool {
	h := clausehash.Of(k.formula, c)
	established := from.Has(h)
	if established {
		k.establish(c, h)
	}
	return established
}

func (k *Checker) establish(c cnf.Clause, h clausehash.Hash) {
	k.derived.Put(h)
	if len(c) == 1 {
		k.fix(c[0])
	}
	k.fit(c)
}

func (k *Checker) fix(unit cnf.Lit) {
	k.fit(cnf.Clause{unit})
	k.falsities[k.formula.Dense(unit.Not())] |= byUnit
}

// fit makes room for the invented variables of c.
func (k *Checker) fit(c cnf.Clause) {
	for _, l := range c {
		for int(k.formula.Dense(l)|1) >= len(k.falsities) {
			k.falsities = memory.Append(k.tables, k.falsities, 0, 0)
		}
	}
}

// Verdict is what became of a lemma.
type Verdict struct {
	Accepted bool
	// Used lists the antecedents of an accepted lemma as LRAT wants them: with the units, and
	// without those that imply nothing. It is valid until the next step.
	Used []clausehash.Hash
	// Unknown says that the hints would do, but that one of them is not established.
	Unknown bool
}

// Derive establishes c if its negation makes established hints propagate to a conflict.
func (k *Checker) Derive(c cnf.Clause, hints cnf.Hints) (v Verdict) {
	k.fit(c)
	k.used = k.used[:0]
	conflict := k.assumeFalse(c)
	if !conflict {
		conflict = k.propagate(hints)
	}
	for _, l := range k.trail {
		k.falsities[l] &^= inStep
	}
	k.trail = k.trail[:0]
	if !conflict {
		return Verdict{}
	}
	for _, h := range k.used {
		if !k.Has(h) {
			return Verdict{Unknown: true}
		}
	}
	k.establish(c, clausehash.Of(k.formula, c))
	return Verdict{Accepted: true, Used: k.used}
}

// assumeFalse reports whether that contradicts a unit.
func (k *Checker) assumeFalse(c cnf.Clause) (conflict bool) {
	for _, l := range c {
		if k.falsities[k.formula.Dense(l.Not())]&byUnit != 0 {
			k.used = append(k.used, clausehash.Empty.With(k.formula.Name(l)))
			return true
		}
		k.falsify(k.formula.Dense(l))
	}
	return false
}

func (k *Checker) falsify(dense cnf.Lit) {
	k.falsities[dense] |= inStep
	k.trail = append(k.trail, dense)
}

// propagate passes over each hint that is satisfied or has two open literals.
func (k *Checker) propagate(hints cnf.Hints) (conflict bool) {
	f, falsities := k.formula, k.falsities
	for hint := range hints.All() {
		h, open, implied := clausehash.Empty, 0, cnf.Lit(0)
		for _, l := range hint {
			dense := f.Dense(l)
			if int(dense) >= len(falsities) {
				return false
			}
			h = h.With(f.Name(l))
			switch falsities[dense] {
			case 0:
				open, implied = open+1, dense
			case byUnit:
				k.falsify(dense)
				k.used = append(k.used, clausehash.Empty.With(f.Name(l.Not())))
			}
		}
		if open > 1 || open == 1 && falsities[implied.Not()] != 0 {
			continue
		}
		k.Expect(h)
		k.used = append(k.used, h)
		if open == 0 {
			return true
		}
		k.falsify(implied.Not())
	}
	return false
}
