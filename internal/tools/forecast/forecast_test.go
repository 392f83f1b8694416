package forecast

import (
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/combin"
	"pgregory.net/rapid"
)

func TestKnownFigures(t *testing.T) {
	var got []string
	for _, row := range New(sampleOf(10, 20, 40, 80), Unsat, []int{4, 4}).rows {
		got = append(got, fmt.Sprintf("%s %s %.4f", row.Strategy, row.Partitioning, row.Expected))
	}
	want := []string{
		"portfolio none 14.5703", "partition ideal 16.5137", "partition void 66.0547",
		"safe ideal 15.8398", "safe void 31.6797", "repeated ideal 18.8477", "repeated void 37.6953",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

// The paper puts the recovery at about 1600 workers. In exact fractions it comes at 37² = 1369.
func TestRepeatedHasALocalMinimum(t *testing.T) {
	s := sampleOf(1, 1, 1, 1, 1e6)
	at := func(root int) Seconds { return s.expect(Unsat, root*root, repeated, ideal) }
	for root, want := range map[int]string{6: "26895.57", 36: "27455.10", 37: "26768.62", 40: "24867.42"} {
		if got := fmt.Sprintf("%.2f", at(root)); got != want {
			t.Errorf("got %s at %d workers, want %s", got, root*root, want)
		}
	}
	for root := 1; root <= 40; root++ {
		if beats := at(root) < at(6); beats != (root >= 37) {
			t.Errorf("got %v at %d workers, against %v at 36", at(root), root*root, at(6))
		}
	}
}

// Each wanted figure depends on a chance far below 1e-16, or on many digits of one.
func TestRareRunsAreNotRoundedAway(t *testing.T) {
	s := sampleOf(0, 1e12)
	for _, test := range []struct {
		workers  int
		strategy Strategy
		p        Partitioning
		want     float64
	}{
		{1000, portfolio, none, math.Ldexp(1e12, -1000)},
		{1600, safe, void, 40 * math.Ldexp(1e12, -40) * (1 - 19.5*math.Ldexp(1, -40))},
		{1_000_000, safe, ideal, math.Ldexp(1e12, -1000)},
		{1_000_000, repeated, void, 1e12},
	} {
		if got := s.expect(Unsat, test.workers, test.strategy, test.p); !near(got, Seconds(test.want)) {
			t.Errorf("%+v: got %g", test, got)
		}
	}
}

// play gives the time of a strategy whose workers take these times on the whole formula.
func play(strategy Strategy, p Partitioning, c Case, workers []float64) float64 {
	split := func(parts []float64) float64 {
		time := map[Case]float64{Unsat: slices.Max(parts), OneSolution: parts[0], ManySolutions: slices.Min(parts)}[c]
		if p == ideal {
			time /= float64(len(parts))
		}
		return time
	}
	k := int(math.Sqrt(float64(len(workers))))
	var raced, splits []float64
	for group := range slices.Chunk(workers[:k*k], k) {
		raced, splits = append(raced, slices.Min(group)), append(splits, split(group))
	}
	return map[Strategy]float64{
		portfolio: slices.Min(workers), partition: split(workers), safe: split(raced), repeated: slices.Min(splits),
	}[strategy]
}

// enumerate plays a row on every way to deal the times to its workers.
func enumerate(times []Seconds, c Case, row Row) Figures {
	var outcomes []float64
	for _, deal := range combin.Cartesian(slices.Repeat([]int{len(times)}, row.Workers)) {
		workers := make([]float64, len(deal))
		for i, drawn := range deal {
			workers[i] = float64(times[drawn])
		}
		outcomes = append(outcomes, play(row.Strategy, row.Partitioning, c, workers))
	}
	slices.Sort(outcomes)
	q := func(p float64) Seconds { return Seconds(stat.Quantile(p, stat.Empirical, outcomes, nil)) }
	return Figures{Seconds(stat.Mean(outcomes, nil)), q(0), q(0.25), q(0.5), q(0.75), q(1)}
}

func TestFiguresAgreeWithEnumeration(t *testing.T) {
	property(t, func(t *rapid.T) {
		n, c := rapid.SampledFrom([]int{4, 9, 5, 2, 3, 1, 8}).Draw(t, "workers"), rapid.SampledFrom(cases).Draw(t, "case")
		times := drawTimes(t, min(8, int(math.Pow(1100, 1/float64(n)))))
		for _, row := range New(sampleOf(times...), c, []int{n}).rows {
			if want := enumerate(times, c, row); !slices.EqualFunc(row.list(), want.list(), near) {
				t.Fatalf("got %+v, want %+v", row, want)
			}
		}
	})
}

func TestCensoredFiguresAreLowerBounds(t *testing.T) {
	property(t, func(t *rapid.T) {
		times := drawTimes(t, 20)
		limit := rapid.SampledFrom(times).Draw(t, "limit") * 0.9
		var runs []Run
		for _, time := range times {
			runs = append(runs, Run{min(time, limit), time > limit})
		}
		censored, err := newSample(runs)
		if err != nil {
			t.Fatal(err)
		}
		workers, c := []int{rapid.IntRange(1, 2000).Draw(t, "workers")}, rapid.SampledFrom(cases).Draw(t, "case")
		truth := New(sampleOf(times...), c, workers).rows
		for i, row := range New(censored, c, workers).rows {
			if !row.LowerBound || truth[i].LowerBound || !slices.EqualFunc(row.list(), truth[i].list(), atMost) {
				t.Fatalf("%+v is no lower bound of %+v", row, truth[i])
			}
		}
	})
}

func BenchmarkForecastFrom100000Times(b *testing.B) {
	var text strings.Builder
	random := rand.New(rand.NewPCG(1, 2))
	for range 100_000 {
		fmt.Fprintln(&text, Run{Time: Seconds(math.Exp(2 * random.NormFloat64()))})
	}
	for name, write := range map[string]func(*Forecast, io.Writer) error{
		"table": (*Forecast).WriteTable,
		"html":  func(f *Forecast, w io.Writer) error { return f.WriteHTML(w, "times") },
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				sample, err := Read(strings.NewReader(text.String()), "times")
				if err == nil {
					err = write(New(sample, Unsat, []int{8, 64, 1024}), io.Discard)
				}
				if err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
