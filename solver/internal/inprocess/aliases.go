package inprocess

import (
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
)

// These are in the store's numbering. Code that means the formula's spells out cnf.Lit and cnf.Var.
type (
	lit      = cnf.Lit
	variable = cnf.Var
	glue     = cnf.Glue
	ticks    = engine.Ticks
)
