package proof

import (
	"fmt"
	"io"
	"sync"
	"sync/atomic"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/format/proof/checker"
	"github.com/magpie-sat/magpie/internal/format/proof/clausehash"
)

// flushAt is how many bytes of steps make a recorder or the output pass them on.
const flushAt = 1 << 16

// Log is safe for concurrent use.
//
// In DRAT each recorder has its own copy of each of its lemmas, and deletes that itself. When it shares a
// clause, its copy becomes the pool's, or is deleted if the pool has one. The last holder deletes the pool's copy.
// A remote log's whole pool counts as one holder in that of the master's host.
type Log struct {
	*generation
	pool *checker.Pool
	// Exactly one of these is set.
	out    *output
	uplink io.Writer

	mutex   sync.Mutex // orders the batches
	frame   []byte
	lemmas  atomic.Int64
	failure atomic.Pointer[error]
}

// batch is what a recorder adds to the log at once.
type batch struct {
	steps  []byte // in the form that the mode asks for
	lemmas int64
	// These hold the deletions of clauses that the pool has just gained, and that it has lost.
	gained, lost []byte
	// refutes says that the steps end with the empty clause.
	refutes bool
	fault   UnsoundError
}

// Remote returns a log of the same generation with a pool of its own. It writes whole frames to
// the uplink, which must not fail, and they must reach the master's Merge in that order.
func (l *Log) Remote(uplink io.Writer) *Log {
	return &Log{generation: l.generation, pool: &checker.Pool{}, uplink: uplink}
}

// IsRemote reports whether a clause from outside this log needs the master's approval.
func (l *Log) IsRemote() bool { return l.uplink != nil }

func (l *Log) add(b batch) {
	if len(b.steps)+len(b.gained)+len(b.lost)+len(b.fault) == 0 && b.lemmas == 0 && !b.refutes {
		return
	}
	l.mutex.Lock()
	defer l.mutex.Unlock()
	if l.IsRemote() {
		l.frame = b.appendFrame(l.frame[:0])
		_, _ = l.uplink.Write(l.frame)
		return
	}
	if b.fault != "" {
		l.fail(b.fault)
	}
	if l.out.ended || l.Err() != nil {
		return
	}
	l.lemmas.Add(b.lemmas)
	l.out.buffer, l.out.ended = append(l.out.buffer, b.steps...), b.refutes
	if l.mode.Has(DRAT) && !b.refutes {
		l.out.buffer = append(l.out.buffer, b.lost...)
	}
	if len(l.out.buffer) >= flushAt {
		l.flush()
	}
}

func (l *Log) fail(err error) { l.failure.CompareAndSwap(nil, &err) }

// Err returns the first step that has failed its check, or the first failure to write.
func (l *Log) Err() error {
	if err := l.failure.Load(); err != nil {
		return *err
	}
	return nil
}

// Flush writes what is buffered on the master's host, and returns the proof's end and Err.
func (l *Log) Flush() (Mark, error) {
	l.mutex.Lock()
	defer l.mutex.Unlock()
	l.flush()
	return l.out.mark, l.Err()
}

func (l *Log) flush() {
	if o := l.out; len(o.buffer) > 0 && l.Err() == nil {
		if _, err := io.MultiWriter(o.to, &o.mark).Write(o.buffer); err != nil {
			l.fail(fmt.Errorf("cannot write the proof: %w", err))
		}
		o.buffer = o.buffer[:0]
	}
}

// output is where the logs of the master's host write, one generation after another.
type output struct {
	to     io.Writer
	buffer []byte
	mark   Mark
	ended  bool // It has the empty clause, and takes no more.
}

// Refuted reports whether the empty clause is established.
func (l *Log) Refuted() bool { return l.premises.Has(clausehash.Empty) || l.pool.Has(clausehash.Empty) }

// Approve counts a remote log as a holder of a shared clause, and reports false if nobody shares that.
func (l *Log) Approve(c cnf.Clause) bool {
	return l.knows(c) && l.pool.Retain(clausehash.Of(l.formula, c))
}
