package main

import (
	"errors"
	"fmt"
	"time"

	"github.com/sirupsen/logrus"
	"github.com/spf13/cobra"

	"github.com/magpie-sat/magpie"
	"github.com/magpie-sat/magpie/internal/host/logging"
	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/internal/host/process"
	"github.com/magpie-sat/magpie/internal/tools/dashboard"
)

func newNodeCommand(log *logrus.Logger) *cobra.Command {
	var flags hostFlags
	var idleExit durationFlag
	var dashboardAddress string
	cmd := &cobra.Command{
		Use:   "node --listen HOST:PORT [--join HOST:PORT]",
		Short: "Lend this host's cores to a cluster",
		Long: `Work for the masters of a pool, until SIGINT or SIGTERM, and then hand the work
back. A master is "magpie FILE --listen HOST:PORT". Nodes and masters may start in any order.`,
		Example: `  magpie secret > secret                                    # once; copy it to every host
  magpie node --listen :7000 --join alpha:7000 --secret-file secret
  magpie formula.cnf --listen :7000 --secret-file secret    # on alpha`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if err := flags.configure(log); err != nil {
				return err
			}
			options, err := flags.resolve(cmd)
			switch {
			case err != nil:
				return err
			case options.Cluster.Listen == "":
				return errors.New("a node needs an address at which the other hosts reach it; give --listen HOST:PORT")
			case options.Workers == 0:
				return errors.New("a node without workers has nothing to lend; give -j at least 1")
			}
			if cmd.Flags().Changed("dashboard") {
				board := dashboard.NewNodeBoard(memory.Size(options.Memory))
				server, err := dashboard.Listen(dashboardAddress, board)
				if err != nil {
					return err
				}
				defer server.Close()
				log.Infof("the dashboard is at %s", server.URL())
				options.Progress = board.Update
			}
			options.Logger, options.IdleExit = logging.ToSlog(log), time.Duration(idleExit)
			process.ExpectScheduler()
			process.TuneCollector()
			process.TuneActorRegistry()
			process.TuneForWorkers(options.Workers, memory.Size(options.Memory))
			return magpie.ServeNode(process.WithTimeToSave(cmd.Context()), options)
		},
	}
	cmd.Flags().SortFlags = false
	flags.register(cmd, "info")
	cmd.Flags().Var(&idleExit, "idle-exit", "exit after so long without a master: 90, 10m")
	cmd.Flags().StringVar(&dashboardAddress, "dashboard", "", "serve a status page, /healthz and /metrics at `[HOST:]PORT`; a bare port is on loopback")
	return cmd
}

func newSecretCommand() *cobra.Command {
	return &cobra.Command{
		Use:     "secret",
		Short:   "Print a new cluster secret",
		Long:    "Print a random secret. Give it to every host, with --secret-file or in $" + secretVariable + ".",
		Example: "  (umask 077; magpie secret > secret)",
		Args:    cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			_, err := fmt.Fprintln(cmd.OutOrStdout(), magpie.NewSecret())
			return err
		},
	}
}
