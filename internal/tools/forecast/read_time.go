package forecast

import (
	"errors"
	"math"
	"strconv"
	"strings"

	"github.com/magpie-sat/magpie/internal/format/table"
)

// longestRun is some 30 million years. A larger number is a placeholder.
const longestRun = 1e15

// grouped matches digits on both sides of a character that some country uses as a separator
// within numbers.
var grouped = pattern(`^\d*([.,'’_\pZ]\d+)+([eE][-+]?\d+)?$`)

// In a message, each of these errors comes after the text that it is about.
var (
	errNoTime    = errors.New("is not a time; give seconds, such as 12.5, or >60 for a run that hit a limit of 60")
	errGrouped   = errors.New("could have a decimal comma, a thousands separator or several numbers; give one time a line, such as 1234.5")
	errNegative  = errors.New("is negative; give the seconds that the run took, or >60 for a run that hit a limit of 60")
	errNotFinite = errors.New("is not a time that a run can take; write >60 for a run that hit a limit of 60, or delete the line")
)

func parseRun(text string, u unit) (Run, error) {
	text, censored := strings.CutPrefix(text, censorMark)
	text = table.Trim(text)
	seconds, err := strconv.ParseFloat(text, 64)
	seconds = seconds * u.seconds / u.per
	// ParseFloat takes Go's 0x1p4 and 1_000 too.
	malformed := errors.Is(err, strconv.ErrSyntax) || strings.ContainsAny(text, "xX_")
	switch {
	case malformed && grouped().MatchString(text):
		return Run{}, errGrouped
	case malformed:
		return Run{}, errNoTime
	case math.Signbit(seconds) && !math.IsNaN(seconds):
		return Run{}, errNegative
	case math.IsNaN(seconds) || seconds > longestRun:
		return Run{}, errNotFinite
	}
	return Run{Seconds(seconds), censored}, nil
}
