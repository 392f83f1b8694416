package logging

import (
	"strings"
	"testing"

	"github.com/sirupsen/logrus"
)

func newLog(level logrus.Level) (*logrus.Logger, *strings.Builder) {
	var out strings.Builder
	return &logrus.Logger{Out: &out, Formatter: Text{}, Level: level}, &out
}

func TestText(t *testing.T) {
	log, out := newLog(logrus.WarnLevel)
	log.WithFields(logrus.Fields{"worker": 1, "stack": "f()\ng()\n", "cause": "a b"}).Warn("failed")
	if want := "magpie: warning: failed cause=\"a b\" worker=1\nstack:\nf()\ng()\n"; out.String() != want {
		t.Errorf("got %q, want %q", out, want)
	}
}

func TestProtoActorIsDemoted(t *testing.T) {
	log, out := newLog(logrus.InfoLevel)
	ForProtoActor(log).Info("actor system started")
	ForProtoActor(log).Error("disconnected")
	if want := "magpie: warning: disconnected library=proto.actor\n"; out.String() != want {
		t.Errorf("got %q, want %q", out, want)
	}
}

func TestPayloadsAreLeftOut(t *testing.T) {
	log, out := newLog(logrus.DebugLevel)
	ForProtoActor(log).Info("[DeadLetter]", "message", make([]int, 1000))
	if want := "magpie: debug: [DeadLetter] library=proto.actor message=[]int\n"; out.String() != want {
		t.Errorf("got %q, want %q", out, want)
	}
}

func TestAnEntrySurvivesTheWayThroughSlog(t *testing.T) {
	for _, level := range []logrus.Level{logrus.ErrorLevel, logrus.WarnLevel, logrus.InfoLevel, logrus.DebugLevel, logrus.TraceLevel} {
		var out strings.Builder
		relay := FromSlog(ToSlog(&logrus.Logger{Out: &out, Formatter: Text{}, Level: level}).With("worker", 3))
		relay.WithField("host", "a").Log(level, "heard")
		relay.Log(level+1, "too fine")
		if want := "magpie: " + level.String() + ": heard host=a worker=3\n"; out.String() != want {
			t.Errorf("got %q, want %q", &out, want)
		}
	}
}

func TestTheCommandsLoggerComesBackUnwrapped(t *testing.T) {
	log, _ := newLog(logrus.InfoLevel)
	if FromSlog(ToSlog(log)) != log {
		t.Error("the logger was wrapped, so its lines would go through slog and back")
	}
}
