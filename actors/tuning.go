package actors

import (
	"time"

	"github.com/magpie-sat/magpie/internal/engine"
)

// Workers.
const (
	// sliceTicks is a few milliseconds of work: long enough to hide the cost of
	// a message, short enough to stop and share promptly.
	sliceTicks engine.Ticks = 200_000
	// Where peers may wait for a branch, a slice is cut into so many.
	shortSlices = 4
	// With the strategy "master", a worker hands back a branch this often.
	slicesPerBranch    = 8
	slicesPerUnfolding = 32
	maxStack           = 64 // cubes that unfolding puts there
	pulseEvery         = 500 * time.Millisecond
	maxUnacknowledged  = 4096 // refutations
	modelChunkVars     = 1 << 20
)

// Stealing.
const (
	probes     = 6 // thieves that one asks before it picks a victim
	depthSlack = 2
	farPenalty = 2 // literals
	// A victim that cannot split at once tries for so many slices.
	stealPatience = 4
	// After these, a message counts as lost.
	probePatience  = 50 * time.Millisecond
	victimPatience = 250 * time.Millisecond
	cubePatience   = 250 * time.Millisecond
	tokenPatience  = 4 * pulseEvery

	// A thief's pause doubles from firstPause. Its cap is the run so far over
	// pausesPerRun, between shortestCap and longestPause.
	firstPause   = 200 * time.Microsecond
	pausesPerRun = 100
	shortestCap  = time.Millisecond
	longestPause = 250 * time.Millisecond
)

// The master.
const (
	tickEvery = time.Second
	// stopPatience is how long the outcome waits for the workers' last reports.
	stopPatience    = 10 * time.Second
	queuedPerWorker = 64
	cubesPerGrant   = 256
	// remotePatience replaces it once only workers on other hosts are missing.
	remotePatience = 200 * time.Millisecond
	// In a cluster, scattering waits this long for the nodes that are on their way.
	musterTime = time.Second
	// The client sees the top of the tree of cubes.
	outlineSplits = 1024
	outlineDepth  = 32
	// See strikes.
	maxStrikes     = 10
	firstProbation = time.Minute
)

// Sharing. Sizes count the words of a cnf.Batch.
const (
	// An Offer without a Delivery counts as lost after this.
	resendAfter = time.Second
	// Each round passes on at most roundSize, and all units.
	roundEvery = 5 * time.Millisecond
	roundSize  = 4000
	// A worker that falls further behind than keptRounds misses clauses.
	keptRounds = 256
	// batchSize bounds an Offer, a Delivery and a round with its units.
	batchSize = 1 << 16
	// A link between two hosts carries at most relaySize at each relayEvery. At up
	// to 5 bytes a word that is 3 MB/s, and at most 1.2 MB/s for most formulas.
	relayEvery = 20 * time.Millisecond
	relaySize  = 12000
	// storeSize bounds what a restarted worker gets back.
	storeSize = 1 << 18
	seenSlots = 1 << 16
)

// The strategy Auto. A second is about 100 million ticks.
const (
	slicesToFirstReading = 8
	readingsPerDoubling  = 3
	maxReadingTicks      = 50_000_000

	// On a structured formula, each worker's CDCL runs so long before any other method has a trial.
	headStart = 40e6
	// A method is on trial until it has had these ticks, and this share of all.
	trialTicks = 4e6
	trialShare = 0.02
	// Cubes that would take so many times the work so far get nearly all workers, most of
	// the spare ones, a few, or none.
	aboutToEnd  = 0.1
	nearEnd     = 2
	withinReach = 30
	beyondHope  = 1e4
	// The last of the cubes take longer than their share says.
	leastOpen = 0.02
	// A walk is worth more time while it leaves so few clauses false, until it has taken so
	// many times as long as it took to get there.
	nearModel    = 5
	walkPatience = 8
	// From here on, CDCL gains little from one more worker.
	manyWorkers = 8
)

// Proofs. Sizes are in bytes.
const (
	// A worker sends its steps when it has this many, and before others need them.
	proofBatch = 64 << 10
	proofChunk = 512 << 10
	// It waits while this many are not acknowledged.
	proofWindow = 4 << 20
)

// Checkpoints.
const (
	// A checkpoint has the snapshots of snapshotWorkers, and then of one worker on each
	// further host, up to maxContributors in all.
	snapshotWorkers = 4
	maxContributors = 16
	// The clauses of a worker that has left are in every checkpoint for this long, and in at least one.
	departedKeptFor = time.Minute
	// snapshotPatience is how long a checkpoint waits for the workers.
	snapshotPatience = 2 * time.Second
	// A worker that is told to stop runs on for up to so many slices, to where it can take a snapshot.
	snapshotSlices = 500
	snapshotChunk  = 1 << 17 // words or phases
	checkpointSize = 1 << 22 // words
)
