package checkpoint

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/gofrs/flock"
)

const (
	lockName = "checkpoint.lock"
	// A run that has the directory's lock also locks a file with this prefix, to say that it obeys leases.
	lockerPrefix = "checkpoint.locker-"
)

// directoryLock is the file lock by which releases without leases keep each other out. A run with a lease
// holds it whenever it can, but works without it while a fenced run has it.
type directoryLock struct {
	dir, term  string
	step       func()
	lock, mark *flock.Flock
}

func (d *directoryLock) held() bool { return d.lock != nil }

// try takes the lock if that is free. The mark follows it, so a release without leases is never taken for one with them.
func (d *directoryLock) try() (err error) {
	if d.lock == nil {
		d.step()
		if d.lock, err = tryLock(filepath.Join(d.dir, lockName)); d.lock == nil {
			return err
		}
	}
	if d.mark != nil {
		return nil
	}
	own := filepath.Join(d.dir, lockerPrefix+d.term)
	d.step()
	d.mark, err = tryLock(own)
	for _, mark := range d.marks() {
		if mark != own {
			_ = os.Remove(mark) // Its run has died, or it would still have the lock.
		}
	}
	return err
}

// heldUnderLease reports whether the lock is with a run that obeys leases.
func (d *directoryLock) heldUnderLease() bool {
	return slices.ContainsFunc(d.marks(), func(mark string) bool { return probeLock(mark) == lockHeld })
}

func (d *directoryLock) marks() (paths []string) {
	entries, _ := os.ReadDir(d.dir) // Without marks, the lock is honoured.
	for _, entry := range entries {
		if strings.HasPrefix(entry.Name(), lockerPrefix) {
			paths = append(paths, filepath.Join(d.dir, entry.Name()))
		}
	}
	return paths
}

func (d *directoryLock) unmark() {
	if d.mark != nil {
		d.step()
		_ = d.mark.Close()
		d.mark = nil
	}
	_ = os.Remove(filepath.Join(d.dir, lockerPrefix+d.term))
}

func (d *directoryLock) release() {
	if d.lock != nil {
		d.unmark()
		d.step()
		_ = d.lock.Close()
		d.lock = nil
	}
}

// tryLock creates the file if need be. It returns nil if another has the lock.
func tryLock(path string) (lock *flock.Flock, err error) {
	// NFS can lock only a file that is open for writing, so we try that first. If the lock file
	// belongs to another user we open it for reading, which is enough on other file systems.
	var locked bool
	for _, access := range []int{os.O_RDWR, os.O_RDONLY} {
		lock = flock.New(path, flock.SetFlag(os.O_CREATE|access), flock.SetPermissions(0o666))
		locked, err = lock.TryLock()
		if !errors.Is(err, fs.ErrPermission) {
			break
		}
	}
	if !locked {
		return nil, err
	}
	return lock, nil
}

type lockState uint8

const (
	lockUnknown lockState = iota
	lockFree
	lockHeld
)

// probeLock takes a shared lock, so that two who ask at once do not see each other.
func probeLock(path string) lockState {
	lock := flock.New(path, flock.SetFlag(os.O_RDONLY))
	defer lock.Close()
	switch free, err := lock.TryRLock(); {
	case err != nil:
		return lockUnknown
	case free:
		return lockFree
	default:
		return lockHeld
	}
}
