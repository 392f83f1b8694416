package dashboard

import (
	"slices"
	"strings"
)

const mostChoices = 5

type choice struct {
	Seconds float64 `json:"seconds"`
	Text    string  `json:"text"`
}

// choices are the last things that the run has explained, the oldest first.
type choices []choice

// add makes room among the sentences that begin with the same word. The strategy auto changes its
// mind often, and would soon push out the one sentence of the simplifier.
func (cs *choices) add(c choice) {
	*cs = slices.DeleteFunc(*cs, func(old choice) bool { return old.Text == c.Text })
	if len(*cs) == mostChoices {
		topic, _, _ := strings.Cut(c.Text, " ")
		oldest := max(slices.IndexFunc(*cs, func(old choice) bool { return strings.HasPrefix(old.Text, topic+" ") }), 0)
		*cs = slices.Delete(*cs, oldest, oldest+1)
	}
	*cs = append(*cs, c)
}
