package magpie

import "github.com/magpie-sat/magpie/internal/actors"

// Strategy is a way to divide the search between the workers.
type Strategy string

// The strategies. docs/strategies.md tells which to pick.
const (
	AutoStrategy Strategy = "auto" // as is the zero value
	Portfolio    Strategy = "portfolio"
	Master       Strategy = "master"
	Steal        Strategy = "steal"
	Partition    Strategy = "partition"
	Safe         Strategy = "safe"
	Repeated     Strategy = "repeated"
)

var strategies = map[Strategy]actors.Strategy{
	AutoStrategy: actors.Auto, Portfolio: actors.Portfolio, Master: actors.Master, Steal: actors.Steal,
	Partition: actors.Partition, Safe: actors.Safe, Repeated: actors.Repeated,
}

// Engine is the way in which each worker searches.
type Engine string

// The engines.
const (
	AutoEngine Engine = "auto" // as is the zero value
	CDCL       Engine = "cdcl"
	DPLL       Engine = "dpll"
	Hybrid     Engine = "hybrid"
	Walk       Engine = "walk"
	External   Engine = actors.ExternalEngine // runs Options.Command
)
