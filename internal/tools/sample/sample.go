// Package sample times one worker on a formula under many seeds. Package forecast reads these times.
package sample

import (
	"context"
	"errors"
	"fmt"
	"io"
	"runtime"
	"time"

	"github.com/magpie-sat/magpie"
	"github.com/magpie-sat/magpie/internal/format/files"
	"github.com/magpie-sat/magpie/internal/tools/forecast"
	"github.com/magpie-sat/magpie/internal/tools/solve"
)

// ErrStopped says that the sampling was interrupted. The times that were written are valid.
var ErrStopped = errors.New("stopped by a signal")

// Sampler times runs of one formula.
type Sampler struct {
	solve   func(context.Context, magpie.Options) (magpie.Result, error)
	options magpie.Options // with the seed of the last run that was written
	limit   time.Duration  // of each run, or 0

	summary    Summary
	answerSeed uint64 // the first seed that gave the answer
}

// Summary holds what a forecast needs to know, and the times do not say.
type Summary struct {
	Runs     int
	Censored int // the runs that hit the limit
	Answer   magpie.Answer
}

// New returns a Sampler whose runs each do what one worker of a portfolio without sharing
// does. Their seeds are those after options.Seed. A limit of 0 lets each run finish.
func New(formula *magpie.Formula, options magpie.Options, limit time.Duration) *Sampler {
	options.Workers, options.Strategy, options.NoShare = 1, magpie.StrategyPortfolio, true
	return &Sampler{
		options: options,
		limit:   limit,
		solve: func(ctx context.Context, options magpie.Options) (magpie.Result, error) {
			return solve.Decide(ctx, formula, options)
		},
	}
}

// Summary describes the runs so far.
func (s *Sampler) Summary() Summary { return s.summary }

// Run writes each time as soon as it is known, so that an interruption loses only one run.
func (s *Sampler) Run(ctx context.Context, runs int, out io.Writer) error {
	for s.summary.Runs < runs {
		seed := s.options.Seed + 1
		run, err := s.timeRun(ctx, seed)
		if ctx.Err() != nil {
			return fmt.Errorf("%w after %d of %d runs; for the rest, give --seed %d --runs %d and append the output",
				ErrStopped, s.summary.Runs, runs, s.options.Seed, runs-s.summary.Runs)
		} else if err != nil {
			return fmt.Errorf("seed %d: %w", seed, err)
		}
		if _, err := fmt.Fprintln(out, run); err != nil {
			return files.WriteError("times", "standard output", err)
		}
		s.options.Seed = seed
		s.summary.Runs++
		if run.Censored {
			s.summary.Censored++
		}
	}
	return nil
}

func (s *Sampler) timeRun(ctx context.Context, seed uint64) (forecast.Run, error) {
	runtime.GC() // No run should pay for the garbage of the one before.
	options := s.options
	options.Seed = seed
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	switch {
	case s.limit == 0:
	case options.Simulate:
		options.Progress = func(p magpie.Progress) {
			if p.Elapsed > s.limit {
				stop()
			}
		}
	default:
		defer time.AfterFunc(s.limit, stop).Stop()
	}
	result, err := s.solve(ctx, options)
	if err == nil {
		err = s.checkAnswer(result.Answer, seed)
	}
	undecided := result.Answer == magpie.Unknown
	switch {
	case err != nil:
		return forecast.Run{}, err
	case undecided && ctx.Err() == nil:
		return forecast.Run{}, fmt.Errorf("the engine %s gave up without an answer; sample with another --engine", options.Engine)
	case undecided || s.limit > 0 && result.Elapsed > s.limit:
		// An answer after the limit counts as none. Otherwise it would depend on when a run
		// happens to look at the clock whether it is censored.
		return forecast.Run{Time: inSeconds(s.limit), Censored: true}, nil
	}
	return forecast.Run{Time: inSeconds(max(result.Elapsed.Round(time.Microsecond), time.Microsecond))}, nil
}

// inSeconds divides only once. Duration.Seconds adds two rounded numbers, and its result can
// print as 1.1179999999999999.
func inSeconds(d time.Duration) forecast.Seconds {
	return forecast.Seconds(d) / forecast.Seconds(time.Second)
}

// checkAnswer records the answer, and fails if it contradicts that of an earlier run.
func (s *Sampler) checkAnswer(answer magpie.Answer, seed uint64) error {
	switch {
	case answer == magpie.Unknown || answer == s.summary.Answer:
	case s.summary.Answer == magpie.Unknown:
		s.summary.Answer, s.answerSeed = answer, seed
	default:
		return fmt.Errorf("the answer is %v, but under seed %d it was %v; this is a bug in Magpie, so please report it with the formula",
			answer, s.answerSeed, s.summary.Answer)
	}
	return nil
}
