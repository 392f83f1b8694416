package actors

import (
	"context"
	"errors"

	"github.com/magpie-sat/magpie/messages"
)

// Run solves a formula. The end of ctx gives the answer Unknown, not an error.
// When Run returns, every engine is closed and every goroutine has ended.
func Run(ctx context.Context, config Config) (*messages.Outcome, error) {
	if config.Workers < 1 || config.Proof != nil && config.Workers > 1 {
		return nil, errors.New("a run needs at least one worker, and with a proof exactly one")
	}
	return run(ctx, &config, newMaster(&config), newExchange(&config))
}

// run is the client.
func run(ctx context.Context, config *Config, master, exchange receiver) (*messages.Outcome, error) {
	s := startSystem(config, master, exchange)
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
			if outcome.Error != "" {
				return nil, errors.New(outcome.Error)
			}
			return outcome, nil
		}
	}
}
