package main

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/magpie-sat/magpie/internal/format/files"
	"github.com/magpie-sat/magpie/internal/tools/gen"
)

func newGenCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "gen FAMILY",
		Short: "Write a benchmark formula",
		Long: `Write a benchmark formula in DIMACS form. Equal flags give equal bytes.
"magpie gen FAMILY --help" lists a family's flags.`,
		Example: `  magpie gen pigeonhole --holes 9 | magpie
  magpie gen random --variables 300 --seed 7 -o random.cnf
  magpie gen bmc --clauses 5000000 --sat -o large.cnf`,
		Args: cobra.ArbitraryArgs,
		// A mistyped family is reported, rather than the flags that follow it.
		FParseErrWhitelist: cobra.FParseErrWhitelist{UnknownFlags: true},
		ValidArgsFunction:  cobra.NoFileCompletions,
		RunE: func(cmd *cobra.Command, args []string) error {
			var names []string
			for _, family := range cmd.Commands() {
				names = append(names, family.Name())
			}
			if len(args) == 0 {
				return fmt.Errorf("gen needs a family: %s", strings.Join(names, ", "))
			}
			return fmt.Errorf("there is no family %q: choose from %s", args[0], strings.Join(names, ", "))
		},
	}
	cmd.PersistentFlags().StringP("output", "o", "-", "write to this `file`, compressed if it ends in .gz, .zst, .xz or .lzma; - is standard output")
	cmd.PersistentFlags().Uint64("seed", 0, "seed of the random choices")
	cobra.CheckErr(cmd.RegisterFlagCompletionFunc("seed", cobra.NoFileCompletions))
	cmd.AddCommand(genRandom(), genPigeonhole(), genColouring(), genParity(), genMiter(), genBMC())
	return cmd
}

func genRandom() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "random",
		Short:   "Uniform random k-SAT",
		Example: "  magpie gen random --variables 300\n  magpie gen random --variables 80 -k 5 --ratio 20",
	}
	var r gen.Random
	flags := cmd.Flags()
	flags.IntVar(&r.Vars, "variables", 200, "number of variables")
	flags.IntVarP(&r.K, "length", "k", 3, "literals in each clause")
	flags.IntVar(&r.Clauses, "clauses", 0, "number of clauses, in place of --ratio")
	ratio := flags.Float64("ratio", 0, "clauses per variable (default: the threshold, where formulas are hardest)")
	cmd.MarkFlagsMutuallyExclusive("clauses", "ratio")
	return genFamily(cmd, func(seed uint64) (gen.Family, error) {
		r.Seed = seed
		switch {
		case flags.Changed("clauses"):
			return r, nil
		case flags.Changed("ratio"):
			return r.WithRatio(*ratio)
		}
		return r.WithRatio(gen.Threshold(r.K))
	})
}

func genPigeonhole() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "pigeonhole",
		Short:   "Pigeons in holes; unsatisfiable if there are more pigeons",
		Example: "  magpie gen pigeonhole --holes 10",
	}
	var p gen.Pigeonhole
	cmd.Flags().IntVar(&p.Holes, "holes", 8, "number of holes")
	cmd.Flags().IntVar(&p.Pigeons, "pigeons", 0, "number of pigeons (default: one more than holes)")
	return genFamily(cmd, func(uint64) (gen.Family, error) {
		if !cmd.Flags().Changed("pigeons") {
			p.Pigeons = max(p.Holes, p.Holes+1) // The sum may overflow.
		}
		return p, nil
	})
}

func genColouring() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "colouring",
		Aliases: []string{"coloring"},
		Short:   "Colouring of a random graph",
		Example: "  magpie gen colouring --vertices 100 --edges 430 --colours 4",
	}
	var c gen.Colouring
	cmd.Flags().IntVar(&c.Vertices, "vertices", 200, "number of vertices")
	cmd.Flags().IntVar(&c.Edges, "edges", 0, "number of edges (default: near the threshold, where graphs are hardest)")
	cmd.Flags().IntVar(&c.Colours, "colours", 3, "number of colours")
	return genFamily(cmd, func(seed uint64) (gen.Family, error) {
		c.Seed = seed
		if !cmd.Flags().Changed("edges") {
			c = c.WithHardEdges()
		}
		return c, nil
	})
}

func genParity() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "parity",
		Short:   "Two XOR chains over the same inputs; unsatisfiable unless --sat",
		Example: "  magpie gen parity --inputs 40",
	}
	var p gen.Parity
	cmd.Flags().IntVar(&p.Inputs, "inputs", 24, "inputs of each chain")
	cmd.Flags().BoolVar(&p.Sat, "sat", false, "ask that the chains agree, not that they differ")
	return genFamily(cmd, func(seed uint64) (gen.Family, error) {
		p.Seed = seed
		return p, nil
	})
}

func genMiter() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "miter",
		Short:   "Two multipliers compared; unsatisfiable unless --sat",
		Example: "  magpie gen miter --bits 7\n  magpie gen miter --bits 16 --sat",
	}
	var m gen.Miter
	cmd.Flags().IntVar(&m.Bits, "bits", 6, "bits in each factor")
	cmd.Flags().BoolVar(&m.Sat, "sat", false, "inject a fault into one multiplier")
	return genFamily(cmd, func(seed uint64) (gen.Family, error) {
		m.Seed = seed
		return m, nil
	})
}

func genBMC() *cobra.Command {
	cmd := &cobra.Command{
		Use:     "bmc",
		Short:   "An unrolled sequential circuit; unsatisfiable unless --sat",
		Example: "  magpie gen bmc --clauses 5000000\n  magpie gen bmc --width 64 --steps 500 --sat",
	}
	var b gen.BMC
	flags := cmd.Flags()
	flags.IntVar(&b.Width, "width", gen.DefaultWidth, "bits in the circuit's register")
	flags.IntVar(&b.Steps, "steps", 20, "steps to unroll")
	clauses := flags.Int("clauses", 0, "unroll until there are so many clauses, in place of --steps")
	flags.BoolVar(&b.Sat, "sat", false, "inject a fault into the circuit")
	cmd.MarkFlagsMutuallyExclusive("steps", "clauses")
	return genFamily(cmd, func(seed uint64) (gen.Family, error) {
		b.Seed = seed
		if flags.Changed("clauses") {
			return b.WithClauses(*clauses)
		}
		return b, nil
	})
}

// genFamily makes cmd write the family that choose builds from the parsed flags.
func genFamily(cmd *cobra.Command, choose func(seed uint64) (gen.Family, error)) *cobra.Command {
	cmd.ValidArgsFunction = cobra.NoFileCompletions
	cmd.Flags().VisitAll(func(f *pflag.Flag) {
		cobra.CheckErr(cmd.RegisterFlagCompletionFunc(f.Name, cobra.NoFileCompletions))
	})
	cmd.Args = func(cmd *cobra.Command, args []string) error {
		if len(args) > 0 {
			return fmt.Errorf("unexpected %q: parameters are flags, as in %q", args[0],
				strings.TrimSpace(strings.Split(cmd.Example, "\n")[0]))
		}
		return nil
	}
	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		seed, err := cmd.Flags().GetUint64("seed")
		if err != nil {
			return err
		}
		family, err := choose(seed)
		if err != nil {
			return err
		}
		if path := cmd.Flag("output").Value.String(); path != files.StandardStream {
			files.WarnUnlessPackable(path, warnOn(cmd))
			err = gen.WriteFile(cmd.Context(), path, family)
		} else {
			err = gen.Write(cmd.Context(), cmd.OutOrStdout(), family)
		}
		if errors.Is(err, context.Canceled) {
			return errors.New("interrupted before the formula was complete")
		}
		return err
	}
	return cmd
}
