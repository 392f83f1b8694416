// Package proof makes one proof of the steps of many workers.
//
//	Run       is the whole of it, over the generations of a formula
//	Log       is one host's part in one generation: its steps in order, and the clauses that its workers share
//	Recorder  takes the steps of one worker, checks them if the Mode says so, and adds them to the Log
//
// Nothing may rest on a step that is not in the log. So a recorder shares a clause only after its steps, and
// imports only what is shared. On the master's host the log writes the proof. Any other log sends its batches there.
package proof

import "hash/crc32"

// Mode says what becomes of the steps. Jobs carry these bits to the nodes, so they must not change.
type Mode uint32

const (
	// DRAT writes them as binary DRAT (Wetzler, Heule and Hunt).
	DRAT Mode = 1 << iota
	// Spooled writes them with their hints instead, as package spool does. It needs Checked, which completes the hints.
	Spooled
	// Checked has each step checked as it is made.
	Checked
	// NoNewVariables asks the strategies to define none.
	NoNewVariables
)

// Has reports whether m has any of the bits.
func (m Mode) Has(bits Mode) bool { return m&bits != 0 }

// Valid reports whether a run can have this mode.
func (m Mode) Valid() bool {
	switch m &^ NoNewVariables {
	case DRAT, Checked, DRAT | Checked, Spooled | Checked:
		return true
	default:
		return false
	}
}

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// Mark identifies the start of a proof, up to some step, by its length and checksum.
type Mark struct {
	Length   int64
	Checksum uint32 // CRC-32C
}

// Write moves the mark past p.
func (m *Mark) Write(p []byte) (int, error) {
	m.Length, m.Checksum = m.Length+int64(len(p)), crc32.Update(m.Checksum, castagnoli, p)
	return len(p), nil
}

// UnsoundError says that a step has failed its check. That is a fault in Magpie.
type UnsoundError string

func (e UnsoundError) Error() string {
	return "the proof did not pass its check, so there is no answer: " + string(e)
}
