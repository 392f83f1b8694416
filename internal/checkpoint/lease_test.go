//go:build unix

package checkpoint

import (
	"context"
	"errors"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"
)

// A test's clocks are either never or at once, so that no outcome depends on speed.
var (
	// patient never beats, and never fences.
	patient = timing{renew: time.Hour, poll: time.Millisecond, briefly: time.Hour, patiently: time.Hour, step: func() {}}
	// ruthless never beats, and fences at the first look.
	ruthless = timing{renew: time.Hour, poll: time.Millisecond, step: func() {}}
)

func standBy(t *testing.T, dir string, pace timing) *Lease {
	t.Helper()
	lease, err := acquire(t.Context(), dir, pace, func(string) {})
	if err != nil {
		t.Fatal(err)
	}
	return lease
}

// waitsFor returns whom a stand-by says that it waits for. It fails if the stand-by takes over.
func waitsFor(t *testing.T, dir string, pace timing) (holder string) {
	t.Helper()
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	_, err := acquire(ctx, dir, pace, func(who string) {
		holder = who
		stop()
	})
	if !errors.Is(err, context.Canceled) {
		t.Fatalf("the stand-by has not waited: %v", err)
	}
	return holder
}

func requireInUse(t *testing.T, dir string) {
	t.Helper()
	if _, err := acquire(t.Context(), dir, ruthless, nil); err == nil || !strings.Contains(err.Error(), "in use by another run") {
		t.Fatalf("a run that is no stand-by got %v", err)
	}
}

// die does to a lease what the end of its process does.
func die(l *Lease) {
	l.stopRenewal()
	l.alive.Close()
	l.lock.mark.Close()
	l.lock.lock.Close()
}

func names(t *testing.T, dir string) []string { return slices.Sorted(maps.Keys(contents(t, dir))) }

func TestADeadRunIsSucceededAtOnce(t *testing.T) {
	dir := t.TempDir()
	first := standBy(t, dir, patient)
	if holder := waitsFor(t, dir, patient); !strings.HasPrefix(holder, "process ") {
		t.Errorf("waiting for %q", holder)
	}
	die(first)
	second, err := acquire(t.Context(), dir, patient, nil)
	if err != nil || second.Contested() {
		t.Fatalf("got %+v, %v", second, err)
	}
	second.Release()
	if left := names(t, dir); !slices.Equal(left, []string{lockName}) {
		t.Errorf("%v was left behind", left)
	}
}

func TestOnlyAStandByOverridesALockThatLingers(t *testing.T) {
	dir := t.TempDir()
	silent := standBy(t, dir, patient)
	requireInUse(t, dir)
	beating := ruthless
	beating.renew = time.Millisecond
	successor := standBy(t, dir, beating)
	defer successor.Release()
	if err := silent.Confirm(); !errors.Is(err, ErrFenced) || !successor.Contested() {
		t.Errorf("the silent run got %v, and contested is %v", err, successor.Contested())
	}
	requireInUse(t, dir)

	// Once the lock is free the successor takes it, to keep out releases without leases.
	silent.Release()
	for probeLock(successor.path(lockerPrefix+successor.term)) != lockHeld {
		time.Sleep(time.Millisecond)
	}
	if err := successor.Confirm(); err != nil || probeLock(successor.path(lockName)) != lockHeld {
		t.Errorf("the successor lacks the lock or the lease: %v", err)
	}
}

func TestAFreeLockOfAnotherHostIsNoProofOfDeath(t *testing.T) {
	dir := t.TempDir()
	far, theirs := standBy(t, dir, patient), beat{Host: "far", Process: 7, Locks: "its own"}
	die(far)
	w := watcher{timing: patient, standby: true}
	for _, want := range []string{"", "process 7 on far"} {
		theirs.Locks, theirs.Count = theirs.Locks+strings.Repeat(".", 100), theirs.Count+1 // A beat never gets shorter.
		if err := theirs.write(far.privatePath(beatName)); err != nil {
			t.Fatal(err)
		}
		if holder, vacant, err := w.vacate(newLease(dir, patient)); holder != want || vacant || err != nil {
			t.Fatalf("beat %d: got %q, %v, %v", theirs.Count, holder, vacant, err)
		}
	}
	brief := patient
	brief.briefly = 5 * time.Millisecond
	successor := standBy(t, dir, brief)
	defer successor.Release()
	if !successor.Contested() {
		t.Error("the other host's run was taken for dead")
	}
}

func TestAReleaseWithoutLeasesIsNeverOverridden(t *testing.T) {
	dir := t.TempDir()
	die(standBy(t, dir, patient)) // Its mark must not vouch for the next holder of the lock.
	old, err := tryLock(filepath.Join(dir, lockName))
	if old == nil {
		t.Fatal(err)
	}
	requireInUse(t, dir)
	if holder := waitsFor(t, dir, ruthless); holder != holderWithoutLease {
		t.Errorf("waiting for %q", holder)
	}
	old.Close()
	lease := standBy(t, dir, patient)
	defer lease.Release()
	if old, err := tryLock(filepath.Join(dir, lockName)); old != nil || err != nil {
		t.Errorf("the old release got in: %v", err)
	}
}

func TestSilenceCountsOnlyWhileTheStandByWatches(t *testing.T) {
	w, now := watcher{timing: usualTiming}, time.Now()
	for i, look := range []struct {
		after      time.Duration
		term, text string
		silence    time.Duration
	}{
		{0, "a", "1", 0},
		{usualTiming.poll, "a", "1", usualTiming.poll},
		{time.Hour, "a", "1", 3 * usualTiming.poll}, // The stand-by was frozen itself.
		{usualTiming.poll, "a", "2", 0},
		{usualTiming.poll, "a", "2", usualTiming.poll},
		{usualTiming.poll, "b", "2", 0},
	} {
		now = now.Add(look.after)
		if w.observe(look.term, look.text, now); w.silence != look.silence {
			t.Errorf("look %d: %v of silence, want %v", i, w.silence, look.silence)
		}
	}
}

func TestARunFindsOutByItselfThatItIsFenced(t *testing.T) {
	dir, beating := t.TempDir(), patient
	beating.renew = time.Millisecond
	lease := standBy(t, dir, beating)
	defer lease.Release()
	ctx, stop := lease.While(t.Context())
	defer stop()
	if err := newLease(dir, patient).fence(lease.term); err != nil {
		t.Fatal(err)
	}
	<-ctx.Done()
	if err := lease.Explain(os.ErrClosed); !errors.Is(err, ErrFenced) {
		t.Errorf("got %v", err)
	}
}

func TestOnlyARunThatIsSurelyAloneOutlivesItsDirectory(t *testing.T) {
	for name, test := range map[string]struct {
		waiting func(string)
		frozen  time.Duration
		want    error
	}{
		"alone":          {nil, 0, nil},
		"a stand-by":     {func(string) {}, 0, errRemoved},
		"after a freeze": {nil, 2 * patient.briefly, errRemoved},
	} {
		dir := filepath.Join(t.TempDir(), "saved")
		lease, err := acquire(t.Context(), dir, patient, test.waiting)
		if err := errors.Join(err, os.RemoveAll(dir)); err != nil {
			t.Fatal(err)
		}
		lease.awake.Store(new(time.Now().Add(-test.frozen)))
		lease.renew(newBeat(dir))
		if err := lease.Explain(nil); !errors.Is(err, test.want) {
			t.Errorf("%s: got %v", name, err)
		}
		if err := os.Mkdir(dir, 0o777); err != nil {
			t.Fatal(err)
		}
		if lease.renew(newBeat(dir)); test.want == nil {
			requireInUse(t, dir)
		}
		lease.Release()
	}
}

func TestAWaitingStandByDoesNotStartARemovedDirectoryAfresh(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "saved")
	first := standBy(t, dir, patient)
	_, err := acquire(t.Context(), dir, patient, func(string) {
		first.Release()
		_ = os.RemoveAll(dir)
	})
	if _, made := os.Stat(dir); !errors.Is(err, errRemoved) || made == nil {
		t.Errorf("got %v, and the directory gives %v", err, made)
	}
}

func TestALocalDiskNeedsNoFenceAfterARebootOrAMove(t *testing.T) {
	dir, moved := t.TempDir(), t.TempDir()
	if !isLocal(dir) {
		t.Skip("the temporary directory is not known to be local")
	}
	crashed := standBy(t, dir, patient)
	die(crashed)
	boot, _ := os.ReadFile("/proc/sys/kernel/random/boot_id")
	if locks := newBeat(dir).Locks; strings.Contains(locks, strings.TrimSpace(string(boot))) {
		t.Errorf("%q names the boot", locks)
	}
	if err := os.CopyFS(moved, os.DirFS(dir)); err != nil {
		t.Fatal(err)
	}
	lease := standBy(t, moved, ruthless)
	defer lease.Release()
	if lease.Contested() {
		t.Error("the crashed run was taken for alive")
	}
}
