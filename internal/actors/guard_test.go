package actors

import (
	"fmt"
	"slices"
	"testing"

	"github.com/magpie-sat/magpie/internal/memory"
	"github.com/magpie-sat/magpie/internal/messages"
)

// remedies returns what the guard of two workers and 100 MiB does, as the use goes through steps.
func remedies(t *testing.T, steps ...memory.Size) (done []string) {
	config := &newFixture(t, 2, nil).Config
	config.Memory = 100 << 20
	g := &guard{config: config, workers: workersOf(config.host())}
	g.send = func(to address, m messages.Message) {
		done = append(done, fmt.Sprintf("%T %v", m, to)[len("*messages."):])
	}
	for _, used := range steps {
		g.used = func() memory.Size { return used << 20 }
		for range remedyChecks {
			if g.check() != nil {
				return append(done, "give up")
			}
		}
	}
	return done
}

func TestClausesGoFirstThenWorkers(t *testing.T) {
	shedBoth := []string{"Shed worker-0", "Shed worker-1"}
	alone := slices.Concat(shedBoth, []string{"Dismiss worker-1", "Shed worker-0"})
	for name, test := range map[string]struct {
		steps []memory.Size
		want  []string
	}{
		"room":           {[]memory.Size{50, 79}, nil},
		"shedding helps": {[]memory.Size{85, 60, 85, 60}, slices.Concat(shedBoth, shedBoth)},
		"one just fits":  {[]memory.Size{85, 85, 85, 85, 85, 85}, alone},
		"and regrows":    {[]memory.Size{85, 85, 85, 85, 90}, append(slices.Clone(alone), "Shed worker-0")},
		"nothing helps":  {[]memory.Size{85, 85, 110}, append(slices.Clone(alone), "give up")},
	} {
		if got := remedies(t, test.steps...); !slices.Equal(got, test.want) {
			t.Errorf("%s: got %v, want %v", name, got, test.want)
		}
	}
}
