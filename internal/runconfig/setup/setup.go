// Package setup turns what a user has chosen into the configuration of this host's actors and
// engines. A run that starts here takes the choices from its options, and a node takes most of
// them from its master's job.
package setup

import (
	"fmt"
	"os"
	"runtime"
	"strconv"
	"strings"
	"time"

	"github.com/sirupsen/logrus"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/engine/external"
	"github.com/magpie-sat/magpie/internal/host/cores"
	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/messages"
	"github.com/magpie-sat/magpie/solver"
)

// Engine is the name of an engine, as flags and the protocol spell it.
type Engine string

// The engines.
const (
	Auto     Engine = "auto"
	CDCL     Engine = "cdcl"
	DPLL     Engine = "dpll"
	Hybrid   Engine = "hybrid"
	Walk     Engine = "walk"
	External Engine = runconfig.ExternalEngine
)

// LocalHost is what statistics call the host on which a run was started.
const LocalHost = "local"

// MaxWorkers is the most workers that one process runs.
const MaxWorkers = 1024

// DefaultScatterTime is how long a scout searches unless the user says otherwise.
const DefaultScatterTime = time.Second

// DefaultWorkers returns the number of workers that gives each usable core one.
func DefaultWorkers() int { return min(cores.Usable(), MaxWorkers) }

// WantedWorkers is DefaultWorkers for the command and the C library, whose users may set another default in the environment.
func WantedWorkers() (int, error) {
	const variable = "MAGPIE_WORKERS"
	text := os.Getenv(variable)
	if text == "" {
		return DefaultWorkers(), nil
	}
	workers, err := strconv.Atoi(strings.TrimSpace(text))
	if err != nil || workers < 1 || workers > MaxWorkers {
		return 0, fmt.Errorf("%s is %q; give a number from 1 to %d", variable, text, MaxWorkers)
	}
	return workers, nil
}

// Cores returns how many engines can really run at once.
func Cores() int { return min(cores.Usable(), runtime.NumCPU()) }

// Choices are the settings that decide how this host searches. Fields without a comment mean what
// those of runconfig.Config do.
type Choices struct {
	Workers  int
	Strategy runconfig.Strategy
	Engine   Engine
	// Command is the command line of the engine External.
	Command []string
	// BranchDepth fixes the length of the cubes of the engine Hybrid, unless it is 0.
	BranchDepth   int
	Seed          uint64
	Polarity      engine.Polarity
	Share         bool
	RandomVictims bool
	ScatterTime   time.Duration
	Conflicts     int64
	SaveEvery     time.Duration
	// Proving says that the run has a proof. The caller adds that to the configuration.
	Proving bool
	Memory  memory.Size
	// Repeatable says that the search must not depend on the host, so workers may not be left out
	// for lack of memory.
	Repeatable bool
	Log        *logrus.Logger
}

// Config returns the configuration for the choices, without a formula.
func (c Choices) Config() runconfig.Config {
	return runconfig.Config{
		Workers:       c.Workers,
		Cores:         Cores(),
		Strategy:      c.Strategy,
		NewEngine:     c.factory(),
		Seed:          c.Seed,
		Polarity:      c.Polarity,
		Share:         c.Share,
		RandomVictims: c.RandomVictims,
		ScatterTime:   c.ScatterTime,
		Conflicts:     c.Conflicts,
		Log:           c.Log,
		Host:          messages.Host{Name: LocalHost, Engine: string(c.Engine)},
		Memory:        c.Memory,
	}
}

// ConfigFor returns the configuration for solving a formula, with as many of the workers as fit in memory.
func (c Choices) ConfigFor(formula *cnf.Formula, simplified bool) (runconfig.Config, error) {
	config := c.Config()
	config.Formula, config.Simplified = formula, simplified
	if c.Engine == External {
		config.Cores = 0 // Its workers only wait for their child processes, so they need no core.
		return config, nil
	}
	fit, err := runconfig.WorkersThatFit(formula, c.Memory, c.Workers, config.Teamed())
	switch {
	case err != nil:
		return config, err
	case fit < c.Workers && c.Repeatable:
		return config, fmt.Errorf("%s room for %d of %d workers, and fewer would give another search; allow more memory, or ask for fewer",
			describeLimit(c.Memory), fit, c.Workers)
	case fit < c.Workers:
		c.Log.Warnf("%s room for %d of %d workers", describeLimit(c.Memory), fit, c.Workers)
		config.Workers = fit
	}
	return config, nil
}

func describeLimit(limit memory.Size) string {
	if nearest := memory.NewBudget(limit).Usage().TooLarge; nearest.AddressSpace {
		return fmt.Sprintf("%v of address space (ulimit) have", nearest.Limit)
	}
	return fmt.Sprintf("%v of memory have", limit)
}

func (c Choices) factory() engine.Factory {
	switch c.Engine {
	case DPLL:
		return solver.Builtin().DPLL
	case Hybrid:
		return solver.Builtin().Hybrid(c.BranchDepth)
	case Walk:
		return solver.Builtin().Walk
	case External:
		return external.Factory(c.Command)
	default:
		return solver.Builtin().CDCL
	}
}
