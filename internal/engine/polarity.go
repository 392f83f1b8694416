package engine

import "github.com/magpie-sat/magpie/internal/cnf"

// Polarity is the value that each variable is first tried with. Hosts send its numbers to each other.
type Polarity uint8

// The polarities.
const (
	AnyPolarity Polarity = iota // each engine has its own habit
	Positive
	Negative
	RandomPolarity
)

// FirstValue returns the value that v is first tried with, given the engine's own choice.
func (c *Config) FirstValue(v cnf.Var, own bool) bool {
	switch c.Polarity {
	case Positive:
		return true
	case Negative:
		return false
	case RandomPolarity:
		return cnf.Scramble(cnf.Scramble(c.Seed)+uint64(c.Index)<<32+uint64(v))&1 == 0
	default:
		return own
	}
}
