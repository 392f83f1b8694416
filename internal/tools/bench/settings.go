package bench

import (
	"io"
	"math"
	"regexp"
	"time"

	"github.com/spf13/pflag"

	"github.com/magpie-sat/magpie/internal/host/cores"
)

// settings are those of Magpie's flags that bear on how it is measured.
type settings struct {
	workers   int
	simulated bool
	limited   bool   // it has a --time of its own
	stats     string // its own --stats
}

func readSettings(words []string) (s settings) {
	flags := pflag.NewFlagSet("", pflag.ContinueOnError)
	flags.SetOutput(io.Discard)
	flags.ParseErrorsAllowlist.UnknownFlags = true
	flags.IntVarP(&s.workers, "workers", "j", cores.Usable(), "")
	flags.BoolVar(&s.simulated, "simulate", false, "")
	flags.StringVar(&s.stats, "stats", "", "")
	flags.StringP("time", "t", "", "")
	_ = flags.Parse(words) // The run itself reports a bad flag.
	s.limited = flags.Changed("time")
	return s
}

func withoutWorkers(words []string) (rest []string) {
	workersFlag := regexp.MustCompile(`^(-j|--workers)(=?\d+)?$`)
	for i := 0; i < len(words); i++ {
		if match := workersFlag.FindStringSubmatch(words[i]); match == nil {
			rest = append(rest, words[i])
		} else if match[2] == "" {
			i++
		}
	}
	return rest
}

// wallLimit returns the real time after which a run is killed. A simulated run needs more than
// its limit: its workers take turns on one core, and it checks the limit only once in a
// simulated second.
func (s settings) wallLimit(limit time.Duration) time.Duration {
	if !s.simulated {
		return limit
	}
	const slack = 4 // for a core that is slower than the simulated ones
	return time.Duration(min(slack*float64(max(1, s.workers))*(float64(limit)+float64(time.Second)), math.MaxInt64/2))
}
