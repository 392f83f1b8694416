package solver

import (
	"runtime/debug"
	"testing"

	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/internal/tools/gen"
)

// BenchmarkWorkerMemory gives the most that each further engine of a team adds to the process, on 5 million clauses.
func BenchmarkWorkerMemory(b *testing.B) {
	const ticks, slice = 400_000_000, 1_000_000
	f := gen.MustFormula(gen.Miter{Bits: 378})
	for index, name := range []string{"first", "second", "third"} {
		e := Builtin().CDCL(f, engine.Config{Index: index, Peers: 16, Simplified: true, Share: true})
		b.Cleanup(e.Close)
		debug.FreeOSMemory()
		before, peak := memory.Used(), memory.Size(0)
		for e.Stats().Ticks < ticks && e.Run(engine.Limit{Ticks: slice}) == engine.Unknown {
			e.Export()
			peak = max(peak, memory.Used())
		}
		b.ReportMetric(float64(peak-before)/(1<<20), "MiB-"+name)
	}
}
