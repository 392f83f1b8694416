package main

import (
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/sirupsen/logrus"
	"github.com/spf13/cobra"

	"github.com/magpie-sat/magpie"
	"github.com/magpie-sat/magpie/internal/host/child"
	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/internal/runconfig/setup"
)

const (
	secretVariable = "MAGPIE_SECRET"
	longestSecret  = 4096
)

// hostFlags are those that solve and node have in common.
type hostFlags struct {
	workers             int
	external            string
	memory              sizeFlag
	cluster             magpie.Cluster
	secretFile          string
	logLevel, logFormat choiceFlag
}

func (f *hostFlags) register(cmd *cobra.Command, logLevel string) {
	flags := cmd.Flags()
	flags.IntVarP(&f.workers, "workers", "j", defaultOptions().Workers, "run `N` workers on this host")
	flags.IntVar(&f.workers, "threads", f.workers, "as in Gimsatul")
	flags.Lookup("threads").Hidden = true
	flags.StringVar(&f.external, "external", "", "use the solver `'CMD ARGS'` as this host's engine")
	flags.Var(&f.memory, "memory", "use at most this much: 512M, 8G (default: 90% of what the container or host allows)")
	flags.StringVar(&f.cluster.Listen, "listen", "", "take part in a cluster at `HOST:PORT`, and the next port")
	flags.StringSliceVar(&f.cluster.Join, "join", nil, "join the cluster through any of these `ADDRESSES`")
	flags.StringVar(&f.cluster.Advertise, "advertise", "", "tell the others to reach this host at `HOST:PORT`")
	flags.StringVar(&f.cluster.Name, "pool", "", "work only with hosts of the pool `NAME`")
	flags.StringVar(&f.secretFile, "secret-file", "", "read the cluster's secret from `FILE`, not from $"+secretVariable)
	f.logLevel.register(cmd, "log-level", "what to log", logLevel, "error", "warn", "warning", "info", "debug", "trace")
	f.logFormat.register(cmd, "log-format", "how to log", "text", "text", "json")
}

func (f *hostFlags) configure(log *logrus.Logger) error {
	if f.logFormat.value == "json" {
		log.SetFormatter(&logrus.JSONFormatter{})
	}
	level, err := logrus.ParseLevel(f.logLevel.value)
	if err != nil {
		return err
	}
	log.SetLevel(level)
	return nil
}

func (f *hostFlags) resolve(cmd *cobra.Command) (o magpie.NodeOptions, err error) {
	if !cmd.Flags().Changed("workers") && !cmd.Flags().Changed("threads") {
		if f.workers, err = setup.WantedWorkers(); err != nil {
			return o, err
		}
	}
	if f.workers < 0 || f.workers > magpie.MaxWorkers {
		return o, fmt.Errorf("-j %d is out of range; give 1 to %d workers", f.workers, magpie.MaxWorkers)
	}
	// The secret is taken out of the environment, because external solvers would inherit it.
	inherited := os.Getenv(secretVariable)
	if err := os.Unsetenv(secretVariable); err != nil {
		return o, err
	}
	o = magpie.NodeOptions{Cluster: f.cluster, Workers: f.workers, Memory: int64(f.memory)}
	if o.Memory == 0 {
		o.Memory = int64(memory.DefaultLimit())
	}
	o.Command, err = child.Words(f.external)
	if err != nil {
		return o, fmt.Errorf("--external: %w", err)
	}
	if len(o.Command) == 0 && cmd.Flags().Changed("external") {
		return o, errors.New("--external has no command; name a solver, or leave the flag out")
	}
	if f.cluster.Listen == "" {
		for _, name := range []string{"listen", "join", "advertise", "pool", "priority", "max-workers"} {
			if cmd.Flags().Changed(name) {
				return o, fmt.Errorf("--%s needs an address at which the other hosts reach this one; give --listen HOST:PORT", name)
			}
		}
		return o, nil
	}
	o.Cluster.Secret = inherited
	if f.secretFile != "" {
		o.Cluster.Secret, err = f.readSecret()
	}
	return o, err
}

func (f *hostFlags) readSecret() (string, error) {
	file, err := os.Open(f.secretFile)
	if err != nil {
		return "", fmt.Errorf("cannot read the secret: %w", err)
	}
	defer file.Close()
	secret, err := io.ReadAll(io.LimitReader(file, longestSecret+1))
	if err != nil {
		return "", fmt.Errorf("cannot read the secret: %w", err)
	}
	if len(secret) == 0 || len(secret) > longestSecret {
		return "", fmt.Errorf("%s: this holds no secret; make one with 'magpie secret'", f.secretFile)
	}
	return string(secret), nil
}
