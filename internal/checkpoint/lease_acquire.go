package checkpoint

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"time"
)

// timing is a lease's pace, which tests change.
type timing struct {
	renew, poll time.Duration
	// A holder is fenced after so long without a beat: briefly if its lock is free, and patiently if not.
	briefly, patiently time.Duration
	// step is called before each operation on a file whose order matters. A test freezes a run there.
	step func()
}

var usualTiming = timing{
	renew: 500 * time.Millisecond, poll: 200 * time.Millisecond, briefly: 3 * time.Second, patiently: 15 * time.Second, step: func() {},
}

// Acquire takes the lease of a directory, which it creates if need be. It fails if another run is there.
func Acquire(ctx context.Context, dir string) (*Lease, error) {
	return acquire(ctx, dir, usualTiming, nil)
}

// StandBy is Acquire, but waits until the other run ends, dies or falls silent. It says whom it waits for whenever that changes.
func StandBy(ctx context.Context, dir string, waiting func(holder string)) (*Lease, error) {
	return acquire(ctx, dir, usualTiming, waiting)
}

const (
	// A release without leases cannot be fenced, so its lock is always honoured.
	holderWithoutLease = "a run that has the lock and no lease"
	// racingHolder has won the lease a moment ago.
	racingHolder = "another run"
)

// acquire stands by if waiting is set.
func acquire(ctx context.Context, dir string, timing timing, waiting func(holder string)) (*Lease, error) {
	w, told := watcher{timing: timing, standby: waiting != nil}, ""
	for ctx.Err() == nil {
		if _, err := os.Stat(filepath.Join(dir, lockName)); told != "" && isGone(err) {
			return nil, fmt.Errorf("%s: %w", dir, errRemoved)
		}
		if err := os.MkdirAll(dir, 0o777); err != nil {
			return nil, unusable(err)
		}
		l := newLease(dir, timing)
		l.standby = w.standby
		holder, vacant, err := w.vacate(l)
		if vacant {
			if holder, err = l.begin(); err == nil && holder == "" {
				return l, nil
			}
			l.Release()
		}
		switch {
		case err != nil:
			return nil, unusable(err)
		case holder == "":
		case waiting == nil:
			return nil, fmt.Errorf("%s: the checkpoint directory is in use by another run; wait for that, stand by, or name another", dir)
		case holder != told:
			told = holder
			waiting(holder)
		}
		select {
		case <-ctx.Done():
		case <-time.After(timing.poll):
		}
	}
	return nil, ctx.Err()
}

func newLease(dir string, timing timing) *Lease {
	term := strings.ToLower(rand.Text()[:16])
	l := &Lease{dir: dir, term: term, timing: timing, private: filepath.Join(dir, leaseName, term)}
	l.lock = directoryLock{dir: dir, term: term, step: timing.step}
	l.lost, l.lose = context.WithCancelCause(context.Background())
	l.awake.Store(new(time.Now()))
	return l
}

// begin starts a term in a directory that had none. If another run is in the way, it returns who that is.
func (l *Lease) begin() (holder string, err error) {
	err = l.lock.try()
	if err == nil && !l.lock.held() && !l.lock.heldUnderLease() {
		return holderWithoutLease, nil
	}
	me := newBeat(l.dir)
	if err == nil {
		err = l.install(me)
	}
	switch {
	case errors.Is(err, syscall.ENOSPC) && l.lock.held():
		// A full disk is accepted, since room may be made before the first save.
		l.lock.unmark()
		l.withdraw()
		if terms, _ := os.ReadDir(l.path(leaseName)); len(terms) > 0 {
			return racingHolder, nil
		}
		l.private = l.dir
	case errors.Is(err, fs.ErrExist) || isGone(err):
		return racingHolder, nil
	case err != nil:
		return "", err
	default:
		l.keepRenewing(me)
	}
	return "", l.succeed()
}

// install puts the lease in place with the term already in it. No rename replaces a directory that
// has an entry, so of any number of runs that try at once, one succeeds.
func (l *Lease) install(me beat) error {
	staged := l.path(newPrefix + l.term)
	defer removeStaged(staged, l.term)
	for _, dir := range []string{staged, filepath.Join(staged, l.term)} {
		l.timing.step()
		if err := os.Mkdir(dir, 0o777); err != nil {
			return err
		}
		shareLike(l.dir, dir)
	}
	l.timing.step()
	_ = os.Remove(l.path(leaseName)) // An empty one may be left.
	if err := l.rename(staged, l.path(leaseName)); err != nil {
		if terms, _ := os.ReadDir(l.path(leaseName)); len(terms) > 0 {
			return fs.ErrExist // Systems differ in their error for this.
		}
		return err
	}
	// Others look at this lock only once there is a beat, so they never take a run that is starting for dead.
	l.timing.step()
	alive, err := tryLock(l.privatePath(aliveName))
	if alive == nil {
		return cmp.Or(err, fs.ErrExist)
	}
	l.alive = alive
	l.timing.step()
	return me.write(l.privatePath(beatName))
}

// removeStaged goes by path, and removes only empty directories, since this one may become the lease at any moment.
func removeStaged(staged, term string) {
	_ = os.Remove(filepath.Join(staged, term))
	_ = os.Remove(staged)
}

// succeed clears away what earlier terms have left, and notes which of them may still be alive.
func (l *Lease) succeed() error {
	l.timing.step()
	entries, err := os.ReadDir(l.dir)
	for _, entry := range entries {
		name := entry.Name()
		l.contested = l.contested || strings.HasPrefix(name, fencedName)
		switch {
		case strings.HasPrefix(name, endedPrefix):
			// A client of NFS can reach a directory by its handle after a rename, but not after this.
			// Files that are open on this host may stay, and this host has seen the rename.
			l.timing.step()
			_ = os.RemoveAll(l.path(name))
		case strings.HasPrefix(name, newPrefix):
			removeStaged(l.path(name), strings.TrimPrefix(name, newPrefix))
		case strings.HasPrefix(name, fencedPrefix) && name != fencedPrefix+l.term:
			l.rivals = append(l.rivals, name)
		}
	}
	return err
}

// journalReplaced says that no fenced run has the journal open any more. A mark that stays only costs another copy.
func (l *Lease) journalReplaced() {
	for _, mark := range l.rivals {
		_ = l.rename(l.path(mark), l.path(fencedName))
	}
	l.rivals = nil
}
