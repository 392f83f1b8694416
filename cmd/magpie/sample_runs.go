package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"runtime"
	"time"

	"github.com/magpie-sat/magpie"
	"github.com/magpie-sat/magpie/internal/tools/forecast"
)

var errSampleStopped = errors.New("stopped by a signal")

// sampler times runs of one formula.
type sampler struct {
	solve   func(context.Context, magpie.Options) (magpie.Result, error)
	options magpie.Options // with the seed of the last run that was printed
	limit   time.Duration  // of each run, or 0

	runs, censored int
	answer         magpie.Answer
	answerSeed     uint64
}

// sample writes each time as soon as it is known, so that an interruption loses only one run.
func (s *sampler) sample(ctx context.Context, runs int, out io.Writer) error {
	for s.runs < runs {
		seed := s.options.Seed + 1
		run, err := s.timeRun(ctx, seed)
		if ctx.Err() != nil {
			return fmt.Errorf("%w after %d of %d runs; for the rest, give --seed %d --runs %d and append the output",
				errSampleStopped, s.runs, runs, s.options.Seed, runs-s.runs)
		} else if err != nil {
			return fmt.Errorf("seed %d: %w", seed, err)
		}
		if _, err := fmt.Fprintln(out, run); err != nil {
			return writeError("times", "standard output", err)
		}
		s.options.Seed = seed
		s.runs++
		if run.Censored {
			s.censored++
		}
	}
	return nil
}

func (s *sampler) timeRun(ctx context.Context, seed uint64) (forecast.Run, error) {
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
		err = s.agree(result.Answer, seed)
	}
	switch undecided := result.Answer == magpie.Unknown; {
	case err != nil:
		return forecast.Run{}, err
	case undecided && ctx.Err() == nil:
		return forecast.Run{}, fmt.Errorf("the engine %s gave up without an answer; sample with another --engine", options.Engine)
	case undecided || s.limit > 0 && result.Elapsed > s.limit:
		// A late answer counts as none, so that the marks do not depend on when a run looks at the clock.
		return forecast.Run{Time: inSeconds(s.limit), Censored: true}, nil
	}
	return forecast.Run{Time: inSeconds(max(result.Elapsed.Round(time.Microsecond), time.Microsecond))}, nil
}

// inSeconds rounds once, unlike Duration.Seconds, and so prints without stray digits.
func inSeconds(d time.Duration) forecast.Seconds {
	return forecast.Seconds(d) / forecast.Seconds(time.Second)
}

func (s *sampler) agree(answer magpie.Answer, seed uint64) error {
	switch {
	case answer == magpie.Unknown || answer == s.answer:
	case s.answer == magpie.Unknown:
		s.answer, s.answerSeed = answer, seed
	default:
		return fmt.Errorf("the answer is %v, but under seed %d it was %v; this is a bug in Magpie, so please report it with the formula",
			answer, s.answerSeed, s.answer)
	}
	return nil
}

// summary tells what forecast needs to know and the times do not say.
func (s *sampler) summary() string {
	text := map[magpie.Answer]string{
		magpie.Unsatisfiable: "The formula is UNSAT: forecast with --case unsat.\n",
		magpie.Satisfiable:   "The formula is SAT: forecast with --case many-solutions, or --case one-solution if it has few models.\n",
		magpie.Unknown:       "No run decided the formula, so its --case is not known: sample again with a longer --time.\n",
	}[s.answer]
	if s.censored > 0 {
		text += fmt.Sprintf("%d of %s hit the limit, so a forecast gives lower bounds.\n", s.censored, counted(s.runs, "run"))
	}
	return text
}
