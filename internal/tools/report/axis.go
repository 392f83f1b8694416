package report

import (
	"math"
	"slices"
	"strconv"
)

// Axis is one direction of a plot. A linear one includes zero.
type Axis struct {
	Label string
	Log   bool      // values of zero or less are then drawn on the edge
	Whole bool      // it counts things, so ticks fall on whole numbers
	Ticks []float64 // ascending; nil for round numbers
}

// scale is an axis that has been fitted to its values.
type scale struct {
	log       bool
	low, high float64
	ticks     []float64
}

const mostTicks = 8

func (a Axis) fit(values []float64) scale {
	values = slices.Concat(values, a.Ticks)
	var s scale
	if a.Log {
		s = logScale(values)
	} else {
		s = linearScale(values, a.Whole)
	}
	if a.Ticks != nil {
		s.ticks = a.Ticks
	} else if a.Whole {
		s.ticks = slices.DeleteFunc(s.ticks, func(tick float64) bool { return tick != math.Round(tick) })
	}
	return s
}

func linearScale(values []float64, whole bool) scale {
	values = append(values, 0)
	low, high := slices.Min(values), slices.Max(values)
	if low == high {
		high = 1
	}
	least := (high - low) / mostTicks
	if whole {
		least = max(least, 1)
	}
	step := math.Pow(10, math.Floor(math.Log10(least)))
	for _, factor := range []float64{1, 2, 5, 10} {
		if step*factor >= least {
			step *= factor
			break
		}
	}
	s := scale{low: low, high: high + (high-low)/30}
	for i := math.Ceil(low / step); i*step <= s.high && len(s.ticks) <= mostTicks+1; i++ {
		s.ticks = append(s.ticks, i*step)
	}
	return s
}

func logScale(values []float64) scale {
	all := len(values)
	values = slices.DeleteFunc(values, func(v float64) bool { return v <= 0 })
	if len(values) == 0 {
		values = append(values, 1)
	}
	low, high := slices.Min(values), slices.Max(values)
	if len(values) < all {
		low /= 3 // Values drawn on the edge must not look like the least positive one.
	}
	// A range of at least 1 to 5 always holds two ticks.
	margin := max(math.Pow(high/low, 0.04), math.Sqrt(5*low/high))
	s := scale{log: true, low: low / margin, high: min(high*margin, math.MaxFloat64)}
	first, last := int(math.Floor(math.Log10(max(s.low, 1e-300)))), int(math.Floor(math.Log10(s.high)))
	factors := []float64{1}
	if s.high/s.low < 1000 {
		factors = []float64{1, 2, 5}
	}
	for power := first; power <= last; power += 1 + (last-first)/(mostTicks+1) {
		for _, factor := range factors {
			if tick := factor * math.Pow10(power); s.low <= tick && tick <= s.high {
				s.ticks = append(s.ticks, tick)
			}
		}
	}
	return s
}

// share tells how far along the scale a value lies, from 0 to 1.
func (s scale) share(v float64) float64 {
	v = min(max(v, s.low), s.high)
	if s.log {
		return (math.Log(v) - math.Log(s.low)) / (math.Log(s.high) - math.Log(s.low))
	}
	return (v - s.low) / (s.high - s.low)
}

func tickLabel(v float64) string {
	suffix := ""
	switch {
	case v >= 1e12:
	case v >= 1e9:
		v, suffix = v/1e9, "G"
	case v >= 1e6:
		v, suffix = v/1e6, "M"
	case v >= 1e4:
		v, suffix = v/1e3, "k"
	}
	return strconv.FormatFloat(v, 'g', 6, 64) + suffix
}
