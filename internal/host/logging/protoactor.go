// Package logging formats the command's log lines, and connects logrus to the loggers that the
// public API, proto.actor and memberlist expect.
package logging

import (
	"context"
	"fmt"
	"log/slog"

	"github.com/sirupsen/logrus"
	bridge "github.com/sirupsen/logrus/hooks/slog"
)

// ForProtoActor returns the logger to give to an actor system.
//
// proto.actor logs routine events and panics alike as information, and the
// actors report failures better themselves, so its information becomes debug
// output. Messages are logged by their type: a payload can be megabytes.
func ForProtoActor(log *logrus.Logger) *slog.Logger {
	handler := bridge.NewHandler(log, &bridge.HandlerOptions{LevelMapper: demote})
	return slog.New(withoutPayloads{handler}).With("library", "proto.actor")
}

// ForRemote is ForProtoActor for a system with connections. It logs ordinary
// disconnects as errors, so all that it says is debug output.
func ForRemote(log *logrus.Logger) *slog.Logger {
	handler := bridge.NewHandler(log, &bridge.HandlerOptions{
		LevelMapper: func(level slog.Level) logrus.Level { return max(demote(level), logrus.DebugLevel) },
	})
	return slog.New(withoutPayloads{handler}).With("library", "proto.actor")
}

func demote(level slog.Level) logrus.Level {
	switch {
	case level >= slog.LevelWarn:
		return logrus.WarnLevel // The level of errors is kept for what ends the run.
	case level >= slog.LevelInfo:
		return logrus.DebugLevel
	default:
		return logrus.TraceLevel
	}
}

type withoutPayloads struct{ slog.Handler }

func (h withoutPayloads) Handle(ctx context.Context, record slog.Record) error {
	short := slog.NewRecord(record.Time, record.Level, record.Message, record.PC)
	record.Attrs(func(attr slog.Attr) bool {
		if attr.Key == "message" {
			attr.Value = slog.StringValue(fmt.Sprintf("%T", attr.Value.Any()))
		}
		short.AddAttrs(attr)
		return true
	})
	return h.Handler.Handle(ctx, short)
}

func (h withoutPayloads) WithAttrs(attrs []slog.Attr) slog.Handler {
	return withoutPayloads{h.Handler.WithAttrs(attrs)}
}

func (h withoutPayloads) WithGroup(name string) slog.Handler {
	return withoutPayloads{h.Handler.WithGroup(name)}
}
