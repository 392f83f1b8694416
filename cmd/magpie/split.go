package main

import (
	"fmt"
	"time"

	"github.com/sirupsen/logrus"
	"github.com/spf13/cobra"

	"github.com/magpie-sat/magpie/internal/tools/split"
)

func newSplitCommand(log *logrus.Logger) *cobra.Command {
	options := split.Options{Warn: warnIn(log)}
	scatterTime := durationFlag(defaultOptions().ScatterTime)
	cmd := &cobra.Command{
		Use:   "split FILE --parts N --out DIR",
		Short: "Scatter a formula into DIMACS files",
		Long: `Write the formula in FILE ("-" for standard input) as N parts that any solver reads,
and print their paths. The formula is satisfiable exactly if some part is. A model of
a part is a model of the formula, and no two parts share one.`,
		Example: `  magpie split formula.cnf --parts 16 --out parts
  magpie split formula.cnf.xz --parts 100 --out parts --scatter-time 1m --seed 7`,
		RunE: func(cmd *cobra.Command, args []string) error {
			options.ScatterTime = time.Duration(scatterTime)
			if len(args) != 1 {
				return fmt.Errorf("got %d file names; give one formula, or - for standard input", len(args))
			}
			paths, err := split.File(cmd.Context(), args[0], options)
			for i := 0; err == nil && i < len(paths); i++ {
				_, err = fmt.Fprintln(cmd.OutOrStdout(), paths[i])
			}
			return err
		},
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.IntVar(&options.Parts, "parts", 0, "write `N` parts")
	flags.StringVar(&options.Dir, "out", "", "write them to `DIR`, which is made if need be")
	flags.Var(&scatterTime, "scatter-time", "search this long for the variables to split on")
	flags.Uint64Var(&options.Seed, "seed", 0, "seed the search and the scattering with `N`")
	flags.BoolVarP(&options.Replace, "force", "f", false, "replace the parts of an earlier split")
	flags.BoolVar(&options.Strict, "strict", false, "treat warnings about the input as errors")
	_ = cmd.MarkFlagDirname("out") // This fails only for a flag that does not exist.
	return cmd
}
