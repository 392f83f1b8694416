package sample

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/magpie-sat/magpie"
)

// scriptedSampler has each seed take as many seconds, and give the answer of that number.
func scriptedSampler(answer func(seed uint64) magpie.Answer) *Sampler {
	return &Sampler{solve: func(_ context.Context, o magpie.Options) (magpie.Result, error) {
		return magpie.Result{Answer: answer(o.Seed), Elapsed: time.Duration(o.Seed) * time.Second}, nil
	}}
}

func TestSampleStopsAtARunThatCannotBeTrusted(t *testing.T) {
	for third, want := range map[magpie.Answer]string{
		magpie.Unsatisfiable: "seed 3: the answer is UNSATISFIABLE, but under seed 1 it was SATISFIABLE",
		magpie.Unknown:       "gave up without an answer",
	} {
		s := scriptedSampler(func(seed uint64) magpie.Answer {
			return []magpie.Answer{magpie.Satisfiable, magpie.Satisfiable, third}[seed-1]
		})
		var out strings.Builder
		if err := s.Run(t.Context(), 5, &out); err == nil || !strings.Contains(err.Error(), want) || out.String() != "1\n2\n" {
			t.Errorf("got %q and %v, want two times and %q", &out, err, want)
		}
	}
}

func TestSampleMarksALateAnswer(t *testing.T) {
	s := scriptedSampler(func(uint64) magpie.Answer { return magpie.Satisfiable })
	s.limit, s.options.Simulate = 2*time.Second, true
	var out strings.Builder
	if err := s.Run(t.Context(), 3, &out); err != nil || out.String() != "1\n2\n>2\n" {
		t.Errorf("got %q and %v", &out, err)
	}
}

func TestSampleDropsTheInterruptedRun(t *testing.T) {
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	s := scriptedSampler(func(seed uint64) magpie.Answer {
		if seed < 13 {
			return magpie.Unsatisfiable
		}
		interrupt()
		return magpie.Unknown
	})
	s.limit, s.options.Seed = time.Hour, 10
	var out strings.Builder
	err := s.Run(ctx, 5, &out)
	if !errors.Is(err, ErrStopped) || !strings.Contains(err.Error(), "--seed 12 --runs 3") || out.String() != "11\n12\n" {
		t.Errorf("got %q and %v", &out, err)
	}
}
