package checkpoint

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/gofrs/flock"
)

// The time for which one run holds a checkpoint directory is a term. The directory checkpoint.lease has
// one entry, which is a directory named after that term. A run changes the checkpoint only by
// renaming files out of there. So whoever moves that directory away has fenced the run: the
// file system refuses all its further changes, even one that it was just about to make.
// Clocks and locks only say when to do that, and no checkpoint's safety rests on them.
const (
	leaseName = "checkpoint.lease"
	// A new lease is put together under this prefix, and an ended term is taken apart under the next.
	newPrefix   = "checkpoint.new-"
	endedPrefix = "checkpoint.ended-"
	// fencedPrefix marks a term that was ended while its run may have been alive, with files open. Once
	// that run's journal is replaced the mark becomes fencedName, which stays for the sake of the user's files.
	fencedPrefix = "checkpoint.fenced-"
	fencedName   = "checkpoint.fenced"

	// These two are in a term's directory. Its run keeps changing the first, and has the second locked.
	beatName  = "beat"
	aliveName = "alive"
)

// ErrFenced says that a run has lost its checkpoint directory.
var ErrFenced = errors.New("another run has taken over the checkpoint directory, as this one was silent for too long; " +
	"leave the answer to that run, or start this one again as a stand-by")

// errRemoved ends a run that cannot tell whether another has finished the work in the meantime.
var errRemoved = errors.New("the checkpoint directory was removed or emptied, so another run may have finished; this one leaves the outputs as they are")

// Lease is the right to work in a checkpoint directory. It renews itself until Release.
type Lease struct {
	dir, term string
	timing    timing
	standby   bool
	// awake is when the run was last seen to be running, with no gap before in which it could have been fenced.
	awake atomic.Pointer[time.Time]
	// private is the term's directory. If the disk had no room for one, it is dir itself, and the lock alone keeps others out.
	private string
	alive   *flock.Flock
	lock    directoryLock

	// rivals has the marks of the fenced runs that may still write to the journal.
	rivals    []string
	contested bool
	finished  atomic.Bool

	lost        context.Context
	lose        context.CancelCauseFunc
	stopRenewal func()
}

func (l *Lease) path(name string) string { return filepath.Join(l.dir, name) }

func (l *Lease) privatePath(name string) string { return filepath.Join(l.private, name) }

// Confirm returns an error if the term is over. Otherwise no later term had begun at the time of the call.
// So a file that was opened before the call is not one that a later run has made.
func (l *Lease) Confirm() error {
	l.timing.step()
	// A network file system may answer a question from its cache, but must take a change to its server.
	now := time.Now()
	err := os.Chtimes(l.private, now, now)
	if err != nil && !isGone(err) {
		_, err = os.Stat(l.private)
	}
	if isGone(err) {
		// If the user has removed the directory of a run that is surely its only one, only the saves fail.
		if _, err := os.Stat(l.path(lockName)); !isGone(err) {
			l.lose(ErrFenced)
		} else if l.standby || time.Since(*l.awake.Load()) > l.timing.briefly {
			l.lose(errRemoved)
		}
	} else if err != nil && l.lost.Err() == nil {
		return fmt.Errorf("cannot tell whether the checkpoint directory is still this run's: %w", err)
	}
	if l.lost.Err() != nil {
		return fmt.Errorf("%s: %w", l.dir, context.Cause(l.lost))
	}
	return nil
}

func isGone(err error) bool { return errors.Is(err, fs.ErrNotExist) || errors.Is(err, syscall.ESTALE) }

// Explain returns the error of Confirm in place of err, which may be nil, if the term is over. That is then the cause of any other failure.
func (l *Lease) Explain(err error) error {
	if over := l.Confirm(); over != nil && l.lost.Err() != nil {
		return over
	}
	return err
}

// While returns a context that also ends when the lease is found to be lost.
func (l *Lease) While(ctx context.Context) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithCancel(ctx)
	stop := context.AfterFunc(l.lost, cancel)
	return ctx, func() {
		stop()
		cancel()
	}
}

// Contested reports whether the directory was ever taken from a run that may still be alive, and have files open.
func (l *Lease) Contested() bool { return l.contested }

// MarkFinished records that the checkpoint already holds the answer.
func (l *Lease) MarkFinished() { l.finished.Store(true) }

// Finished reports whether MarkFinished was called.
func (l *Lease) Finished() bool { return l.finished.Load() }

// keepRenewing has a goroutine of its own, so that neither the search nor a slow save holds it up.
func (l *Lease) keepRenewing(holder beat) {
	stop, stopped := make(chan struct{}), make(chan struct{})
	l.stopRenewal = func() {
		close(stop)
		<-stopped
	}
	go func() {
		defer close(stopped)
		ticker := time.NewTicker(l.timing.renew)
		defer ticker.Stop()
		for {
			select {
			case <-stop:
				return
			case <-ticker.C:
			}
			holder.Count++
			if l.renew(holder); l.lost.Err() != nil {
				return
			}
		}
	}()
}

// renew leaves whatever fails for the next round.
func (l *Lease) renew(holder beat) {
	now := time.Now()
	err := holder.write(l.privatePath(beatName))
	if err != nil && l.Confirm() != nil {
		return
	}
	l.awake.Store(&now)
	if isGone(err) { // The user has emptied the directory, and the next save is to start it anew.
		l.lock.release()
		_ = l.alive.Close()
		if l.install(holder) != nil {
			return
		}
	}
	_ = l.lock.try() // A fenced run may have had it until now.
}

// Release ends the term. The run must have closed all files that a later one may write to.
func (l *Lease) Release() {
	if l.stopRenewal != nil {
		l.stopRenewal()
	}
	l.lock.release()
	l.withdraw()
}

// withdraw undoes as much of install as was done. Whatever it fails to remove, the next run does.
func (l *Lease) withdraw() {
	if l.alive != nil {
		l.timing.step()
		_ = l.alive.Close()
	}
	_ = l.end(l.term)
	l.timing.step()
	_ = os.RemoveAll(l.path(endedPrefix + l.term))
	l.timing.step()
	_ = os.Remove(l.path(leaseName)) // This fails if it holds another term.
}

// end ends a term, unless that is over already.
func (l *Lease) end(term string) error {
	if err := l.rename(filepath.Join(l.path(leaseName), term), l.path(endedPrefix+term)); !isGone(err) {
		return err
	}
	return nil
}

func (l *Lease) rename(from, to string) error {
	l.timing.step()
	return os.Rename(from, to)
}

type leaseKey struct{}

// WithLease lends a lease to the call that gets the context. The command takes the lease itself,
// because it writes files before and after its call of the library.
func WithLease(ctx context.Context, l *Lease) context.Context {
	return context.WithValue(ctx, leaseKey{}, l)
}

// LeaseIn returns the lease of WithLease, or nil.
func LeaseIn(ctx context.Context) *Lease {
	l, _ := ctx.Value(leaseKey{}).(*Lease)
	return l
}
