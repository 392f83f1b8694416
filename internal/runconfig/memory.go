package runconfig

import (
	"math"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/messages"
)

// TightShare is the share of the limit above which memory counts as short. A run starts
// with no more workers than fit below it, and frees memory when it grows past it.
const TightShare = 0.8

// crowdedShare is how far a run's first worker may fill a node that has other runs. So a small run
// gets in beside a large one, which then has to make the room.
const crowdedShare = 0.9

// smallEngine is the size in bytes of an engine that needs no new address space, because
// it fits in the margin that the Go heap has reserved already.
const smallEngine = 1 << 20

// WorkersThatFit returns how many of the wanted workers have room for their copies
// of the formula beside what the process holds already. If they are CDCL engines that search a
// simplified formula as a team, most need less.
func WorkersThatFit(f *cnf.Formula, limit memory.Size, wanted int, teamed bool) (int, error) {
	budget := memory.NewBudget(limit)
	if !budget.Limited() || wanted == 0 {
		return wanted, nil
	}
	each := engineBytes(f.Vars(), f.Len(), f.Literals())
	usage := budget.Usage()
	// The estimate is rough, so one worker may try unless it is far off.
	fitsInMargin := usage.TooLarge.AddressSpace && each < smallEngine
	if !fitsInMargin && usage.Used+memory.Size(each/3) > usage.Limit {
		return 0, usage.TooLarge
	}
	return min(wanted, max(WorkersIn(FootprintOf(f, teamed), TightRoom(usage)), 1)), nil
}

// TightRoom returns what the process can take before its memory is short.
func TightRoom(u memory.Usage) memory.Size { return memory.Size(TightShare*float64(u.Limit)) - u.Used }

// FootprintOf estimates what a formula and its workers take.
func FootprintOf(f *cnf.Formula, teamed bool) messages.Footprint {
	each := engineBytes(f.Vars(), f.Len(), f.Literals())
	first, further := each, each
	if teamed && f.Len() >= engine.LeanClauses {
		shared, lean := leanBytes(f)
		first, further = each+shared, lean+(each-lean)/engine.LeanTeam
	}
	return messages.Footprint{Formula: 4 * int64(f.Vars()+f.Len()+f.Literals()), First: int64(first), Further: int64(further)}
}

// WorkersBeside returns how many workers a run may start with beside others. The use includes its formula.
func WorkersBeside(f messages.Footprint, u memory.Usage) int {
	if (u.Used + memory.Size(f.First)).Above(crowdedShare, u.Limit) {
		return 0
	}
	return max(WorkersIn(f, TightRoom(u)), 1)
}

// WorkersIn returns how many workers fit in some room, once their formula is loaded.
func WorkersIn(f messages.Footprint, room memory.Size) int {
	if int64(room) < f.First {
		return 0
	}
	return int(min(1+(int64(room)-f.First)/max(f.Further, 1), math.MaxInt32))
}

// engineBytes is as measured.
func engineBytes(vars, clauses, literals int) float64 {
	return 100*float64(vars) + 30*float64(clauses) + 8*float64(literals) + 1e5
}

// leanBytes returns what the lean engines of a host take together, and what each takes beside that.
func leanBytes(f *cnf.Formula) (shared, each float64) {
	clauses, literals := f.Len(), f.Literals()
	for c := range f.Clauses() {
		if len(c) <= 3 {
			clauses, literals = clauses-1, literals-len(c)
		}
	}
	return 16*float64(f.Vars()) + 8*float64(f.Literals()-literals), engineBytes(f.Vars(), clauses, literals)
}
