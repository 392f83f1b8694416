package presolve

import (
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/solver/internal/crew"
	"github.com/magpie-sat/magpie/solver/internal/presolve/symmetry"
	"github.com/magpie-sat/magpie/solver/internal/store"
)

// Breaking symmetries drops models, so only a simplifier may do it.

const (
	maxSymmetryLiterals = 200_000
	symmetryTicks       = 8_000_000
	// A proof copies the clauses and the variables that each cut's symmetry moves. It gets fewer cuts if that comes to more.
	maxCopiedClauses   = 1_000_000
	maxCopiedVariables = 50_000
)

// symmetrySearch reads the formula as it was given, since learned clauses have no symmetry. So
// it needs nothing of the other steps, and can run beside them.
type symmetrySearch struct {
	crew.Task
	cuts  []cnf.Clause
	chain *symmetry.Chain
}

// searchSymmetries returns nil if the formula or the memory does not allow that.
func searchSymmetries(s *store.Store, c *crew.Crew) *symmetrySearch {
	if s.Formula.Literals() > maxSymmetryLiterals || !s.HasRoom(store.Footprint{PerVariable: 100, PerLiteral: 50}) {
		return nil
	}
	search, f := &symmetrySearch{Task: crew.Task{Meter: &store.Meter{}}}, s.Formula
	c.Start(&search.Task, func() { search.cuts, search.chain = symmetry.Cuts(f, symmetryTicks, search.Meter.Spend) })
	return search
}

// breakSymmetries reports whether it has added a clause. The store must not have dropped a model before.
func breakSymmetries(s *store.Store, cuts []cnf.Clause) (cut bool) {
	for _, given := range cuts {
		if c, ok := s.Internal(given); ok && !s.Inconsistent {
			s.AddAtRoot(slices.Clone(c))
			cut = true
		}
	}
	return cut
}

// brokenCopy is the formula with cuts, as a proof knows it: over copies of some of its variables. Nothing that was
// derived for the variables themselves is known of the copies, so the simplifier starts anew.
type brokenCopy struct {
	cuts   []cnf.Clause
	copies []cnf.Var // by the formula's variable
}

func proveCuts(s *store.Store, chain *symmetry.Chain, inventor *inventor) *brokenCopy {
	prover := symmetry.Prover{
		Proof: s.Config.Proof, Invent: inventor.invent, Step: func() { s.Spend(10) }, MaxClauses: maxCopiedClauses, MaxVariables: maxCopiedVariables,
	}
	cuts, copies := prover.Prove(chain)
	return &brokenCopy{cuts, copies}
}

// inProof returns the literal that stands for l in the proof.
func (b *brokenCopy) inProof(l cnf.Lit) cnf.Lit {
	if l.Var() >= cnf.FirstInvented {
		return l
	}
	return l.On(b.copies[l.Var()])
}

// rename gives the variables of a reduction the names of their copies.
func (b *brokenCopy) rename(r *cnf.Reduction) {
	r.Formula = r.Formula.Renamed(func(v cnf.Var) cnf.Var { return r.Original.Name(b.inProof(r.Origin(v).Pos())).Var() })
}
