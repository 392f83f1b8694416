package cdcl

import (
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/solver/internal/store"
)

type modes uint8

const (
	bothModes modes = iota
	onlyStable
	onlyFocused
	mostlyFocused // Its stable periods are shorter.
)

// profile is what sets the engines of a portfolio apart, beside their seeds.
type profile struct {
	modes           modes
	initialPhase    store.Value
	alwaysTarget    bool
	scoreDecay      float64
	restartPeriod   int64 // in stable mode; 0 for the usual one
	lowFirst        bool  // The first decisions are on the lowest variables, not the highest.
	randomConflicts int64 // at the start, reached by random decisions
	lean            bool
}

// A lone engine alternates between the modes. Several divide them up.
var (
	loneProfile = profile{modes: bothModes, initialPhase: store.True, scoreDecay: 0.95}
	// The only worker beside the simplifier has little time, in which stable mode settles the most formulas.
	provisionalProfile = profile{modes: onlyStable, initialPhase: store.False, scoreDecay: 0.95}
	portfolio          = []profile{
		{modes: onlyFocused, initialPhase: store.True, scoreDecay: 0.95},
		{modes: onlyStable, initialPhase: store.False, scoreDecay: 0.95, restartPeriod: 200},
		{modes: onlyFocused, initialPhase: store.False, scoreDecay: 0.95, alwaysTarget: true},
		{modes: bothModes, initialPhase: store.False, scoreDecay: 0.95},
		{modes: onlyStable, initialPhase: store.True, scoreDecay: 0.99},
		{modes: bothModes, initialPhase: store.True, scoreDecay: 0.9, alwaysTarget: true},
		{modes: onlyStable, initialPhase: store.True, scoreDecay: 0.85, restartPeriod: 100},
		{modes: onlyFocused, initialPhase: store.False, scoreDecay: 0.95, lowFirst: true},
		{modes: onlyStable, initialPhase: store.False, scoreDecay: 0.95, restartPeriod: 100, lowFirst: true},
		{modes: bothModes, initialPhase: store.True, scoreDecay: 0.75, restartPeriod: 100},
	}
)

// A few conflicts from random decisions make searches diverge for good, and keep
// the formula's own order of variables, which is usually a good one.
const seedConflicts = 3

func profileOf(f *cnf.Formula, config engine.Config) profile {
	p := loneProfile
	distinct := 1 // engines whose profiles differ
	if config.Teamed() {
		p, distinct = portfolio[config.Index%len(portfolio)], len(portfolio)
		if config.TeamSize() == 2 && p.modes == onlyFocused {
			p.modes = mostlyFocused // Otherwise all hope of a model would rest on one stable search, which may go astray.
		}
		large := (config.Simplified || config.Provisional) && f.Len() >= engine.LeanClauses || config.Eager && (config.Seed+uint64(config.Index))%2 == 1
		p.lean = large && (config.Index-config.Elsewhere)%engine.LeanTeam != 0
	} else if config.Provisional {
		p = provisionalProfile
	}
	if config.Seed != 0 || config.Index >= distinct {
		p.randomConflicts = seedConflicts
	}
	return p
}
