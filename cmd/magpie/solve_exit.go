package main

import (
	"errors"

	"github.com/sirupsen/logrus"
	"github.com/spf13/cobra"

	"github.com/magpie-sat/magpie"
)

// exitTryAgain is EX_TEMPFAIL of sysexits.h.
const exitTryAgain exitCode = 75

// exitFlags choose the exit codes.
type exitFlags struct{ codes choiceFlag }

func (f *exitFlags) register(cmd *cobra.Command) {
	f.codes.register(cmd, "exit-codes", "batch exits 0 with an answer and 75 without one", "competition", "competition", "batch")
}

// of returns the exit code and the error with which a run ends. unsaved says that its last save has failed.
func (f *exitFlags) of(answer magpie.Answer, unsaved bool, err error, log *logrus.Logger) (exitCode, error) {
	if !f.batch() {
		return map[magpie.Answer]exitCode{
			magpie.Satisfiable: exitSatisfiable, magpie.Unsatisfiable: exitUnsatisfiable, magpie.Unknown: exitOK,
		}[answer], err
	}
	if unreadable, ok := errors.AsType[inputError](err); ok {
		return exitError, unreadable.error // Under --as, the wrapper would get a code of its own.
	}
	switch {
	case errors.Is(err, magpie.ErrTakenOver):
		log.Error(err) // The job goes on in the other run, so a scheduler must not count it as failed.
		return exitTryAgain, nil
	case err != nil || unsaved:
		return exitError, err
	case answer == magpie.Unknown:
		return exitTryAgain, nil
	default:
		return exitOK, nil
	}
}

func (f *exitFlags) batch() bool { return f.codes.value == "batch" }
