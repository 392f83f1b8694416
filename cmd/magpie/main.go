// Command magpie is a parallel SAT solver.
package main

import (
	"errors"
	"os"
	"time"

	"github.com/sirupsen/logrus"

	"github.com/magpie-sat/magpie/internal/host/logging"
	"github.com/magpie-sat/magpie/internal/host/process"
)

// processStart is what --time and all reported times count from.
var processStart = time.Now()

type exitCode int

const (
	exitOK            exitCode = 0
	exitError         exitCode = 1
	exitSatisfiable   exitCode = 10
	exitUnsatisfiable exitCode = 20
)

func main() {
	log := logrus.New()
	log.SetFormatter(logging.Text{})
	process.OnSaveSignal(func() {
		log.Warn("SIGUSR1 asks for a checkpoint, which only a master with --checkpoint saves; going on")
	})
	code := exitOK
	name, err := execute(log, &code)
	if err != nil {
		if errors.Is(err, process.ErrStuck) {
			process.ExitSoon(int(exitError))
		}
		if !errors.Is(err, errUsageShown) {
			log.Error(err)
		}
		code = exitError
		if _, unreadable := errors.AsType[inputError](err); unreadable && name != "" {
			code = exitParseError
		}
	}
	os.Exit(int(code))
}

// execute also returns the solver that Magpie has stood in for, if any.
func execute(log *logrus.Logger, code *exitCode) (solverName, error) {
	name, args, err := standIn(os.Args)
	if err != nil {
		return name, err
	}
	if name == "" {
		return name, newRootCommand(log, code).ExecuteContext(process.SignalContext())
	}
	cmd, err := newStandInCommand(name, args, log, code)
	if err != nil {
		return name, err
	}
	return name, cmd.ExecuteContext(process.SignalContext())
}
