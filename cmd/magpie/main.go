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
	code := exitOK
	err := newRootCommand(log, &code).ExecuteContext(process.SignalContext())
	if err != nil {
		if errors.Is(err, process.ErrStuck) {
			process.ExitSoon(int(exitError))
		}
		if !errors.Is(err, errUsageShown) {
			log.Error(err)
		}
		code = exitError
	}
	os.Exit(int(code))
}
