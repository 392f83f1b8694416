package master

import (
	"maps"
	"slices"
	"time"

	"github.com/magpie-sat/magpie/actors/internal/clausepool"
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/messages"
)

const (
	// checkpointSize bounds the clauses of a checkpoint, in words.
	checkpointSize = 1 << 22
	// The clauses of a worker that has left are in every checkpoint for this long, and in at least one.
	departedKeptFor = time.Minute
)

// snapshots merges the workers' snapshots for the next checkpoint. The zero value is empty.
type snapshots struct {
	clauses clausepool.Pool
	seen    clausepool.Seen
	phases  map[messages.WorkerID]messages.Phases
	// A worker that has left cannot be asked again, so its clauses are kept apart and go
	// into every checkpoint for a while. That matters when a whole cluster is being shut down,
	// and the master is the next to go.
	departed   clausepool.Pool
	departedAt map[messages.WorkerID]time.Duration

	latest time.Duration // when the last piece came
}

func (s *snapshots) empty() bool { return s.clauses.Size()+s.departed.Size() == 0 }

func (s *snapshots) add(piece *messages.Snapshot, vars int, now time.Duration) {
	s.latest = now
	if piece.Leaving {
		s.addDeparted(piece, now)
	} else {
		for glue, c := range cnf.Batch(piece.Clauses).All() {
			s.addClause(c, glue)
		}
	}
	if len(piece.Phases) > 0 {
		s.addPhases(piece, vars)
	}
}

func (s *snapshots) addClause(c cnf.Clause, glue cnf.Glue) {
	fresh := s.seen.Add(c)
	if fresh && len(c) > 0 {
		s.clauses.Add(c, glue, 0)
	}
	trim(&s.clauses)
}

func (s *snapshots) addDeparted(piece *messages.Snapshot, now time.Duration) {
	if s.departedAt == nil {
		s.departedAt = map[messages.WorkerID]time.Duration{}
	}
	s.departedAt[piece.From.Worker] = now
	s.departed.AddBatch(piece.Clauses, piece.From.Worker)
	trim(&s.departed)
}

// trim lets a pool grow to twice the size of a checkpoint, so that it is seldom searched for the best.
func trim(p *clausepool.Pool) {
	if p.Size() > 2*checkpointSize {
		p.KeepBest(checkpointSize)
	}
}

// addPhases keeps those of the longest-serving workers. A worker's later snapshot replaces its earlier one.
func (s *snapshots) addPhases(piece *messages.Snapshot, vars int) {
	p := s.phases[piece.From.Worker]
	if piece.First == 0 {
		p = messages.Phases{}
	}
	if int(piece.First) != len(p.Values) || len(piece.Ranks) != len(piece.Phases) || len(p.Values)+len(piece.Phases) > vars {
		return
	}
	if s.phases == nil {
		s.phases = map[messages.WorkerID]messages.Phases{}
	}
	s.phases[piece.From.Worker] = messages.Phases{Values: append(p.Values, piece.Phases...), Ranks: append(p.Ranks, piece.Ranks...)}
	if len(s.phases) > SnapshotWorkers {
		delete(s.phases, slices.Max(slices.Collect(maps.Keys(s.phases))))
	}
}

// take returns what has come since the last call, and the clauses of the departed workers.
// It tops them up with the best of the saved clauses, to the size of those: a worker that
// is new, or short of memory, must not wipe out days of learning.
func (s *snapshots) take(saved cnf.Batch) (clauses cnf.Batch, phases []messages.Phases) {
	for e, c := range s.departed.All() {
		s.addClause(c, e.Glue)
	}
	s.clauses.KeepBest(checkpointSize)
	var earlier clausepool.Pool
	for glue, c := range saved.All() {
		missing := s.seen.Add(c)
		if missing {
			earlier.Add(c, glue, 0)
		}
	}
	earlier.KeepBest(max(len(saved)-s.clauses.Size(), 0))
	clauses = append(s.clauses.Batch(), earlier.Batch()...)
	for _, id := range slices.Sorted(maps.Keys(s.phases)) {
		phases = append(phases, s.phases[id])
	}
	s.clauses, s.seen, s.phases = clausepool.Pool{}, clausepool.Seen{}, nil
	return clauses, phases
}

// expire is called after a save. It stops keeping apart the clauses of workers that left long
// ago, which from then on stay in checkpoints only if they are among the best.
func (s *snapshots) expire(now time.Duration) {
	maps.DeleteFunc(s.departedAt, func(_ messages.WorkerID, at time.Duration) bool { return now-at > departedKeptFor })
	var kept clausepool.Pool
	for e, c := range s.departed.All() {
		if _, recent := s.departedAt[e.Source]; recent {
			kept.Add(c, e.Glue, e.Source)
		}
	}
	s.departed = kept
}
