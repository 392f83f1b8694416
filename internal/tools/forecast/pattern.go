package forecast

import (
	"regexp"
	"sync"
)

// pattern compiles on first use, so that a start of the solver does not pay for it.
func pattern(expression string) func() *regexp.Regexp {
	return sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(expression) })
}
