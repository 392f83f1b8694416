package fraig

import (
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/solver/internal/store"
)

// Nodes are numbered so that each comes after its inputs. An edge is a node or its negation.
type (
	node  = cnf.Var
	edge  = cnf.Lit
	ticks = store.Ticks
)

// Node 0 is the constant.
const (
	never edge = iota
	always
	noEdge = ^edge(0)
)

type kind uint8

const (
	free   kind = iota // It has no gate: it is an input of the circuit.
	pair               // the AND of two edges
	choice             // if, then, else
	wide               // the AND of more edges
)

// gate is what a node computes.
type gate struct {
	// in has the inputs. For a wide gate it has the bounds of those in graph.wires.
	in      [3]edge
	kind    kind
	negated bool // The node is the negation of the function.
}

// output returns the edge of n that equals the gate's function.
func (g *gate) output(n node) edge { return n.Lit(!g.negated) }

// graph is a circuit without cycles.
type graph struct {
	gates []gate // by node
	wires []edge
}

func (c *graph) inputs(g *gate) []edge {
	switch g.kind {
	case pair:
		return g.in[:2]
	case choice:
		return g.in[:]
	case wide:
		return c.wires[g.in[0]:g.in[1]]
	default:
		return nil
	}
}

// and returns the gate for the AND of two or more edges.
func (c *graph) and(tables *memory.Allocator, inputs []edge) gate {
	if len(inputs) == 2 {
		return gate{in: [3]edge{inputs[0], inputs[1]}, kind: pair}
	}
	begin := len(c.wires)
	c.wires = memory.Append(tables, c.wires, inputs...)
	return gate{in: [3]edge{edge(begin), edge(len(c.wires))}, kind: wide}
}
