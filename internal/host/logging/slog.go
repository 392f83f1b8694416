package logging

import (
	"context"
	"io"
	"log/slog"

	"github.com/sirupsen/logrus"
	bridge "github.com/sirupsen/logrus/hooks/slog"
)

// The API takes the standard library's logger. The command and the packages below use logrus.

// ToSlog returns a logger that writes to log.
func ToSlog(log *logrus.Logger) *slog.Logger { return slog.New(bridge.NewHandler(log, nil)) }

// FromSlog returns a logger that writes to log, or nowhere if that is nil.
func FromSlog(log *slog.Logger) *logrus.Logger {
	relay := &logrus.Logger{Out: io.Discard, Formatter: unformatted{}, Hooks: logrus.LevelHooks{}}
	if log != nil {
		relay.AddHook(bridge.NewHook(log, nil))
		for _, level := range logrus.AllLevels {
			if log.Enabled(context.Background(), bridge.Level(level).Level()) {
				relay.SetLevel(level)
			}
		}
	}
	return relay
}

type unformatted struct{}

func (unformatted) Format(*logrus.Entry) ([]byte, error) { return nil, nil }
