package actors

import (
	"fmt"
	"math"
	"strings"

	"github.com/magpie-sat/magpie/internal/cnf/shape"
	"github.com/magpie-sat/magpie/messages"
)

// advisor divides the workers between the methods, by the formula's shape and by what
// each method has achieved so far. CDCL gives no sign of how far it has come, so it is
// the default, and the others must earn their time.
type advisor struct {
	shape shape.Shape
	// scale is 1, unless tests have shortened the slices, and with them all else.
	scale                    float64
	learning, cubes, walking float64 // ticks

	open float64 // the share of all assignments that is not refuted
	// The pace of the cubes is that of the latter half of their time, or a little more.
	earlier, recent stretch

	hybrid bool // has taken over from the look-ahead, for good

	unsatisfied int64
	improvedAt  float64 // the walk's ticks
}

type stretch struct{ ticks, covered float64 }

// advice counts workers. CDCL gets the rest.
type advice struct {
	cubes, walking float64
	hybrid         bool
	reason         string
}

func (a *advisor) observe(r *messages.Reading) {
	a.learning += a.scale * float64(max(r.Learning, 0))
	a.cubes += a.scale * float64(max(r.Cubes, 0))
	a.walking += a.scale * float64(max(r.Walking, 0))
	if r.Cubes > 0 && r.Covered >= 0 && r.Covered <= 1 {
		if a.recent.ticks > a.cubes/3 {
			a.earlier, a.recent = a.recent, stretch{}
		}
		a.recent = stretch{a.recent.ticks + a.scale*float64(r.Cubes), a.recent.covered + r.Covered}
		a.open = max(a.open-r.Covered, 0)
	}
	if r.Unsatisfied > 0 && (a.unsatisfied == 0 || r.Unsatisfied < a.unsatisfied) {
		a.unsatisfied, a.improvedAt = r.Unsatisfied, a.walking
	}
}

func (a *advisor) spent() float64 { return a.learning + a.cubes + a.walking }

// cubesNeed returns how many times the work so far the cubes would take at their pace (Knuth).
func (a *advisor) cubesNeed() float64 {
	// The easy cubes close first, so a pace that has dropped is the one to believe.
	pace := (a.earlier.covered + a.recent.covered) / (a.earlier.ticks + a.recent.ticks)
	if a.recent.ticks > a.earlier.ticks/4 {
		pace = min(pace, a.recent.covered/a.recent.ticks)
	}
	if !(pace > 0) {
		return math.Inf(1)
	}
	return max(a.open, leastOpen) / pace / a.spent()
}

func (a *advisor) advise(workers int) advice {
	n := float64(workers)
	switch {
	case a.shape.Random:
		return a.adviseRandom(n)
	case workers >= manyWorkers && (a.hybrid || !a.shape.Small || a.cubes > trialTicks && a.cubesNeed() > withinReach):
		a.hybrid = true
		return a.adviseMany(n)
	case !a.shape.Small:
		return advice{reason: "the formula is large and structured"}
	case a.learning < headStart*n:
		return advice{reason: "the formula is structured"}
	default:
		return a.adviseSmall(n)
	}
}

func (a *advisor) adviseRandom(n float64) advice {
	// CDCL is far behind on these, but with many workers it is cheap insurance.
	if n >= manyWorkers {
		n--
	}
	switch need := a.cubesNeed(); {
	case !a.shape.Small || a.cubes > trialTicks && need > beyondHope:
		return advice{walking: n * 7 / 8, cubes: n / 16, reason: "the formula looks random, and is too hard for look-ahead"}
	case a.spent() > headStart/8 && need < withinReach:
		return advice{walking: n / 4, cubes: n * 3 / 4, reason: "the formula looks random, and the end of the cubes is in reach"}
	default:
		return advice{walking: n / 2, cubes: n / 2, reason: "the formula looks random"}
	}
}

func (a *advisor) adviseMany(n float64) advice {
	if a.cubesNeed() < withinReach {
		return advice{cubes: math.Floor(n / 2), hybrid: true, reason: "the end of the cubes is in reach"}
	}
	return advice{cubes: math.Floor(n / 8), hybrid: true, reason: "there are workers to spare for cubes"}
}

func (a *advisor) adviseSmall(n float64) (result advice) {
	var reasons []string
	// The first worker stays with CDCL, unless the cubes are about to end.
	spare := max(n-1, n/2)
	switch need := a.cubesNeed(); {
	case a.cubes < max(trialTicks, trialShare*a.spent()):
		result.cubes, reasons = min(spare, 1)/4, append(reasons, "look-ahead is on trial")
	case need < aboutToEnd:
		result.cubes, reasons = n*7/8, append(reasons, "the cubes are about to end")
	case need < nearEnd:
		result.cubes, reasons = spare*3/4, append(reasons, "the end of the cubes is near")
	case need < withinReach:
		result.cubes, reasons = n/8, append(reasons, "the end of the cubes is in reach")
	default:
		reasons = append(reasons, "look-ahead does not pay")
	}
	switch room := max(spare-result.cubes, 0); {
	case a.walking < max(trialTicks, trialShare*a.spent()):
		result.walking, reasons = min(room, min(spare, 1)/4), append(reasons, "local search is on trial")
	case a.unsatisfied <= nearModel && a.walking < walkPatience*a.improvedAt:
		result.walking, reasons = room/3, append(reasons, "local search is near a model")
	default:
		reasons = append(reasons, "local search does not pay")
	}
	result.reason = strings.Join(reasons, ", and ")
	return result
}

func (a advice) describe(workers int) string {
	cuber := "dpll"
	if a.hybrid {
		cuber = "hybrid"
	}
	return fmt.Sprintf("auto: %.3g workers for cdcl, %.3g for %s, %.3g for walk: %s",
		float64(workers)-a.cubes-a.walking, a.cubes, cuber, a.walking, a.reason)
}
