package forecast

import (
	"fmt"
	"strings"
	"unicode"
)

var (
	// outcome is what programs and spreadsheets write in place of a time.
	outcome = pattern(`(?i)^([-+]?(nan|inf|infinity)|n/?a|null|none|timeout|timed out|unknown|error|err:\d+|#\S+[!?]|#n/?[av]|[<>].*)$`)
	// lookalike has only digits, and letters that are typed for them.
	lookalike = pattern(`^[\d.,lIoO]+$`)
	// identifier may go on with digits and still be a name, as uf250.cnf is.
	identifier = pattern(`^\PN?\pL\pL`)
	otherUnit  = pattern(`(?i)(?:^|\PL)([mµμun]s|[mµμun]secs?|millis|(?:milli|micro|nano)seconds?|mins?|minutes?|h|hrs?|hours?|days?)(?:\PL|$)`)
)

// isHeader reports whether the cells can be dropped without the risk of losing a run.
func isHeader(cells []cell) bool {
	worded := false
	for _, c := range cells {
		if outcome().MatchString(c.text) || lookalike().MatchString(c.text) {
			return false
		}
		for word := range strings.FieldsSeq(c.text) {
			if strings.ContainsFunc(word, unicode.IsDigit) && (!identifier().MatchString(word) || lookalike().MatchString(word)) {
				return false
			}
		}
		worded = worded || strings.ContainsFunc(c.text, unicode.IsLetter)
	}
	return worded
}

// checkUnit refuses a header by which the times are not seconds.
func checkUnit(header string) error {
	if match := otherUnit().FindStringSubmatch(header); match != nil {
		return fmt.Errorf("the header gives the unit as %q; convert the times to seconds, and name the column so", match[1])
	}
	return nil
}
