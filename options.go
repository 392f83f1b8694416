package magpie

import (
	"io"
	"log/slog"
	"time"

	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/internal/run"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/internal/runconfig/setup"
)

// MaxWorkers is the most workers that one process runs: 1024.
const MaxWorkers = setup.MaxWorkers

// Options set up a run. The zero value solves on every core, without limits.
type Options struct {
	// Workers is the number of engines, or 0 for one on each usable core.
	Workers int
	// CoordinateOnly leaves all work to the nodes of the Cluster.
	CoordinateOnly bool
	// Cluster, if set, lets the nodes of other hosts take part.
	Cluster *Cluster
	// Priority is this run's weight among those that share the Cluster, up to a million. 0 means 1.
	Priority int
	// MaxNodeWorkers, unless it is 0, limits the workers that the run takes from nodes.
	MaxNodeWorkers int

	Strategy Strategy
	Engine   Engine
	// Command, if set, is another solver that serves as the engine. It gets the
	// name of a DIMACS file as one more argument.
	Command []string
	// Seed decides the search. One worker and one seed always give the same one.
	Seed uint64
	// Phase is the value that each variable is first tried with.
	Phase Phase
	// Deterministic makes one seed give one search for any given number of workers, under any load,
	// with one build of the program. ScatterTime and CheckpointEvery then count work, at about a
	// second a second, and a lack of Memory is an error at once.
	Deterministic bool
	// Simulate runs the workers in turn on one core, and reports the time that they would
	// have taken on a core each. It is deterministic too.
	Simulate bool
	// NoShare keeps workers from exchanging learned clauses.
	NoShare bool
	// NoSimplify gives the workers the formula as it is. They still simplify their own copies.
	NoSimplify bool
	// ScatterTime is how long the search runs before a strategy that scatters splits it. 0 means a second.
	ScatterTime time.Duration
	// BranchDepth fixes the length of EngineHybrid's cubes. With 0 it adapts.
	BranchDepth int
	// RandomVictims makes StrategySteal rob any worker, instead of one with much work.
	RandomVictims bool
	// Conflicts limits the total over all workers, unless it is 0.
	Conflicts int64
	// Memory, unless it is 0, limits the bytes that the whole process holds, the caller's
	// own too. Near it, workers forget clauses, then stop, and at last the call ends with an error.
	// On Linux, a limit that the system sets on the address space counts in the same way.
	Memory int64
	// Checkpoint, if set, is a directory to save progress in, and to resume from.
	Checkpoint string
	// CheckpointEvery is the time between saves. 0 means a minute.
	CheckpointEvery time.Duration
	// Saver, if set, can ask for a save at any time.
	Saver *Saver
	// Standby waits while another run works in the Checkpoint, and takes over when that ends, dies or falls
	// silent. Until then the call writes nothing to Proof, and has no part in the Cluster.
	Standby bool
	// Proof, if set, gets a proof, which is DRAT unless LRAT is set. After a resume it gets the whole
	// proof again, so the Checkpoint must have been made with one.
	Proof io.Writer
	// TextProof spells the proof in text instead of binary.
	TextProof bool
	// LRAT has Proof get only the steps that the refutation needs, with their hints, once that is found.
	// Until then all steps are kept in the Checkpoint, or else in a temporary file.
	LRAT bool
	// Extended allows an LRAT proof new variables and RAT steps, which not every checker takes. DRAT always may have them.
	Extended bool
	// Verify has each step checked as it is made. A step that fails ends the call with an error. It needs no Proof.
	Verify bool
	// Logger, if set, is told of failed workers, lost nodes and checkpoints.
	Logger *slog.Logger
	// Progress, if set, is called about once a second. Solve and Models also call it as they start and end.
	Progress func(Progress)
	// Explain, if set, is told what the run has chosen and why, in words for people.
	// Calls to it and to Progress come one at a time, and may come from another goroutine.
	Explain func(string)

	eager bool // for tests; see run.Options.Eager
}

// Resolve returns the options with every default and automatic choice made, as
// Solve would run them, or says why it would refuse them. A later release may choose otherwise.
func (o Options) Resolve() (Options, error) {
	r, err := o.internal().Resolve()
	o.Workers, o.Strategy, o.Engine = r.Workers, Strategy(r.Strategy), Engine(r.Engine)
	o.ScatterTime, o.CheckpointEvery = r.ScatterTime, r.CheckpointEvery
	return o, err
}

// internal converts the options for package run, which cannot import this one.
func (o Options) internal() run.Options {
	converted := run.Options{
		Workers: o.Workers, CoordinateOnly: o.CoordinateOnly, Cluster: (*runconfig.Pool)(o.Cluster),
		Claim:    runconfig.Claim{Priority: o.Priority, MaxNodeWorkers: o.MaxNodeWorkers},
		Strategy: run.Strategy(o.Strategy), Engine: setup.Engine(o.Engine), Command: o.Command, Seed: o.Seed, Phase: run.Phase(o.Phase),
		Deterministic: o.Deterministic, Simulate: o.Simulate, NoShare: o.NoShare, NoSimplify: o.NoSimplify,
		ScatterTime: o.ScatterTime, BranchDepth: o.BranchDepth, RandomVictims: o.RandomVictims,
		Conflicts: o.Conflicts, Memory: memory.Size(o.Memory),
		Checkpoint: o.Checkpoint, CheckpointEvery: o.CheckpointEvery, Standby: o.Standby, Proof: o.Proof, TextProof: o.TextProof,
		LRAT: o.LRAT, Extended: o.Extended, Verify: o.Verify,
		Logger: o.Logger, Explain: o.Explain, Eager: o.eager,
	}
	if o.Saver != nil {
		converted.Saver = &o.Saver.requests
	}
	if o.Progress != nil {
		converted.Progress = func(p run.Progress) { o.Progress(newProgress(p)) }
	}
	return converted
}
