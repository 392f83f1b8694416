package run

import (
	"cmp"
	"fmt"
	"io"
	"log/slog"
	"time"

	"github.com/sirupsen/logrus"

	"github.com/magpie-sat/magpie/internal/host/logging"
	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/internal/runconfig/setup"
)

const defaultCheckpointEvery = time.Minute

// Options set up a call. magpie.Options documents the fields.
type Options struct {
	Workers        int
	CoordinateOnly bool
	Cluster        *runconfig.Pool
	runconfig.Claim

	Strategy      Strategy
	Engine        setup.Engine
	Command       []string
	Seed          uint64
	Phase         Phase
	Deterministic bool
	Simulate      bool
	NoShare       bool
	NoSimplify    bool
	ScatterTime   time.Duration
	BranchDepth   int
	RandomVictims bool

	Conflicts int64
	Memory    memory.Size

	Checkpoint      string
	CheckpointEvery time.Duration
	Saver           *SaveRequests
	Standby         bool
	Proof           io.Writer
	TextProof       bool
	LRAT            bool
	Extended        bool
	Verify          bool

	Logger   *slog.Logger
	Progress func(Progress)
	Explain  func(string)

	// Eager is for tests. It makes the engines simplify all the time, in slices so short that
	// every phase is interrupted.
	Eager bool

	log *logrus.Logger // set by Resolve
}

// Resolve fills in every default and makes every automatic choice. It also says why the options
// are refused, if they are. Resolving them again changes nothing.
func (o Options) Resolve() (Options, error) {
	o.log = logging.FromSlog(o.Logger)
	o.Strategy, o.Engine = o.chooseStrategyAndEngine()
	err := cmp.Or(o.checkRanges(), o.setup().CheckEngine(), o.Check(), o.checkCluster(), o.checkRepeatable())
	o.Workers = cmp.Or(o.Workers, setup.DefaultWorkers())
	if o.CoordinateOnly {
		o.Workers = 0
	}
	o.CheckpointEvery = cmp.Or(o.CheckpointEvery, defaultCheckpointEvery)
	o.ScatterTime = cmp.Or(o.ScatterTime, setup.DefaultScatterTime)
	return o, err
}

// chooseStrategyAndEngine picks the partner that suits whichever of the two the user has named.
// In its result either both are automatic or neither is.
func (o Options) chooseStrategyAndEngine() (Strategy, setup.Engine) {
	strategy, engine := cmp.Or(o.Strategy, strategyAuto), cmp.Or(o.Engine, setup.Auto)
	if engine == setup.Auto && len(o.Command) > 0 {
		engine = setup.External
	}
	_, known := strategies[strategy]
	switch {
	case engine == setup.Walk && known: // Local search can neither split a cube nor refute one.
		return strategyPortfolio, setup.Walk
	case strategy != strategyAuto && engine == setup.Auto:
		return strategy, setup.CDCL
	case strategy != strategyAuto || engine == setup.Auto:
		return strategy, engine
	case engine == setup.DPLL || engine == setup.Hybrid:
		return strategySteal, engine
	default:
		return strategyPortfolio, engine
	}
}

// repeatable reports whether the search must be the same on every run.
func (o Options) repeatable() bool { return o.Deterministic || o.Simulate }

func (o Options) explain(format string, values ...any) {
	if o.Explain != nil {
		o.Explain(fmt.Sprintf(format, values...))
	}
}
