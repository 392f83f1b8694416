package bench

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/magpie-sat/magpie/internal/host/cores"
)

// Sweep varies configurations of Magpie. An empty list leaves its flag alone.
type Sweep struct {
	Strategies, Engines []string
	Workers             []int
	Simulate            bool
}

// Cross returns a contender for each configuration and each combination of values.
func (s Sweep) Cross(configs ...Contender) []Contender {
	var counts []string
	for _, n := range s.Workers {
		counts = append(counts, strconv.Itoa(n))
	}
	all := vary(vary(vary(configs, "--strategy", s.Strategies), "--engine", s.Engines), "-j", counts)
	for i, c := range all {
		if s.Simulate && !c.simulated {
			c.words = append(slices.Clone(c.words), "--simulate")
		}
		c.settings = readSettings(c.words[1:])
		all[i] = c.labelled()
	}
	return all
}

// vary returns a contender for each configuration and value. The flag goes last, so that it
// overrides the same flag in the configuration.
func vary(configs []Contender, flag string, values []string) []Contender {
	if len(values) == 0 {
		return slices.Clone(configs)
	}
	var varied []Contender
	for _, config := range configs {
		for _, value := range values {
			c, name := config, strings.TrimSuffix(config.Name, simulatedLabel)
			c.words = append(slices.Clone(c.words), flag, value)
			c.Name = name + " " + flag + " " + value
			if flag == "-j" {
				c.family = name
			} else {
				c.family += " " + flag + " " + value
			}
			varied = append(varied, c)
		}
	}
	return varied
}

// Oversubscription returns a warning if real workers would outnumber the cores, and else "".
func (p *Plan) Oversubscription() string {
	most := 0
	for _, c := range p.Contenders {
		if !c.simulated {
			most = max(most, c.workers)
		}
	}
	if most <= cores.Usable() {
		return ""
	}
	return fmt.Sprintf("%d workers exceed the cores here (%d), so their times do not show how Magpie scales; --simulate estimates that",
		most, cores.Usable())
}
