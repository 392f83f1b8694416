package main

import (
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// flagGroup is a heading in --help, with the names of the flags that stand below it.
type flagGroup struct {
	heading string
	flags   []string
}

var (
	clusterFlags = []string{"listen", "join", "advertise", "secret-file", "pool"}

	solveGroups = []flagGroup{
		{"Common flags", []string{"workers", "time", "memory", "proof", "quiet", "no-model", "verbose"}},
		{"Search flags", []string{"strategy", "engine", "external", "seed", "phase", "conflicts", "deterministic", "simulate"}},
		{"Answer flags", []string{"models", "project", "each", "write", "exit-codes"}},
		{"Proof flags", []string{"verify", "lrat", "extended", "no-binary", "force"}},
		{"Checkpoint flags", []string{"checkpoint", "checkpoint-every", "standby"}},
		{"Cluster flags", slices.Concat(clusterFlags, []string{"priority", "max-workers"})},
		{"Monitoring flags", []string{"stats", "dashboard", "log-level", "log-format"}},
		{"Tuning flags", []string{"no-share", "no-simplify", "scatter-time", "branch-depth", "victim"}},
	}

	// flagGroups holds the groups of the commands that have many flags, by the command's name.
	// A flag that is in no group stands under "Other flags".
	flagGroups = map[string][]flagGroup{
		"magpie": solveGroups,
		"solve":  solveGroups,
		"node": {
			{"Cluster flags", slices.Concat(clusterFlags, []string{"idle-exit"})},
			{"Worker flags", []string{"workers", "memory", "external"}},
			{"Monitoring flags", []string{"dashboard", "log-level", "log-format"}},
		},
		"bench": {
			{"Common flags", []string{"config", "solver", "time", "runs", "baseline", "expect"}},
			{"Sweep flags", []string{"strategy", "engine", "workers", "seeds", "simulate"}},
			{"Output flags", []string{"resume", "csv", "json", "html", "cactus"}},
		},
	}
)

// groupFlagsInHelp changes the part of cobra's usage text that lists a command's own flags.
// The commands below root inherit the change.
func groupFlagsInHelp(root *cobra.Command) {
	const plainList = "Flags:\n{{.LocalFlags.FlagUsages | trimTrailingWhitespaces}}"
	cobra.AddTemplateFunc("groupedFlags", groupedFlags)
	root.SetUsageTemplate(strings.Replace(root.UsageTemplate(), plainList, "{{groupedFlags .}}", 1))
}

func groupedFlags(cmd *cobra.Command) string {
	groups, all := flagGroups[cmd.Name()], cmd.LocalFlags()
	if len(groups) == 0 {
		return flagSection("Flags", all)
	}
	var sections []string
	grouped := map[string]bool{}
	for _, group := range groups {
		members := &pflag.FlagSet{}
		for _, name := range group.flags {
			members.AddFlag(all.Lookup(name))
			grouped[name] = true
		}
		sections = append(sections, flagSection(group.heading, members))
	}
	others := &pflag.FlagSet{}
	all.VisitAll(func(flag *pflag.Flag) {
		if !grouped[flag.Name] {
			others.AddFlag(flag)
		}
	})
	return strings.Join(append(sections, flagSection("Other flags", others)), "\n\n")
}

func flagSection(heading string, flags *pflag.FlagSet) string {
	return heading + ":\n" + strings.TrimRight(flags.FlagUsages(), " \n")
}
