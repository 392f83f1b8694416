package main

import (
	"cmp"
	"fmt"
	"os"
	"runtime/debug"

	"github.com/sirupsen/logrus"
	"github.com/spf13/cobra"
)

// version is set with -ldflags "-X main.version=...".
var version string

// newRootCommand returns solve under the program's name, with all commands below it.
func newRootCommand(log *logrus.Logger, code *exitCode) *cobra.Command {
	root := newSolveCommand(log, code)
	root.Use = "magpie [flags] [FILE [PROOF]]"
	root.Long = "Magpie is a parallel SAT solver. Without a command, it runs solve. With\n--as minisat or --as glucose first, it takes that solver's arguments.\n\n" + root.Long
	root.Version = buildVersion()
	root.SilenceErrors = true
	root.SilenceUsage = true
	root.SuggestionsMinimumDistance = 2
	root.SetVersionTemplate("magpie {{.Version}}\n")
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return cmp.Or(adviseAs(os.Args[1:]), fmt.Errorf("%w; see '%s --help'", err, cmd.CommandPath()))
	})
	groupFlagsInHelp(root)
	root.AddCommand(newSolveCommand(log, code), newNodeCommand(log), newSecretCommand(),
		newCheckCommand(log), newSplitCommand(log), newSampleCommand(log), newForecastCommand(), newGenCommand(), newBenchCommand())
	return root
}

func buildVersion() string {
	if version != "" {
		return version
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "devel"
}
