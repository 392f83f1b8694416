package forecast

import (
	"flag"
	"math"
	"testing"

	"pgregory.net/rapid"
)

var cases = []Case{Unsat, OneSolution, ManySolutions}

// property is rapid.Check with a fixed seed, unless -rapid.seed gives another.
func property(t *testing.T, holds func(*rapid.T)) {
	if seed := flag.Lookup("rapid.seed").Value; seed.String() == "0" {
		if err := seed.Set("1"); err != nil {
			t.Fatal(err)
		}
	}
	rapid.Check(t, holds)
}

func sampleOf(times ...Seconds) *Sample {
	runs := make([]Run, len(times))
	for i, time := range times {
		runs[i].Time = time
	}
	sample, err := newSample(runs)
	if err != nil {
		panic(err)
	}
	return sample
}

// drawTimes gives positive, finite times, as the paper assumes, with ties and with heavy tails.
func drawTimes(t *rapid.T, most int) []Seconds {
	time := rapid.Map(rapid.OneOf(rapid.Float64Range(0.001, 1e6), rapid.SampledFrom([]float64{1, 2, 10})),
		func(v float64) Seconds { return Seconds(v) })
	return rapid.SliceOfN(time, 1, most).Draw(t, "times")
}

func (s *Sample) expect(c Case, n int, strategy Strategy, p Partitioning) Seconds {
	return New(s, c, []int{n}).expected(n, strategy, p)
}

func near(a, b Seconds) bool { return math.Abs(float64(a-b)) <= 1e-11*float64(max(a, b)) }
