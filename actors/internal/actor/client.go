package actor

import (
	"errors"

	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/messages"
)

// NotifyClient passes a message that does not end the run to the matching callback of the config.
func NotifyClient(config *runconfig.Config, m messages.Message) {
	switch m := m.(type) {
	case *messages.Progress:
		if config.Progress != nil {
			config.Progress(m)
		}
	case *messages.Choice:
		if config.Explain != nil {
			config.Explain(m.Text)
		}
	case *messages.Checkpoint:
		config.Save(m)
	}
}

// Conclude saves the last checkpoint, and turns the master's outcome into the results of a run.
func Conclude(config *runconfig.Config, outcome *messages.Outcome) (*messages.Outcome, error) {
	if outcome.Checkpoint != nil && config.Save != nil && !outcome.Superseded {
		config.Save(outcome.Checkpoint)
	}
	if outcome.Error != "" {
		return nil, errors.New(outcome.Error)
	}
	return outcome, nil
}
