// Command experiments repeats the experiments of two papers on Magpie, and
// writes experiments.md with its plots.
package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"

	"github.com/magpie-sat/magpie/internal/tools/bench"
)

type options struct {
	magpie, paper, out, journal string
	tiny                        bool
}

func main() {
	var o options
	flag.StringVar(&o.magpie, "magpie", "bin/magpie", "the `program` to measure")
	flag.StringVar(&o.paper, "paper", "", "the `folder` with the 14 SATLIB formulas")
	flag.StringVar(&o.out, "out", "docs", "the `folder` for experiments.md and experiments/")
	flag.StringVar(&o.journal, "journal", "bin/experiments.journal", "the `file` that keeps finished runs")
	flag.BoolVar(&o.tiny, "tiny", false, "make a few small runs, as a trial")
	flag.Parse()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := o.run(ctx, os.Stderr)
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "experiments:", err)
		os.Exit(1)
	}
}

func (o options) run(ctx context.Context, log io.Writer) error {
	d := fullDesign()
	if o.tiny {
		d = tinyDesign()
	}
	paper, err := paperFormulas(o.paper, d.paper)
	if err != nil {
		return err
	}
	journal, err := bench.OpenJournal(o.journal)
	if err != nil {
		return err
	}
	defer journal.Close()
	dir, err := os.MkdirTemp("", "magpie-experiments-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	r, err := lab{o.magpie, dir, journal, log}.conduct(ctx, d, paper)
	if err != nil {
		return err
	}
	return compose(d, r).save(o.out)
}
