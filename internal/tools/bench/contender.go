package bench

import (
	"cmp"
	"fmt"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/magpie-sat/magpie/internal/host/child"
)

// Contender is a command that solves a formula, whose path is added as the last argument.
type Contender struct {
	Name   string
	words  []string
	magpie bool   // The fields below are set only for a configuration of Magpie.
	seed   uint64 // of the first run; repeated runs take the seeds that follow
	family string // the name without the number of workers
	settings
}

// Config parses "[name=]FLAGS" as a configuration of the Magpie at executable.
func Config(executable, text string) (Contender, error) {
	label, flags, words, err := split(text)
	if err != nil {
		return Contender{}, err
	}
	c := Contender{
		Name:     cmp.Or(label, strings.TrimSpace("magpie "+flags)),
		words:    append([]string{executable}, words...),
		magpie:   true,
		settings: readSettings(words),
	}
	c.family = strings.Join(append([]string{"magpie"}, withoutWorkers(words)...), " ")
	for i, word := range words {
		value, isSeed := strings.CutPrefix(word, "--seed=")
		if word == "--seed" {
			isSeed = true
			value = strings.Join(words[i+1:min(i+2, len(words))], "")
		}
		if isSeed {
			c.seed, err = strconv.ParseUint(value, 0, 64)
			if err != nil {
				return Contender{}, fmt.Errorf("in %q, --seed needs a whole number", text)
			}
		}
	}
	return c.labelled(), nil
}

// Solver parses "[name=]PROGRAM FLAGS", and finds the program.
func Solver(text string) (Contender, error) {
	label, command, words, err := split(text)
	if err != nil {
		return Contender{}, err
	}
	if len(words) == 0 {
		return Contender{}, fmt.Errorf("the solver %q names no program", text)
	}
	words[0], err = exec.LookPath(words[0])
	if err != nil {
		return Contender{}, fmt.Errorf("%w: install the solver, or give its path", err)
	}
	return Contender{Name: cmp.Or(label, command), words: words}, nil
}

var labelPattern = regexp.MustCompile(`^\w[\w.+-]*=`)

func split(text string) (label, rest string, words []string, err error) {
	rest = strings.TrimSpace(text)
	label = labelPattern.FindString(rest)
	rest = rest[len(label):]
	words, err = child.Words(rest)
	return strings.TrimSuffix(label, "="), rest, words, err
}

const simulatedLabel = " (simulated)"

// labelled marks a simulated contender in its name, so that no output can pass its times off
// as measured ones.
func (c Contender) labelled() Contender {
	if c.simulated {
		c.Name = strings.TrimSuffix(c.Name, simulatedLabel) + simulatedLabel
	}
	return c
}

// command returns the words of one run. With the contender's own seed they are
// as the user wrote them; otherwise the last --seed wins.
func (c Contender) command(seed uint64) []string {
	words := slices.Clone(c.words)
	if c.magpie && seed != c.seed {
		words = append(words, "--seed", strconv.FormatUint(seed, 10))
	}
	return words
}
