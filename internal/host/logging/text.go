package logging

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/sirupsen/logrus"
)

// Text formats entries as a command's messages: "magpie: warning: what key=value".
// A value of several lines, such as a stack, follows on lines of its own.
type Text struct{}

// Format implements logrus.Formatter.
func (Text) Format(entry *logrus.Entry) ([]byte, error) {
	line := fmt.Appendf(nil, "magpie: %s: %s", entry.Level, entry.Message)
	var blocks []byte
	for _, key := range slices.Sorted(maps.Keys(entry.Data)) {
		value := fmt.Sprint(entry.Data[key])
		switch {
		case strings.Contains(value, "\n"):
			blocks = fmt.Appendf(blocks, "%s:\n%s\n", key, strings.TrimRight(value, "\n"))
		case value == "" || strings.ContainsAny(value, ` "`):
			line = fmt.Appendf(line, " %s=%s", key, strconv.Quote(value))
		default:
			line = fmt.Appendf(line, " %s=%s", key, value)
		}
	}
	return append(append(line, '\n'), blocks...), nil
}
