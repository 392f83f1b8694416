package engine

import (
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
)

// Dense is an Engine that numbers defined variables right after the formula's.
type Dense interface {
	Searcher
	Define(conjunction cnf.Cube)
}

// renumbering makes an Engine of a dense one, whose tables could not reach as far
// as cnf.FirstInvented.
type renumbering struct {
	Dense
	vars    cnf.Var // of the formula
	defined cnf.Var
	clause  cnf.Clause
	proof   cnf.RenamedProof
}

// Renumber returns an Engine that is the dense one that newEngine makes.
func Renumber(f *cnf.Formula, config Config, newEngine func(Config) Dense) Engine {
	r := &renumbering{vars: cnf.Var(f.Vars())}
	if config.Proof != nil {
		r.proof.To, config.Proof = config.Proof, &r.proof
	}
	r.Dense = newEngine(config)
	return r
}

func (r *renumbering) inward(l cnf.Lit) (cnf.Lit, bool) {
	if l.Var() < cnf.FirstInvented {
		return l, l.Var() < r.vars
	}
	i := l.Var() - cnf.FirstInvented
	return l.On(r.vars + i), i < r.defined
}

func (r *renumbering) outward(l cnf.Lit) cnf.Lit {
	if l.Var() < r.vars {
		return l
	}
	return l.On(cnf.FirstInvented + l.Var() - r.vars)
}

func (r *renumbering) inwardCube(cube cnf.Cube) cnf.Cube {
	inner := make(cnf.Cube, len(cube))
	for i, l := range cube {
		var known bool
		inner[i], known = r.inward(l)
		if !known {
			panic("a cube has the unknown literal " + l.String())
		}
	}
	return inner
}

func (r *renumbering) Define(definitions cnf.Definitions) {
	for int(r.defined) < len(definitions) {
		r.Dense.Define(r.inwardCube(definitions[r.defined]))
		r.defined++
		r.proof.Rename = r.outward
	}
}

func (r *renumbering) Assume(cube cnf.Cube) { r.Dense.Assume(r.inwardCube(cube)) }

func (r *renumbering) Branch(force bool) (Branch, bool) {
	branch, ok := r.Dense.Branch(force)
	branch.Literal = r.outward(branch.Literal)
	return branch, ok
}

func (r *renumbering) Model() cnf.Model { return r.Dense.Model()[:r.vars] }

func (r *renumbering) Core() cnf.Cube {
	var core cnf.Cube
	for _, l := range r.Dense.Core() {
		core = append(core, r.outward(l))
	}
	return core
}

// Import drops the clauses of variables that are not defined here yet.
func (r *renumbering) Import(clauses cnf.Batch) {
	if r.allOfFormula(clauses) {
		r.Dense.Import(clauses)
		return
	}
	batch := make(cnf.Batch, 0, len(clauses))
	for glue, c := range clauses.All() {
		r.clause = r.clause[:0]
		for _, l := range c {
			if inner, known := r.inward(l); known {
				r.clause = append(r.clause, inner)
			}
		}
		if len(r.clause) == len(c) {
			batch = batch.Append(glue, r.clause)
		}
	}
	r.Dense.Import(batch)
}

func (r *renumbering) allOfFormula(clauses cnf.Batch) bool {
	for _, c := range clauses.All() {
		if len(c) > 0 && slices.Max(c).Var() >= r.vars {
			return false
		}
	}
	return true
}

func (r *renumbering) Export() cnf.Batch {
	batch := r.Dense.Export()
	if r.defined > 0 {
		for _, c := range batch.All() {
			for i, l := range c {
				c[i] = r.outward(l)
			}
		}
	}
	return batch
}

func (r *renumbering) Snapshot() (Snapshot, bool) {
	snapshot, ok := r.Dense.Snapshot()
	if r.defined > 0 {
		all := snapshot.Clauses
		snapshot.Clauses = nil
		for glue, c := range all.All() {
			if slices.Max(c).Var() < r.vars {
				snapshot.Clauses = snapshot.Clauses.Append(glue, c)
			}
		}
	}
	return snapshot, ok
}
