package inprocess

import "github.com/magpie-sat/magpie/internal/host/memory"

// function is what a gate computes, in a form that equal gates share. For a few inputs it is a
// truth table, negated if need be so that its first bit is 0. For a wider AND it is a hash.
type function struct {
	inputs [tableInputs]variable
	table  uint8
	wide   bool
}

type knownGate struct {
	function
	gate   uint32
	output lit
}

// gateTable finds gates by their function. Go's map would miss the cache for each of them.
// Here gates with nearly the same highest input, which are visited together, lie close together.
type gateTable struct {
	chains  []uint32 // the first entry of each; 0 is none
	entries []gateEntry
	tables  *memory.Allocator
}

type gateEntry struct {
	knownGate
	next uint32
}

// chainSpread is the number of chains over which the gates of one highest input are spread.
const chainSpread = 1 << 16

func newGateTable(tables *memory.Allocator, gates int) gateTable {
	return gateTable{memory.Zeros[uint32](tables, 2*gates), memory.Make[gateEntry](tables, gates+1, 0)[:1], tables}
}

// findOrAdd returns the first gate with the same function, or reports false if g is that.
func (t *gateTable) findOrAdd(g knownGate) (knownGate, bool) {
	hash, highest := uint32(g.table), uint32(0)
	for _, v := range g.inputs {
		hash, highest = (hash+uint32(v))*0x9e3779b1, max(highest, uint32(v)+1) // An unused input wraps to 0.
	}
	chain := &t.chains[(2*highest+hash/(1<<32/chainSpread))%uint32(len(t.chains))]
	for i := *chain; i != 0; i = t.entries[i].next {
		if t.entries[i].function == g.function {
			return t.entries[i].knownGate, true
		}
	}
	t.entries = memory.Append(t.tables, t.entries, gateEntry{g, *chain})
	*chain = uint32(len(t.entries) - 1)
	return g, false
}
