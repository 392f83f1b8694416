package master

import (
	"math"
	"slices"

	"github.com/magpie-sat/magpie/actors/internal/actor"
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/cnf/scatter"
	"github.com/magpie-sat/magpie/internal/ledger"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/messages"
)

// The client is shown only the top of the tree: so many splits, of cubes up to this length.
const (
	outlineSplits = 1024
	outlineDepth  = 32
)

// cubeTree is what is known about the search: which cubes are refuted, and what the invented
// variables in them stand for.
type cubeTree struct {
	config      *runconfig.Config
	proof       *prover
	ledger      ledger.Ledger
	definitions []cnf.Cube
	reissued    int64 // counts the cubes that went out again after a loss
}

// newCubeTree starts from the config's checkpoint, if there is one.
func newCubeTree(config *runconfig.Config, proof *prover) *cubeTree {
	t := &cubeTree{config: config, proof: proof}
	if proof.recorder != nil {
		t.ledger.Proof = proof.recorder
	}
	if saved := config.Resume; saved != nil {
		t.definitions = actor.UnpackCubes(saved.Definitions)
		for _, cube := range saved.Refuted {
			t.ledger.Close(cube.Literals)
		}
	}
	return t
}

// record enters a report's refutations in the ledger. Each is a fact, however late it comes and
// whatever became of its worker. If any cube of the report is malformed, it enters none.
// It also reports false if the proof lacks one, which the worker must then repeat.
func (t *cubeTree) record(report *messages.Report) (recorded bool) {
	cubes := slices.Concat(report.Refuted, report.Holding, report.Branches)
	if report.Scattering != nil {
		cubes = append(cubes, report.Scattering.Conjunctions...)
	}
	if !t.config.WellFormed(cubes, len(t.definitions)) {
		t.config.Log.WithField("worker", report.From.Worker).Warn("a malformed report was dropped")
		return false
	}
	recorded = true
	for _, cube := range report.Refuted {
		closed := t.close(cube.Literals)
		recorded = recorded && closed
	}
	if len(report.Refuted) > 0 && t.proof.refuted() {
		recorded = t.close(nil)
	}
	return recorded
}

// close reports false if the proof lacks the cube's lemma.
func (t *cubeTree) close(cube cnf.Cube) bool {
	if t.ledger.Closed(cube) {
		return true
	}
	borrowed := t.proof.borrow(cube)
	if borrowed {
		t.ledger.Close(cube)
		t.proof.giveBack(cube)
	}
	return borrowed
}

// nextInvented returns the variable that the next definition will get.
func (t *cubeTree) nextInvented() cnf.Var { return cnf.FirstInvented + cnf.Var(len(t.definitions)) }

// scatter returns the parts of a scattering. It invents a variable for each conjunction, if the proof allows that.
func (t *cubeTree) scatter(conjunctions []cnf.Cube) []cnf.Cube {
	if !t.proof.allowsDefinitions() {
		return scatter.PlainCubes(conjunctions)
	}
	parts := scatter.Cubes(t.nextInvented(), len(conjunctions)+1)
	for _, conjunction := range conjunctions {
		t.proof.define(conjunction.Defining(t.nextInvented().Pos()))
		t.definitions = append(t.definitions, conjunction)
	}
	return parts
}

// reissue returns what is open of some lost cubes, less the pieces of them that workers hold.
func (t *cubeTree) reissue(lost []cnf.Cube, workers []*member) (open []cnf.Cube) {
	for _, cube := range lost {
		var held []cnf.Cube
		for _, w := range workers {
			// A cube that is no longer than the lost one is no piece of it. It may seem to cover
			// the lost one, but only because it was reported before that was split off.
			held = append(held, slices.DeleteFunc(slices.Clone(w.cubes()), func(c cnf.Cube) bool { return len(c) <= len(cube) })...)
		}
		open = append(open, t.ledger.Open(cube, held)...)
	}
	t.reissued += int64(len(open))
	return open
}

// outline returns the top of the tree, with the places at which the workers are.
func (t *cubeTree) outline(workers []*member) messages.Region {
	var held []cnf.Cube
	for _, w := range workers {
		for _, cube := range w.holding {
			held = append(held, cube[:min(len(cube), outlineDepth)])
		}
	}
	return packRegion(t.ledger.Outline(held, outlineSplits, t.shareWhereTrue))
}

// shareWhereTrue returns the share of all assignments in which v is true. For an invented
// variable that is an estimate, which treats the conjunctions of a scattering as independent.
func (t *cubeTree) shareWhereTrue(v cnf.Var) float64 {
	if v < cnf.FirstInvented {
		return 0.5
	}
	return math.Ldexp(1, -len(t.definitions[v-cnf.FirstInvented]))
}

func packRegion(r ledger.Region) messages.Region {
	packed := messages.Region{Share: r.Share, Refuted: r.Refuted, Held: r.Held}
	for _, half := range r.Halves {
		packed.Halves = append(packed.Halves, packRegion(half))
	}
	return packed
}
