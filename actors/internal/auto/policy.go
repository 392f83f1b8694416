// Package auto is the logic of the strategy auto, which divides the workers' time between three
// methods: CDCL on the whole formula, look-ahead on cubes, and local search.
//
// It holds no actor. The master gives a Policy the progress of each method, and gets each
// method's share of the workers back. A worker runs a Mixer, which is an engine that gives
// the methods turns by those shares, and measures their progress.
package auto

import (
	"fmt"
	"math"
	"strings"

	"github.com/magpie-sat/magpie/internal/cnf/shape"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/messages"
)

// Amounts of work are in ticks. A second is about 100 million.
const (
	// On a structured formula, each worker runs CDCL for this long before another method is tried.
	headStart = 40e6
	// A method is on trial until it has had both trialTicks and trialShare of all work so far.
	trialTicks = 4e6
	trialShare = 0.02

	// These are thresholds for remainingWork. Below them, the cubes get nearly all workers,
	// most of the spare ones, or a few. Above the last, they are all but given up.
	aboutToEnd  = 0.1
	nearEnd     = 2
	withinReach = 30
	beyondHope  = 1e4
	// While the formula shrinks, the end must be so many times as near.
	shrinkingOdds = 4.0
	// The last cubes take longer than their size suggests, so at least this share counts as open.
	leastOpen = 0.02

	// Local search is worth more time while it leaves at most nearModel clauses false, until it
	// has run walkPatience times as long as it took to get there.
	nearModel    = 5
	walkPatience = 8
	// After that, only luck is missing or there is no model. It then keeps this share of all work.
	luckShare = 0.08

	// Where the simplifier has left at most one variable in so many, the rest were gates. Local search finds no
	// model of a circuit, unless so few variables are left that little of it remains.
	gatesPerVariable = 3
	circuitVariables = 1000

	// From this many workers on, one can be spared for a trial of hybrid.
	manyWorkers = 8
)

// Policy divides the workers between the methods, by the formula's shape and by what each
// method has achieved so far. CDCL gives little sign of how far it has come, so it is the
// default, and the others must show progress to get time.
type Policy struct {
	shape   shape.Shape
	circuit bool
	// scale multiplies all ticks. It is 1, unless a test has shortened the slices.
	scale                    float64
	learning, cubes, walking float64 // the ticks that each method has had

	open float64 // the share of all assignments that is not refuted
	// These two periods cover the latter half of the cubes' time, or a little more. The pace
	// of the cubes is measured over them, because their early pace says little.
	earlier, recent period

	variables shrinking

	hybrid bool // the hybrid engine has replaced the look-ahead, for the rest of the run

	unsatisfied int64   // the fewest clauses that local search has left false
	improvedAt  float64 // the ticks that it had had by then
}

// period is some ticks of work on cubes, and the share of all assignments that they refuted.
type period struct{ ticks, covered float64 }

// Shares says how many workers each method gets, in fractions too. CDCL gets the rest.
type Shares struct {
	Cubes, Walking float64
	// Hybrid has CDCL conquer the cubes, instead of the look-ahead alone.
	Hybrid bool
	reason string
}

// NewPolicy returns the policy for a run, of whose assignments the given share is not refuted yet.
func NewPolicy(config *runconfig.Config, open float64) *Policy {
	scale := float64(runconfig.DefaultSlice) / float64(config.SliceTicks())
	left := config.Formula.Vars()
	circuit := config.Reduction != nil && left > circuitVariables && config.Reduction.Original.Vars() >= gatesPerVariable*left
	return &Policy{shape: shape.Of(config.Formula), circuit: circuit, scale: scale, open: open}
}

// Observe takes in what one worker has done since its previous report of progress.
func (p *Policy) Observe(r *messages.MethodProgress) {
	p.learning += p.scale * float64(max(r.Learning, 0))
	p.cubes += p.scale * float64(max(r.Cubes, 0))
	p.walking += p.scale * float64(max(r.Walking, 0))
	if r.Cubes > 0 && r.Covered >= 0 && r.Covered <= 1 {
		if p.recent.ticks > p.cubes/3 {
			p.earlier, p.recent = p.recent, period{}
		}
		p.recent = period{p.recent.ticks + p.scale*float64(r.Cubes), p.recent.covered + r.Covered}
		p.open = max(p.open-r.Covered, 0)
	}
	if r.Unsatisfied > 0 && (p.unsatisfied == 0 || r.Unsatisfied < p.unsatisfied) {
		p.unsatisfied, p.improvedAt = r.Unsatisfied, p.walking
	}
}

// ObserveVariables takes in how many variables a worker has left.
func (p *Policy) ObserveVariables(left int64) { p.variables.observe(left, p.learning) }

func (p *Policy) spent() float64 { return p.learning + p.cubes + p.walking }

// remainingWork estimates, in the manner of Knuth, the work that the open cubes would take at
// their present pace. The result is a multiple of all work so far.
func (p *Policy) remainingWork() float64 {
	// The easy cubes close first, so a pace that has dropped is the one to believe.
	pace := (p.earlier.covered + p.recent.covered) / (p.earlier.ticks + p.recent.ticks)
	if p.recent.ticks > p.earlier.ticks/4 {
		pace = min(pace, p.recent.covered/p.recent.ticks)
	}
	if !(pace > 0) {
		return math.Inf(1)
	}
	return max(p.open, leastOpen) / pace / p.spent()
}

// Divide returns the shares for the given number of workers.
func (p *Policy) Divide(workers int) Shares {
	n := float64(workers)
	switch {
	case p.shape.Random:
		return p.divideRandom(n)
	case !p.shape.Small:
		return Shares{reason: "the formula is large and structured"}
	case workers >= manyWorkers && (p.hybrid || p.cubes > trialTicks && p.remainingWork() > withinReach):
		p.hybrid = true
		return p.divideMany(n)
	case p.learning < headStart*n:
		return Shares{reason: "the formula is structured"}
	default:
		return p.divideSmall(n)
	}
}

func (p *Policy) divideRandom(n float64) Shares {
	// CDCL is far slower on random formulas. Among many workers it still keeps one, in case the
	// formula only looks random.
	if n >= manyWorkers {
		n--
	}
	switch need := p.remainingWork(); {
	case !p.shape.Small || p.cubes > trialTicks && need > beyondHope:
		return Shares{Walking: n * 7 / 8, Cubes: n / 16, reason: "the formula looks random, and is too hard for look-ahead"}
	case p.spent() > headStart/8 && need < withinReach:
		return Shares{Walking: n / 4, Cubes: n * 3 / 4, reason: "the formula looks random, and the end of the cubes is in reach"}
	default:
		return Shares{Walking: n / 2, Cubes: n / 2, reason: "the formula looks random"}
	}
}

// divideMany keeps one worker on the cubes while their trial lasts. Sharing still gains with 64
// workers, so the cubes get more only by their progress.
func (p *Policy) divideMany(n float64) Shares {
	switch {
	case p.remainingWork() < withinReach:
		return Shares{Cubes: math.Floor(n / 2), Hybrid: true, reason: "the end of the cubes is in reach"}
	case p.cubes < 2*trialShare*p.spent(): // The look-ahead has had its share before.
		return Shares{Cubes: 1, Hybrid: true, reason: "hybrid cubes are on trial"}
	default:
		return Shares{Hybrid: true, reason: "cubes do not pay"}
	}
}

func (p *Policy) divideSmall(n float64) (result Shares) {
	var reasons []string
	// The first worker stays with CDCL, unless the cubes are about to end.
	spare := max(n-1, n/2)
	switch need := p.remainingWork(); {
	case p.cubes < max(trialTicks, trialShare*p.spent()):
		result.Cubes, reasons = min(spare, 1)/4, append(reasons, "look-ahead is on trial")
	case need < aboutToEnd:
		result.Cubes, reasons = n*7/8, append(reasons, "the cubes are about to end")
	case need > nearEnd/shrinkingOdds && p.variables.fast():
		reasons = append(reasons, "the formula shrinks under CDCL")
	case need < nearEnd:
		result.Cubes, reasons = spare*3/4, append(reasons, "the end of the cubes is near")
	case need < withinReach:
		result.Cubes, reasons = n/8, append(reasons, "the end of the cubes is in reach")
	default:
		reasons = append(reasons, "look-ahead does not pay")
	}
	switch room := max(spare-result.Cubes, 0); {
	case p.circuit:
		reasons = append(reasons, "local search does not suit a circuit")
	case p.walking < max(trialTicks, trialShare*p.spent()):
		result.Walking, reasons = min(room, min(spare, 1)/4), append(reasons, "local search is on trial")
	case p.unsatisfied <= nearModel && p.walking < walkPatience*p.improvedAt:
		result.Walking, reasons = room/3, append(reasons, "local search is near a model")
	case p.unsatisfied <= nearModel && p.walking < luckShare*p.spent() && !p.variables.fast():
		result.Walking, reasons = min(room, n/8), append(reasons, "local search is near a model")
	default:
		reasons = append(reasons, "local search does not pay")
	}
	result.reason = strings.Join(reasons, ", and ")
	return result
}

// Describe returns the shares and their reason as a sentence for the user.
func (s Shares) Describe(workers int) string {
	cubeEngine := "dpll"
	if s.Hybrid {
		cubeEngine = "hybrid"
	}
	return fmt.Sprintf("auto: %.3g workers for cdcl, %.3g for %s, %.3g for walk: %s",
		float64(workers)-s.Cubes-s.Walking, s.Cubes, cubeEngine, s.Walking, s.reason)
}
