package actors

import (
	"maps"
	"slices"
	"time"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/messages"
)

// snapshots merges the workers' snapshots for the next checkpoint. The zero value is empty.
type snapshots struct {
	clauses pool
	seen    *seen
	phases  map[messages.WorkerID]messages.Phases
	// A worker that has left cannot be asked again, so its clauses are kept apart and go
	// into every checkpoint for a while. The master may be the next to be stopped.
	departed   pool
	departedAt map[messages.WorkerID]time.Duration

	latest time.Duration // when the last piece came
}

func (s *snapshots) empty() bool { return s.clauses.size()+s.departed.size() == 0 }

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
	if s.seen == nil {
		s.seen = new(seen)
	}
	fresh := s.seen.add(c)
	if fresh && len(c) > 0 {
		s.clauses.add(c, glue, 0)
	}
	trim(&s.clauses)
}

func (s *snapshots) addDeparted(piece *messages.Snapshot, now time.Duration) {
	if s.departedAt == nil {
		s.departedAt = map[messages.WorkerID]time.Duration{}
	}
	s.departedAt[piece.From.Worker] = now
	s.departed.addBatch(piece.Clauses, piece.From.Worker)
	trim(&s.departed)
}

// trim lets a pool grow to twice the size of a checkpoint, so that it is seldom searched for the best.
func trim(p *pool) {
	if p.size() > 2*checkpointSize {
		p.keepBest(checkpointSize)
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
	if len(s.phases) > snapshotWorkers {
		delete(s.phases, slices.Max(slices.Collect(maps.Keys(s.phases))))
	}
}

// take returns what has come since the last call, and the clauses of the departed workers.
// It tops them up with the best of the saved clauses, to the size of those: a worker that
// is new, or short of memory, must not wipe out days of learning.
func (s *snapshots) take(saved cnf.Batch) (clauses cnf.Batch, phases []messages.Phases) {
	for e, c := range s.departed.all() {
		s.addClause(c, e.glue)
	}
	s.clauses.keepBest(checkpointSize)
	var earlier pool
	for glue, c := range saved.All() {
		if missing := s.seen.add(c); missing {
			earlier.add(c, glue, 0)
		}
	}
	earlier.keepBest(max(len(saved)-s.clauses.size(), 0))
	clauses = append(s.clauses.batch(), earlier.batch()...)
	for _, id := range slices.Sorted(maps.Keys(s.phases)) {
		phases = append(phases, s.phases[id])
	}
	s.clauses, s.seen, s.phases = pool{}, nil, nil
	return clauses, phases
}

// expire follows a save. From then on, the clauses of workers that left long ago must
// compete with all others that were saved.
func (s *snapshots) expire(now time.Duration) {
	maps.DeleteFunc(s.departedAt, func(_ messages.WorkerID, at time.Duration) bool { return now-at > departedKeptFor })
	var kept pool
	for e, c := range s.departed.all() {
		if _, recent := s.departedAt[e.source]; recent {
			kept.add(c, e.glue, e.source)
		}
	}
	s.departed = kept
}
