package cnf

import (
	"fmt"
	"strings"
)

const briefLiterals = 20

// Brief quotes c for a message as DIMACS spells it, and shortens a long one.
func (c Clause) Brief() string {
	var text strings.Builder
	for _, l := range c[:min(len(c), briefLiterals)] {
		text.WriteString(l.String() + " ")
	}
	if len(c) > briefLiterals {
		return fmt.Sprintf(`"%s..." (%d literals)`, &text, len(c))
	}
	return fmt.Sprintf(`"%s0"`, &text)
}
