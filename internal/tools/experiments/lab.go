package main

import (
	"context"
	"fmt"
	"io"
	"time"

	"github.com/magpie-sat/magpie/internal/tools/bench"
	"github.com/magpie-sat/magpie/internal/tools/gen"
)

// lab makes the runs.
type lab struct {
	magpie, dir string
	journal     *bench.Journal
	log         io.Writer
}

// results holds every study.
type results struct {
	paperBalance, hardBalance, paperHybrid, hardHybrid, samples, scattering study
}

func (l lab) conduct(ctx context.Context, d design, paper []bench.Formula) (r results, err error) {
	const ofPaper, generated = "the SATLIB formulas", "the generated formulas"
	apart := "--no-share --scatter-time " + d.scatterTime.String()
	for _, step := range []struct {
		into           *study
		topic, subject string
		families       []gen.Family // nil for the paper's formulas
		setups         []setup
		flags          string
		seeds          int
	}{
		{&r.paperBalance, "master and steal", ofPaper, nil, onBothClocks(d.balanceSetups), "", d.seeds},
		{&r.hardBalance, "master and steal", generated, d.hard, onBothClocks(d.balanceSetups), "", d.seeds},
		{&r.paperHybrid, "the hybrid", ofPaper, nil, onBothClocks(d.hybridSetups), "", d.seeds},
		{&r.hardHybrid, "the hybrid", generated, d.mixed, onBothClocks(d.hybridSetups), "", d.seeds},
		{&r.samples, "distributions", generated, d.randomized, []setup{loneCDCL(measured)}, apart, d.samples},
		{&r.scattering, "scattering", generated, d.randomized, onBothClocks(d.scatterSetups), apart, d.scatterSeeds},
	} {
		began, formulas := time.Now(), paper
		if step.families != nil {
			formulas, err = generate(ctx, l.dir, step.families)
			if err != nil {
				return r, err
			}
		}
		*step.into, err = l.study(ctx, formulas, step.setups, step.flags, step.seeds)
		if err != nil {
			return r, err
		}
		step.into.subject = step.subject
		fmt.Fprintf(l.log, "%s on %s: %.1f s\n", step.topic, step.subject, time.Since(began).Seconds())
	}
	return r, nil
}

func (l lab) study(ctx context.Context, formulas []bench.Formula, setups []setup, flags string, seeds int) (study, error) {
	s := study{names: map[setup]string{}, plan: &bench.Plan{
		Formulas: formulas, Limit: limit, Runs: seeds, Journal: l.journal,
		Warn: func(message string) { fmt.Fprintln(l.log, "warning:", message) },
	}}
	for _, setup := range setups {
		c, err := bench.Config(l.magpie, setup.flags()+" "+flags)
		if err != nil {
			return s, err
		}
		s.names[setup], s.plan.Contenders = c.Name, append(s.plan.Contenders, c)
	}
	if warning := s.plan.Oversubscription(); warning != "" {
		s.plan.Warn(warning)
	}
	var err error
	s.rows, err = s.plan.Run(ctx, checkRow)
	return s, err
}

// checkRow fails on a wrong answer or a crash, so that no page is built on one.
func checkRow(row bench.Row) error {
	for _, run := range row.Runs {
		if run.Status == bench.Crashed {
			return fmt.Errorf("%s crashed on %s: %s; remove the journal once that is mended", run.Contender, row.Formula.Name, run.Detail)
		}
	}
	return bench.Verdict([]bench.Row{row})
}
