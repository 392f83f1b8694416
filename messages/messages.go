// Package messages is the protocol of Magpie's actors and hosts. messages.proto defines the
// messages between actors. wire.proto defines the [Envelope] in which a message goes from host
// to host, and the messages by which a node joins a run. Use this package to read or write
// those messages, or a [Checkpoint].
//
// A message is never changed once it is sent, because actors in one process share its memory.
// Any message between two actors may be lost, repeated or late, and the comment on each says
// how that is dealt with.
//
// # Compatibility
//
// Fields and messages are added or deprecated, but a field's number is never changed, removed or
// used again, and neither is its meaning. A reader skips the fields that it does not know, and
// takes a missing field for its zero value. [Checkpoint] and the messages in it are also stored
// in files, so every release reads those of all earlier ones. Write struct literals with field
// names, so that they still compile when a field is added.
//
// Literals are unsigned numbers: twice the variable, counted from 0, plus one if it is negated.
// So 0 is the DIMACS literal 1, and 3 is -2.
package messages

//go:generate sh -c "gogo=$(go list -m -f {{.Dir}} github.com/gogo/protobuf) && protoc -I . -I \"${DOLLAR}gogo\" -I \"${DOLLAR}gogo/protobuf\" --plugin=protoc-gen-gogofaster=\"$(go tool -n protoc-gen-gogofaster)\" --gogofaster_out=paths=source_relative:. messages.proto wire.proto"

import (
	"github.com/gogo/protobuf/proto"

	"github.com/magpie-sat/magpie/internal/engine"
)

// Message is any message of the protocol.
type Message interface {
	proto.Message
	// Size returns the encoded size in bytes.
	Size() int
}

// WorkerID numbers the workers of a run from 0.
type WorkerID uint32

// Incarnation counts the restarts of a worker.
type Incarnation uint32

// Serial numbers the messages of one kind from one sender, so that late and
// repeated ones show.
type Serial uint64

// Offset counts the bytes of one incarnation's steps of a proof.
type Offset uint64

// Round is a position in the log of an exchange.
type Round uint64

// Epoch numbers the detector's fresh starts. Transfers count only within one.
type Epoch uint64

// Depth is the length of a cube: the lower, the more work it stands for.
type Depth uint32

// NoWork is deeper than any cube.
const NoWork = ^Depth(0)

// RunID tells the starts of masters apart. It is drawn at random.
type RunID uint64

// HostID names a Host. That of the master is 0, and the others are drawn at random.
type HostID uint64

// Has reports whether the worker is one of the host's.
func (h *Host) Has(worker WorkerID) bool { return worker >= h.First && worker-h.First < h.Workers }

// Counters are a worker's figures. The counts add up over its incarnations, while Variables,
// Learned and Phase describe its present engine. Covered and Unsatisfied are not encoded.
type Counters engine.Stats

// Add adds the counts of other, and leaves the figures that describe the present engine.
func (m *Counters) Add(other Counters) { (*engine.Stats)(m).Add(engine.Stats(other)) }
