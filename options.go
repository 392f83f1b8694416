package magpie

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/sirupsen/logrus"

	"github.com/magpie-sat/magpie/internal/cores"
)

const (
	// MaxWorkers is the most workers that one process runs.
	MaxWorkers = 1024
	// DefaultScatterTime applies where Options.ScatterTime is 0.
	DefaultScatterTime = time.Second
	// DefaultCheckpointEvery applies where Options.CheckpointEvery is 0.
	DefaultCheckpointEvery = time.Minute
)

// Options set up a run. The zero value solves on every core, without limits.
type Options struct {
	// Workers is the number of engines, or 0 for one on each usable core.
	Workers int
	// CoordinateOnly leaves all work to the nodes of the Cluster.
	CoordinateOnly bool
	// Cluster, if set, lets the nodes of other hosts take part.
	Cluster  *Cluster
	Strategy Strategy
	Engine   Engine
	// Command, if set, is another solver that serves as the engine. It gets the
	// name of a DIMACS file as one more argument.
	Command []string
	// Seed decides the search. One worker and one seed always give the same one.
	Seed uint64
	// NoShare keeps workers from exchanging learned clauses.
	NoShare bool
	// NoSimplify gives the workers the formula as it is. They still simplify their own copies.
	NoSimplify bool
	// ScatterTime is how long the search runs before Partition, Safe and Repeated split it.
	ScatterTime time.Duration
	// BranchDepth fixes the length of Hybrid's cubes. With 0 it adapts.
	BranchDepth int
	// RandomVictims makes Steal rob any worker, instead of one with much work.
	RandomVictims bool
	// Conflicts limits the total over all workers, unless it is 0.
	Conflicts int64
	// Memory, unless it is 0, limits the bytes that the whole process holds. Near it, the
	// run forgets clauses, then stops workers, and at last ends with an error.
	Memory int64
	// Checkpoint, if set, is a directory to save progress in, and to resume from.
	Checkpoint      string
	CheckpointEvery time.Duration
	// Resuming, if set, is called before a search that starts from a checkpoint.
	Resuming func()
	// Proof, if set, gets a DRAT proof. After a resume it gets the whole
	// proof again, so the Checkpoint must have been made with one.
	Proof io.Writer
	// TextProof spells the proof in text instead of binary.
	TextProof bool
	// Logger, if set, hears of failed workers, lost nodes and checkpoints.
	Logger *logrus.Logger
	// Progress, if set, is called about once a second on the goroutine of Solve.
	Progress func([]WorkerStats)

	// Explain, if set, is told on the goroutine of Solve what the run has chosen, and why.
	Explain func(string)

	// eager has tests simplify all the time, in slices so short that every phase is interrupted.
	eager bool
}

// Resolve returns the options with every default and automatic choice made, as
// Solve would run them, or says why it would refuse them.
func (o Options) Resolve() (Options, error) {
	o.Strategy, o.Engine = o.choices()
	err := cmp.Or(o.checkRanges(), o.checkEngine(), o.checkCluster())
	o.Workers = cmp.Or(o.Workers, min(cores.Usable(), MaxWorkers))
	if o.CoordinateOnly {
		o.Workers = 0
	}
	o.CheckpointEvery = cmp.Or(o.CheckpointEvery, DefaultCheckpointEvery)
	o.Logger = cmp.Or(o.Logger, silentLogger())
	o.ScatterTime = cmp.Or(o.ScatterTime, DefaultScatterTime)
	return o, err
}

// choices leaves the strategy and the engine both automatic, or neither.
func (o Options) choices() (Strategy, Engine) {
	strategy, engine := cmp.Or(o.Strategy, AutoStrategy), cmp.Or(o.Engine, AutoEngine)
	if engine == AutoEngine && len(o.Command) > 0 {
		engine = External
	}
	_, known := strategies[strategy]
	switch {
	case engine == Walk && known: // It can neither split a cube nor close one.
		return Portfolio, Walk
	case strategy != AutoStrategy && engine == AutoEngine:
		return strategy, CDCL
	case strategy != AutoStrategy || engine == AutoEngine:
		return strategy, engine
	case engine == DPLL || engine == Hybrid:
		return Steal, engine
	default:
		return Portfolio, engine
	}
}

func (o Options) checkRanges() error {
	_, known := strategies[o.Strategy]
	switch {
	case !known:
		return fmt.Errorf("there is no strategy %q", o.Strategy)
	case !slices.Contains([]Engine{AutoEngine, CDCL, DPLL, Hybrid, Walk, External}, o.Engine):
		return fmt.Errorf("there is no engine %q", o.Engine)
	case o.Workers < 0 || o.Workers > MaxWorkers:
		return fmt.Errorf("cannot run %d workers: the range is 1 to %d", o.Workers, MaxWorkers)
	case o.Conflicts < 0:
		return fmt.Errorf("the limit of %d conflicts is negative", o.Conflicts)
	case o.ScatterTime < 0:
		return fmt.Errorf("the scatter time of %v is negative", o.ScatterTime)
	case o.Memory < 0 || o.CheckpointEvery < 0:
		return errors.New("the limit on memory, or the time between checkpoints, is negative")
	case o.BranchDepth < 0:
		return fmt.Errorf("the branch depth of %d is negative; give a length, or 0 for one that adapts", o.BranchDepth)
	}
	return nil
}

func (o Options) checkCluster() error {
	if o.Cluster != nil {
		settings := o.Cluster.settings(o.Logger)
		return settings.Check()
	}
	if o.CoordinateOnly {
		return errors.New("a host without workers only coordinates, which needs a cluster; give it at least 1 worker, or an address to listen on")
	}
	return nil
}

func (o Options) checkEngine() error {
	switch external := o.Engine == External; {
	case !external && len(o.Command) > 0:
		return fmt.Errorf("an external solver takes the place of the engine %s; choose one of the two", o.Engine)
	case !external:
		return nil
	case o.Proof != nil:
		return errors.New("an external solver gives no proof that could be merged; use the engine cdcl, dpll or hybrid, or ask for no proof")
	case len(o.Command) == 0:
		return errors.New("the external engine needs a command")
	case o.Strategy == Master || o.Strategy == Steal:
		return fmt.Errorf("an external solver cannot give branches away, as the strategy %s needs; "+
			"use portfolio, partition, safe or repeated", o.Strategy)
	case o.Conflicts > 0:
		return errors.New("the conflicts of an external solver cannot be counted; use a time limit, or the engine cdcl, dpll or hybrid")
	}
	// A solver would answer for that formula, and take ours for the name of a proof.
	for _, word := range o.Command[1:] {
		if _, err := os.Stat(word); err == nil && strings.Contains(filepath.Base(word), ".cnf") {
			return fmt.Errorf("the external solver's command names the formula %s; leave that out, as the path of each part is added", word)
		}
	}
	if _, err := exec.LookPath(o.Command[0]); err != nil {
		return fmt.Errorf("cannot run the external solver %q: %w; install it, or give its path", o.Command[0], errors.Unwrap(err))
	}
	return nil
}
