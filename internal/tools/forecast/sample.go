// Package forecast predicts the run time of parallel strategies from a sample of
// sequential run times, by the model of Hyvärinen, Junttila and Niemelä,
// "Partitioning Search Spaces of a Randomized Search".
//
// Each worker's time is taken to be an independent draw from the sample. A strategy
// waits for the first or the last of several draws, so its distribution follows from
// the sample's in closed form.
package forecast

import (
	"errors"
	"math"
	"slices"
	"strconv"
)

// Seconds is a run time. Unlike a time.Duration, it can be divided a million ways.
type Seconds float64

// String gives four significant digits, or all whole seconds if those are more.
func (s Seconds) String() string {
	if s >= 1000 {
		return strconv.FormatFloat(math.Round(float64(s)), 'f', 0, 64)
	}
	return strconv.FormatFloat(float64(s), 'g', 4, 64)
}

// censorMark precedes the time of a run that hit its limit.
const censorMark = ">"

// Run is one line of a sample.
type Run struct {
	Time Seconds
	// Censored says that the run was stopped at Time, and would have taken longer.
	Censored bool
}

// String returns the run as [Read] takes it.
func (r Run) String() string {
	text := strconv.FormatFloat(float64(r.Time), 'f', -1, 64)
	if r.Censored {
		return censorMark + text
	}
	return text
}

// Sample is the empirical distribution of some runs. A censored run counts as if it
// had ended at its limit. No strategy gets faster when a run gets slower, so every
// figure is then a lower bound.
type Sample struct {
	steps          []step // by rising time
	runs, censored int
}

// step is a time that occurs in the sample, and the chance that a run has ended by then.
type step struct {
	time  Seconds
	ended chance
}

var errNoRuns = errors.New("there are no times; give one a line, in seconds, as 'magpie sample' prints them")

func newSample(runs []Run) (*Sample, error) {
	if len(runs) == 0 {
		return nil, errNoRuns
	}
	s := &Sample{runs: len(runs)}
	times := make([]Seconds, len(runs))
	for i, run := range runs {
		times[i] = run.Time
		if run.Censored {
			s.censored++
		}
	}
	slices.Sort(times)
	for i, time := range times {
		if ended := i + 1; ended == len(times) || times[ended] != time {
			s.steps = append(s.steps, step{time, share(ended, len(times))})
		}
	}
	return s, nil
}

func (s *Sample) shortest() Seconds { return s.steps[0].time }
func (s *Sample) longest() Seconds  { return s.steps[len(s.steps)-1].time }
