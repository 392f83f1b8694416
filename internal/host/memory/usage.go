package memory

import (
	"fmt"
	"os"
	"runtime/metrics"
)

// footprint is the size of the process, by each measure that a limit can apply to.
type footprint struct {
	resident Size
	mapped   Size // all of its address space, which ulimit -v limits
	writable Size // the part of that which ulimit -d limits
}

// measure falls back on the Go runtime's own figure where there is no /proc. That figure
// is more than the resident memory.
func measure() footprint {
	var f footprint
	var ignored Size
	text, _ := os.ReadFile("/proc/self/statm")
	if _, err := fmt.Sscan(string(text), &f.mapped, &f.resident, &ignored, &ignored, &ignored, &f.writable); err != nil {
		return footprint{resident: metric("/memory/classes/total:bytes") - metric("/memory/classes/heap/released:bytes")}
	}
	page := Size(os.Getpagesize())
	return footprint{f.resident * page, f.mapped * page, f.writable * page}
}

// Used returns the resident memory of the process.
func Used() Size { return measure().resident }

func metric(name string) Size {
	sample := []metrics.Sample{{Name: name}}
	metrics.Read(sample)
	return Size(sample[0].Value.Uint64())
}
