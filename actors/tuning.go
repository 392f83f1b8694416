package actors

import (
	"time"

	"github.com/magpie-sat/magpie/solver"
)

// Workers.
const (
	// sliceTicks is a few milliseconds of work: long enough to hide the cost of
	// a message, short enough to stop and share promptly.
	sliceTicks solver.Ticks = 200_000
	// Reports go by slices, not by time, so that bytes_sent repeats.
	slicesPerReport = 64
	resendAfter     = time.Second
	modelChunkVars  = 1 << 20
)

// The master.
const (
	tickEvery = time.Second
	// stopPatience is how long the outcome waits for the workers' last reports.
	stopPatience = 10 * time.Second
	// See strikes.
	maxStrikes     = 10
	firstProbation = time.Minute
)

// Sharing. Sizes count the words of a cnf.Batch.
const (
	// Each round passes on at most roundSize, and all units.
	roundEvery = 5 * time.Millisecond
	roundSize  = 4000
	// A worker that falls further behind than keptRounds misses clauses.
	keptRounds = 256
	// batchSize bounds an Offer, a Delivery and a round with its units.
	batchSize = 1 << 16
	// storeSize bounds what a restarted worker gets back.
	storeSize = 1 << 18
	seenSlots = 1 << 16
)
