package engine

import "time"

// Stats are the counters of an engine or a worker, and a few figures of its present state.
// This struct is also messages.Counters, so its tags must agree with messages.proto.
type Stats struct {
	Ticks        Ticks `protobuf:"varint,13,opt,name=ticks,proto3"`
	Conflicts    int64 `protobuf:"varint,1,opt,name=conflicts,proto3"`
	Decisions    int64 `protobuf:"varint,2,opt,name=decisions,proto3"`
	Propagations int64 `protobuf:"varint,3,opt,name=propagations,proto3"`
	Restarts     int64 `protobuf:"varint,4,opt,name=restarts,proto3"`
	Imported     int64 `protobuf:"varint,5,opt,name=imported,proto3"`
	Exported     int64 `protobuf:"varint,6,opt,name=exported,proto3"`
	// Covered is the share of all assignments that the look-ahead has refuted.
	Covered float64
	// Overhead is the part of the ticks that is not search. It is not sent to other hosts.
	Overhead Overhead

	// Variables counts those that are neither fixed nor eliminated.
	Variables int64 `protobuf:"varint,9,opt,name=variables,proto3"`
	// Learned counts the learned clauses that are kept.
	Learned int64 `protobuf:"varint,10,opt,name=learned,proto3"`
	// Unsatisfied is the fewest clauses that local search has left false.
	Unsatisfied int64
	Phase       Phase `protobuf:"bytes,11,opt,name=phase,proto3"`

	// An engine leaves the rest at zero. The worker that runs it counts the bytes that it
	// has sent, the time that it has spent without work, and the cubes that it has stolen.
	BytesSent int64         `protobuf:"varint,7,opt,name=bytes_sent,json=bytesSent,proto3"`
	Waited    time.Duration `protobuf:"varint,8,opt,name=waited,proto3"`
	Steals    int64         `protobuf:"varint,12,opt,name=steals,proto3"`
}

// Add adds the counters of other, and leaves the figures of the present state as they are.
func (s *Stats) Add(other Stats) { s.addTimes(1, other) }

// Subtract takes earlier counters off.
func (s *Stats) Subtract(earlier Stats) { s.addTimes(-1, earlier) }

// FollowedBy returns the sums of both counters, with the present state of later.
func (s Stats) FollowedBy(later Stats) Stats {
	later.Add(s)
	return later
}

func (s *Stats) addTimes(sign int64, other Stats) {
	s.Ticks += Ticks(sign) * other.Ticks
	s.Conflicts += sign * other.Conflicts
	s.Decisions += sign * other.Decisions
	s.Propagations += sign * other.Propagations
	s.Restarts += sign * other.Restarts
	s.Imported += sign * other.Imported
	s.Exported += sign * other.Exported
	s.Covered += float64(sign) * other.Covered
	s.Overhead.Loading += Ticks(sign) * other.Overhead.Loading
	s.Overhead.Simplifying += Ticks(sign) * other.Overhead.Simplifying
	s.Overhead.Importing += Ticks(sign) * other.Overhead.Importing
	s.BytesSent += sign * other.BytesSent
	s.Waited += time.Duration(sign) * other.Waited
	s.Steals += sign * other.Steals
}

// Overhead is the work that an engine does beside its search.
type Overhead struct{ Loading, Simplifying, Importing Ticks }

// Charge counts work that was done in the given phase, unless that is part of the search.
func (o *Overhead) Charge(phase Phase, work Ticks) {
	switch phase {
	case Load:
		o.Loading += work
	case Import:
		o.Importing += work
	case "", Search, Reduce, Walk, Restore, Extend, LookAhead:
	default:
		o.Simplifying += work
	}
}
