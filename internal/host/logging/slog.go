package logging

import (
	"context"
	"io"
	"log/slog"

	"github.com/sirupsen/logrus"
	bridge "github.com/sirupsen/logrus/hooks/slog"
)

// The public API takes the standard library's logger, while the command and the packages
// below the API use logrus. These two functions convert at that boundary.

// logrusHandler writes slog's records to a logrus logger, which FromSlog can take out again.
// WithAttrs and WithGroup return handlers of another type, so FromSlog never drops attributes.
type logrusHandler struct {
	slog.Handler
	log *logrus.Logger
}

// ToSlog returns a logger that writes to log.
func ToSlog(log *logrus.Logger) *slog.Logger {
	return slog.New(logrusHandler{bridge.NewHandler(log, nil), log})
}

// FromSlog returns a logger that writes to log, or nowhere if that is nil. For a logger that
// ToSlog has made it returns the original, so that the command's lines are never converted.
func FromSlog(log *slog.Logger) *logrus.Logger {
	relay := &logrus.Logger{Out: io.Discard, Formatter: unformatted{}, Hooks: logrus.LevelHooks{}}
	if log == nil {
		return relay
	}
	if handler, ok := log.Handler().(logrusHandler); ok {
		return handler.log
	}
	relay.AddHook(bridge.NewHook(log, nil))
	for _, level := range logrus.AllLevels {
		if log.Enabled(context.Background(), bridge.Level(level).Level()) {
			relay.SetLevel(level)
		}
	}
	return relay
}

// unformatted saves formatting the entries of a logger whose only output is its hook.
type unformatted struct{}

func (unformatted) Format(*logrus.Entry) ([]byte, error) { return nil, nil }
