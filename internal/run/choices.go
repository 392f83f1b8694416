package run

import (
	"github.com/magpie-sat/magpie/actors"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/runconfig"
)

// Strategy is the name of a way to divide the search. Package actors defines the strategies.
type Strategy string

// The strategies that this package treats specially.
const (
	strategyAuto      Strategy = "auto"
	strategyPortfolio Strategy = "portfolio"
	strategySteal     Strategy = "steal"
)

var strategies = func() map[Strategy]runconfig.Strategy {
	byName := map[Strategy]runconfig.Strategy{}
	for _, s := range actors.Builtin().Strategies {
		byName[Strategy(s.Name)] = s
	}
	return byName
}()

// StrategyNames lists the strategies in the order in which help shows them.
func StrategyNames() (names []string) {
	for _, s := range actors.Builtin().Strategies {
		names = append(names, s.Name)
	}
	return names
}

// Phase names the value that each variable is first tried with.
type Phase string

var polarities = map[Phase]engine.Polarity{
	"": engine.AnyPolarity, "true": engine.Positive, "false": engine.Negative, "random": engine.RandomPolarity,
}
