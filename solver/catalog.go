package solver

import (
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/solver/internal/cdcl"
	"github.com/magpie-sat/magpie/solver/internal/dpll"
	"github.com/magpie-sat/magpie/solver/internal/hybrid"
	"github.com/magpie-sat/magpie/solver/internal/presolve"
)

// Builtin gives Magpie's other packages the engines of this one. Its result has an internal
// type, which other modules cannot use and which may change in any release.
func Builtin() engine.Catalog {
	return engine.Catalog{
		CDCL: factory(cdcl.New),
		DPLL: factory(func(f *cnf.Formula, c engine.Config) *dpll.Solver { return dpll.New(f, c, nil) }),
		Walk: factory(cdcl.NewWalker),
		Hybrid: func(depth int) engine.Factory {
			return factory(func(f *cnf.Formula, c engine.Config) *hybrid.Solver { return hybrid.New(f, c, depth) })
		},
		Scout:       newScout,
		Incremental: func(f *cnf.Formula, c engine.Config) engine.Incremental { return cdcl.New(f, c) },
		Simplify:    presolve.New,
	}
}

func factory[E engine.Dense](newEngine func(*cnf.Formula, engine.Config) E) engine.Factory {
	return func(f *cnf.Formula, config engine.Config) engine.Engine {
		return engine.Renumber(f, config, func(c engine.Config) engine.Dense { return newEngine(f, c) })
	}
}

type scout struct {
	engine.Engine
	inner *cdcl.Solver
}

func (s scout) Rank(n int) ([]cnf.Var, bool) { return s.inner.Rank(n) }

func newScout(f *cnf.Formula, config engine.Config) engine.Scout {
	var s scout
	s.Engine = engine.Renumber(f, config, func(c engine.Config) engine.Dense {
		s.inner = cdcl.NewScout(f, c)
		return s.inner
	})
	return s
}
