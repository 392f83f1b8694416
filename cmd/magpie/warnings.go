package main

import (
	"github.com/sirupsen/logrus"
	"github.com/spf13/cobra"
)

// warnIn returns a function that logs a warning.
func warnIn(log *logrus.Logger) func(message string) {
	return func(message string) { log.Warn(message) }
}

// warnOn returns a function that prints a warning, for the commands that keep no log.
func warnOn(cmd *cobra.Command) func(message string) {
	return func(message string) { cmd.PrintErrln("magpie: warning:", message) }
}
