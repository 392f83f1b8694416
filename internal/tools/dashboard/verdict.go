package dashboard

import (
	"math"
	"slices"
	"time"

	"github.com/magpie-sat/magpie"
)

// stage says what the run is at. Once it has ended, that is its answer.
type stage string

const (
	reading    stage = "reading"
	standingBy stage = "standing by"
	preparing  stage = "preparing"
	waiting    stage = "waiting for nodes"
	solving    stage = "solving"
	finishing  stage = "finishing"
)

func (b *Board) stage() stage {
	switch {
	case b.answer != "":
		return stage(b.answer)
	case b.holder != "":
		return standingBy
	case len(b.recent) == 0 && !b.read:
		return reading
	case b.refuted():
		return finishing
	case slices.ContainsFunc(b.latest.Workers, func(w magpie.WorkerStats) bool { return !w.Gone }):
		return solving
	case len(b.latest.Pool) > 0 || len(b.latest.Workers) > 0:
		return waiting
	default:
		return preparing
	}
}

// pace answers whether a search is getting anywhere.
type pace string

const (
	tooEarly pace = "early"
	gaining  pace = "gaining"
	creeping pace = "creeping"
	level    pace = "level"
	silent   pace = "silent"
)

const (
	// A search is judged by the last quarter of its time, so that the span suits seconds and days alike.
	judgedShare  = 0.25
	shortestSpan = 10 * time.Second
	// With less than this to go by, a lack of gains means nothing.
	earliestVerdict = 5 * time.Second
	// clearGain is the share of the variables left, or of the open assignments, that must go in that span.
	clearGain = 0.01
	// cubesGain is the share of the open assignments that shows more than a lucky trial of the cubes.
	cubesGain = 0.05
	// shownStep is the least change of the share refuted that the page's digits show.
	shownStep = 1e-4
	// silentAfter is when reports, which come each second, are overdue.
	silentAfter = 10 * time.Second
)

// verdict compares the present with an earlier point of the search.
type verdict struct {
	Pace pace  `json:"pace"`
	Then point `json:"then"`
	// Shrank and Refuted say which of the two signs of progress have moved since then.
	Shrank  bool `json:"shrank"`
	Refuted bool `json:"refuted"`
}

// spanStart returns the point from which the search is judged.
func (b *Board) spanStart() point {
	if len(b.history.points) == 0 {
		return b.present()
	}
	now := b.latest.at.Seconds()
	return b.history.at(now - max(judgedShare*(now-b.history.points[0].Seconds), shortestSpan.Seconds()))
}

func (b *Board) verdict() verdict {
	then, now := b.spanStart(), b.present()
	v := verdict{Then: then, Shrank: now.Variables < then.Variables, Refuted: b.showCubes && shown(now.Refuted) > shown(then.Refuted)}
	switch {
	case b.clock()-b.latest.at > silentAfter:
		v.Pace = silent
	case v.Shrank && float64(then.Variables-now.Variables) >= clearGain*float64(then.Variables),
		v.Refuted && now.Refuted-then.Refuted >= clearGain*(1-then.Refuted):
		v.Pace = gaining
	case now.Seconds-then.Seconds < earliestVerdict.Seconds():
		v.Pace = tooEarly
	case v.Shrank || v.Refuted:
		v.Pace = creeping
	default:
		v.Pace = level
	}
	return v
}

func shown(refuted float64) float64 { return math.Floor(refuted / shownStep) }

// cubesMatter reports whether the cubes tell how the search is doing. Until some have closed they
// only look stuck. The strategy auto tries them on most formulas, and then leaves them lying while
// CDCL does the work.
func (b *Board) cubesMatter() bool {
	search := b.latest.Search
	if shown(search.Refuted) == 0 {
		return false
	}
	if b.run.Strategy != magpie.StrategyAuto {
		return true
	}
	onCubes := slices.ContainsFunc(b.latest.Workers, func(w magpie.WorkerStats) bool {
		return !w.Gone && (w.Engine == magpie.EngineDPLL || w.Engine == magpie.EngineHybrid)
	})
	then := b.spanStart().Refuted
	return onCubes || search.Refuted-then >= cubesGain*(1-then)
}
