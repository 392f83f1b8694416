package runconfig

import (
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/host/memory"
)

// TightShare is the share of the limit above which memory counts as short. A run starts
// with no more workers than fit below it, and frees memory when it grows past it.
const TightShare = 0.8

// smallEngine is the size in bytes of an engine that needs no new address space, because
// it fits in the margin that the Go heap has reserved already.
const smallEngine = 1 << 20

// WorkersThatFit returns how many of the wanted workers have room for their copies
// of the formula beside what the process holds already.
func WorkersThatFit(f *cnf.Formula, limit memory.Size, wanted int) (int, error) {
	budget := memory.NewBudget(limit)
	if !budget.Limited() || wanted == 0 {
		return wanted, nil
	}
	each := 100*float64(f.Vars()) + 30*float64(f.Len()) + 8*float64(f.Literals()) + 1e5 // bytes, as measured
	usage := budget.Usage()
	// The estimate is rough, so one worker may try unless it is far off.
	fitsInMargin := usage.TooLarge.AddressSpace && each < smallEngine
	if !fitsInMargin && usage.Used+memory.Size(each/3) > usage.Limit {
		return 0, usage.TooLarge
	}
	return int(min(float64(wanted), max((TightShare*float64(usage.Limit)-float64(usage.Used))/each, 1))), nil
}
