package checker

import (
	"context"
	"iter"
	"slices"
	"sync"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/format/proof/clausehash"
	"github.com/magpie-sat/magpie/internal/host/memory"
)

// Source is anything that has only established clauses.
type Source interface{ Has(clausehash.Hash) bool }

// Premises are the clauses that all checkers of a run of the actors start from. They are safe for concurrent use.
type Premises struct {
	formula *cnf.Formula
	clauses clausehash.Set
	units   []cnf.Lit

	mutex  sync.Mutex
	unused cnf.Var // No premise or definition has this name, or a higher one.
}

// Assume takes about so many clauses on trust. They are over the variables of f, and invented ones.
func Assume(ctx context.Context, f *cnf.Formula, clauses iter.Seq[cnf.Clause], count int) (*Premises, error) {
	const batch = 64
	p := &Premises{formula: f, unused: cnf.Var(f.Declared())}
	p.clauses.Tables = memory.NewAllocator(nil)
	p.clauses.Reserve(count)
	var copied cnf.Clause
	hashes := make([]clausehash.Hash, 0, batch)
	for given := range clauses {
		copied = append(copied[:0], given...)
		c, ok := Normalize(copied)
		if !ok {
			continue
		}
		if len(c) == 1 {
			p.units = append(p.units, c[0])
		}
		for _, l := range c {
			p.unused = max(p.unused, f.Name(l).Var()+1)
		}
		if hashes = append(hashes, clausehash.Of(f, c)); len(hashes) == batch {
			if ctx.Err() != nil {
				return nil, ctx.Err()
			}
			p.put(hashes)
			hashes = hashes[:0]
		}
	}
	p.put(hashes)
	return p, nil
}

func (p *Premises) put(hashes []clausehash.Hash) {
	for _, h := range hashes {
		p.clauses.Expect(h)
	}
	for _, h := range hashes {
		p.clauses.Put(h)
	}
}

// Has implements Source.
func (p *Premises) Has(h clausehash.Hash) bool { return p.clauses.Has(h) }

// Within reports whether each premise is in one of the sources, and so need not be taken on trust.
func (p *Premises) Within(sources ...Source) bool {
	for h := range p.clauses.Keys() {
		if !slices.ContainsFunc(sources, func(s Source) bool { return s.Has(h) }) {
			return false
		}
	}
	return true
}

// Avoid keeps the names of other premises from being defined, so that what follows from each may be joined.
func (p *Premises) Avoid(other *Premises) { p.unused = max(p.unused, other.unused) }

// ForbidDefinitions is for checkers that cannot know which variables the others have defined.
func (p *Premises) ForbidDefinitions() { p.unused = ^cnf.Var(0) }

// claim reports whether a name is higher than all that have a meaning, and then counts it among those.
func (p *Premises) claim(name cnf.Var) bool {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	fresh := name >= p.unused
	if fresh {
		p.unused = name + 1
	}
	return fresh
}

// Close frees the memory, once no checker needs it.
func (p *Premises) Close() { p.clauses.Tables.Close() }
