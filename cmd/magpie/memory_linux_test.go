package main

import (
	"fmt"
	"runtime/debug"
	"syscall"
	"testing"

	"github.com/magpie-sat/magpie/internal/host/child"
	"github.com/magpie-sat/magpie/internal/tools/gen"
)

// BenchmarkMemoryLimit reports the peak of whole runs as a share of --memory, from limits
// that nothing fits in to those that leave room for a second worker.
func BenchmarkMemoryLimit(b *testing.B) {
	circuit, err := gen.BMC{Width: gen.DefaultWidth}.WithClauses(4_000_000)
	if err != nil {
		b.Fatal(err)
	}
	for name, family := range map[string]gen.Family{
		"bmc": circuit, "miter": gen.Miter{Bits: 352}, "random": gen.Random{Vars: 1_000_000, Clauses: 4_000_000, K: 3},
	} {
		input := familyFile(b, family)
		// Linux starts a child's peak from that of its parent, which has just held the formula.
		debug.FreeOSMemory()
		child.ForgetPeak()
		for _, mebibytes := range []int64{100, 300, 400, 500, 900} {
			b.Run(fmt.Sprintf("%s/%dM", name, mebibytes), func(b *testing.B) {
				for b.Loop() {
					p := newProcess(b, input, "-n", "--time=25", "--checkpoint", b.TempDir(), fmt.Sprint("--memory=", mebibytes)).start()
					_ = p.Wait() // The exit code is a metric.
					b.ReportMetric(float64(p.ProcessState.SysUsage().(*syscall.Rusage).Maxrss)/float64(mebibytes<<10), "peak/limit")
					b.ReportMetric(float64(p.ProcessState.ExitCode()), "exit-code")
				}
			})
		}
	}
}
