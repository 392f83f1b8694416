package logging

import (
	"log"
	"strings"

	"github.com/sirupsen/logrus"
)

// ForMemberlist returns the logger to give to memberlist. Its errors are hosts that
// come and go, which the cluster reports better itself, so they are debug output.
func ForMemberlist(logger *logrus.Logger) *log.Logger { return log.New(gossipLines{logger}, "", 0) }

type gossipLines struct{ logger *logrus.Logger }

func (g gossipLines) Write(line []byte) (int, error) {
	text, level := strings.TrimSpace(string(line)), logrus.DebugLevel
	if strings.HasPrefix(text, "[DEBUG]") {
		level = logrus.TraceLevel
	}
	g.logger.WithField("library", "memberlist").Log(level, text)
	return len(line), nil
}
