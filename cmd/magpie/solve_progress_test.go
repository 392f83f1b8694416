package main

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/magpie-sat/magpie"
)

func TestProgressSlowsDownToACap(t *testing.T) {
	for verbose, want := range map[bool][]float64{false: {1, 2, 4, 8, 16, 32, 64, 124, 184}, true: {1, 2, 4, 8, 13, 18}} {
		var out strings.Builder
		p := newProgress(newPrinter(&out, false, nil), verbose)
		for second := 1; second <= int(want[len(want)-1]); second++ {
			p.update(magpie.Progress{Elapsed: time.Duration(second) * time.Second, Workers: make([]magpie.WorkerStats, 1)})
		}
		var got []float64
		for line := range strings.Lines(out.String()) {
			var seconds float64
			if strings.Contains(line, "worker") {
				continue
			}
			if _, err := fmt.Sscanf(line, "c %f s:", &seconds); err != nil {
				t.Fatalf("%q: %v", line, err)
			}
			got = append(got, seconds)
		}
		if !slices.Equal(got, want) {
			t.Errorf("verbose %v: lines at %v, want %v", verbose, got, want)
		}
	}
}
