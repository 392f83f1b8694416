package actors

import (
	"context"
	"errors"

	"github.com/magpie-sat/magpie/messages"
)

// Run solves a formula. The end of ctx gives the answer Unknown, not an error.
// When Run returns, every engine is closed and every goroutine has ended.
func Run(ctx context.Context, config Config) (*messages.Outcome, error) {
	if err := config.check(); err != nil {
		return nil, err
	}
	return run(ctx, &config, config.cast())
}

func (c *Config) check() error {
	if c.Workers < 1 || c.Proof != nil && c.Workers > 1 {
		return errors.New("a run needs at least one worker, and with a proof exactly one")
	}
	return nil
}

func resultOf(outcome *messages.Outcome) (*messages.Outcome, error) {
	if outcome.Error != "" {
		return nil, errors.New(outcome.Error)
	}
	return outcome, nil
}

// run is the client.
func run(ctx context.Context, config *Config, cast []placed) (*messages.Outcome, error) {
	s := startSystem(config, cast)
	defer s.shutDown()
	cancelled := ctx.Done()
	for {
		select {
		case <-cancelled:
			cancelled = nil
			s.send(toMaster, &messages.Cancel{})
		case progress := <-s.progress:
			if config.Progress != nil {
				config.Progress(progress.Workers)
			}
		case outcome := <-s.outcome:
			return resultOf(outcome)
		}
	}
}
