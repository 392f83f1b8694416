package magpie

// Strategy is a way to divide the search between the workers.
type Strategy string

// The strategies. docs/strategies.md tells which to pick.
const (
	StrategyAuto      Strategy = "auto" // as is the zero value
	StrategyPortfolio Strategy = "portfolio"
	StrategyMaster    Strategy = "master"
	StrategySteal     Strategy = "steal"
	StrategyPartition Strategy = "partition"
	StrategySafe      Strategy = "safe"
	StrategyRepeated  Strategy = "repeated"
)

// Engine is the way in which each worker searches.
type Engine string

// The engines.
const (
	EngineAuto     Engine = "auto" // as is the zero value
	EngineCDCL     Engine = "cdcl"
	EngineDPLL     Engine = "dpll"
	EngineHybrid   Engine = "hybrid"
	EngineWalk     Engine = "walk"
	EngineExternal Engine = "external" // runs Options.Command
)

// Phase is the value that each variable is first tried with. With the zero value, each engine uses its own default.
type Phase string

// The phases.
const (
	PhaseTrue   Phase = "true"
	PhaseFalse  Phase = "false"
	PhaseRandom Phase = "random" // follows Options.Seed, so that other seeds tend to give other models
)
