package magpie

import (
	"time"

	"github.com/magpie-sat/magpie/internal/run"
	"github.com/magpie-sat/magpie/messages"
)

// Progress is the state of a call that is under way.
type Progress struct {
	// Elapsed is as in Result.
	Elapsed time.Duration
	// Workers is empty until they have begun.
	Workers []WorkerStats
	// Search is all of the search. It has halves where the strategy has made cubes.
	Search Region
	// Resumed says that the run started from a checkpoint.
	Resumed bool
	// Saved is when it last saved one, or zero.
	Saved time.Time
	// Pool lists the runs that share the nodes of the Cluster, the oldest first. It is empty until this one wants workers.
	Pool []PoolRun
}

func newProgress(p run.Progress) Progress {
	return Progress{
		Elapsed: p.Elapsed, Workers: newWorkerStats(p.Workers), Search: newRegion(p.Search), Resumed: p.Resumed, Saved: p.Saved, Pool: newPoolRuns(p.Pool),
	}
}

// Region is a node in the top of the tree of cubes. Its figures are shares of all
// assignments, which say little about the time that is left: easy regions close first.
type Region struct {
	Share   float64
	Refuted float64 // at most Share
	// Held says that a worker has it, or a part of it.
	Held bool
	// Halves are the two sides of a split, or none. Closed regions have none.
	Halves []Region
}

func newRegion(r messages.Region) Region {
	region := Region{Share: r.Share, Refuted: r.Refuted, Held: r.Held}
	for _, half := range r.Halves {
		region.Halves = append(region.Halves, newRegion(half))
	}
	return region
}

// WorkerStats are the figures of one worker. The counters survive its failures.
type WorkerStats struct {
	Host   string // "local", or a node's name and address
	Engine Engine

	Conflicts    int64
	Decisions    int64
	Propagations int64
	Restarts     int64 // of the search
	Imported     int64 // clauses
	Exported     int64 // clauses
	Steals       int64 // cubes that it got from other workers
	Failures     int64
	BytesSent    int64         // the encoded size of its messages to other actors
	Waited       time.Duration // without work

	// Ticks measures all its work, in rough memory accesses. The other three are the parts that
	// are not search, and are 0 for a worker on another host.
	Ticks, LoadTicks, SimplifyTicks, ImportTicks int64

	Variables int64  // neither fixed nor eliminated
	Learned   int64  // learned clauses that are kept
	Cubes     int    // that it holds
	Phase     string // a word for people, such as "search"
	Idle      bool   // it waits for work
	Gone      bool   // it was retired, or its host has left
}

func newWorkerStats(reports []messages.Summary) []WorkerStats {
	stats := make([]WorkerStats, len(reports))
	for i, report := range reports {
		c := report.Counters
		stats[i] = WorkerStats{
			Host:          report.Host,
			Engine:        Engine(report.Engine),
			Conflicts:     c.Conflicts,
			Decisions:     c.Decisions,
			Propagations:  c.Propagations,
			Restarts:      c.Restarts,
			Imported:      c.Imported,
			Exported:      c.Exported,
			Steals:        c.Steals,
			Failures:      int64(report.From.Incarnation),
			BytesSent:     c.BytesSent,
			Waited:        c.Waited,
			Ticks:         int64(c.Ticks),
			LoadTicks:     int64(c.Overhead.Loading),
			SimplifyTicks: int64(c.Overhead.Simplifying),
			ImportTicks:   int64(c.Overhead.Importing),
			Variables:     c.Variables,
			Learned:       c.Learned,
			Cubes:         int(report.Cubes),
			Phase:         c.Phase,
			Idle:          report.Resting,
			Gone:          report.Gone,
		}
	}
	return stats
}
