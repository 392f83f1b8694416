package forecast

import "sort"

const (
	// rounding is the relative error below which two results count as equal.
	rounding = 1e-12
	// negligible is a share of a sum that a float64 cannot hold.
	negligible = 1e-17
)

// Figures describe the distribution of a run time. A quartile is the
// shortest time by which that share of the runs has ended.
type Figures struct {
	Expected Seconds `json:"expected"`
	Min      Seconds `json:"min"`
	Q1       Seconds `json:"q1"`
	Median   Seconds `json:"median"`
	Q3       Seconds `json:"q3"`
	Max      Seconds `json:"max"`
}

func (f Figures) list() []Seconds { return []Seconds{f.Expected, f.Min, f.Q1, f.Median, f.Q3, f.Max} }

func (f Figures) dividedBy(n int) Figures {
	d := Seconds(n)
	return Figures{f.Expected / d, f.Min / d, f.Q1 / d, f.Median / d, f.Q3 / d, f.Max / d}
}

// figures computes the run time of a layout, if each part is as hard as the whole formula.
func (s *Sample) figures(l layout, c Case) Figures {
	answered := func(i int) chance { return l.answered(c, s.steps[i].ended) }
	quantile := func(p float64) Seconds {
		return s.steps[sort.Search(len(s.steps), func(i int) bool { return answered(i).yes >= p*(1-rounding) })].time
	}
	// The expected time is the integral over time of the chance that there is no answer yet. With
	// many workers that chance is 1 for many of the first steps, or negligible for many of the
	// last, so both stretches are skipped.
	first := sort.Search(len(s.steps), func(i int) bool { return answered(i).no < 1 })
	expected := s.steps[first].time
	for i := first; i+1 < len(s.steps); i++ {
		open, now := Seconds(answered(i).no), s.steps[i].time
		if open*(s.longest()-now) < negligible*expected {
			break
		}
		expected += open * (s.steps[i+1].time - now)
	}
	return Figures{min(expected, s.longest()), s.shortest(), quantile(0.25), quantile(0.5), quantile(0.75), s.longest()}
}
