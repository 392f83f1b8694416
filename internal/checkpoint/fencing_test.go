//go:build unix

package checkpoint

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/magpie-sat/magpie/messages"
)

// work resumes, and then adds its name to the proof and saves, so many times. It returns the proof as of its last
// save that has succeeded, or "" if none has.
func work(ctx context.Context, lease *Lease, name string, saves int) (saved string, err error) {
	var warning error
	store, state, err := Open(ctx, lease, Request{Formula: formula, Proving: true, Warn: func(text string) { warning = errors.New(text) }})
	if err = errors.Join(err, warning); err != nil {
		return "", lease.Explain(err)
	}
	defer store.Close()
	var proof bytes.Buffer
	steps, mark, err := store.KeepProof(ctx, state, nil, &proof)
	if err != nil {
		return "", lease.Explain(err)
	}
	for range saves {
		lease.timing.step()
		fmt.Fprint(steps, name)
		fmt.Fprint(&mark, name)
		if err := store.Save(Saved{Checkpoint: &messages.Checkpoint{Proof: &messages.ProofMark{Length: mark.Length, Checksum: mark.Checksum}}}); err != nil {
			return saved, err
		}
		saved = proof.String()
	}
	return saved, nil
}

// savedProof resumes as one more run would.
func savedProof(t *testing.T, dir string) string {
	t.Helper()
	lease := standBy(t, dir, ruthless)
	defer lease.Release()
	store, state, err := Open(t.Context(), lease, Request{Formula: formula, Proving: true, Warn: func(warning string) { t.Error(warning) }})
	if err != nil {
		t.Fatal(err)
	}
	defer store.Close()
	var proof strings.Builder
	if _, _, err := store.KeepProof(t.Context(), state, nil, &proof); err != nil {
		t.Fatal(err)
	}
	return proof.String()
}

// quickDir is in memory if the system has such a place, as these tests sync thousands of files.
func quickDir(t *testing.T) string {
	dir, err := os.MkdirTemp("/dev/shm", "magpie") //nolint:usetesting // t.TempDir cannot be told where.
	if err != nil {
		return t.TempDir()
	}
	t.Cleanup(func() { os.RemoveAll(dir) })
	return dir
}

// frozenRun is a stand-by's whole life, which is held up before one of its steps.
type frozenRun struct {
	// thaw returns when the run has ended. Only then are saved and err set.
	thaw  func()
	saved string
	err   error
}

// freeze returns nil if a run has fewer steps.
func freeze(t *testing.T, dir string, step int) *frozenRun {
	frozen, thawed, ended := make(chan struct{}), make(chan struct{}), make(chan struct{})
	// The thawed run does not look at the lease again, or it would rightly fence its successor, which never beats.
	waiting, stopWaiting := context.WithCancel(t.Context())
	run := &frozenRun{thaw: sync.OnceFunc(func() {
		stopWaiting()
		close(thawed)
		<-ended
	})}
	pace := ruthless
	pace.step = func() {
		if step--; step == -1 {
			close(frozen)
			<-thawed
		}
	}
	go func() {
		defer close(ended)
		var lease *Lease
		if lease, run.err = acquire(waiting, dir, pace, func(string) {}); run.err == nil {
			run.saved, run.err = work(t.Context(), lease, "a", 2)
			lease.Release()
		}
	}()
	select {
	case <-frozen:
		return run
	case <-ended:
		run.thaw()
		return nil
	}
}

// takeOver is what came of one take-over from a frozen run.
type takeOver struct {
	thawedEarly bool // The successor had a step at which to thaw the other.
	blocked     bool // The successor had to wait for the thaw.
	fenced      bool
}

// takeOverFrom thaws the victim before one of the successor's steps, or else once that has ended.
func takeOverFrom(t *testing.T, dir string, victim *frozenRun, thawAt int) (outcome takeOver) {
	pace := ruthless
	pace.step = func() {
		if thawAt--; thawAt == -1 {
			outcome.thawedEarly = true
			victim.thaw()
		}
	}
	lease, err := acquire(t.Context(), dir, pace, func(holder string) {
		if holder == holderWithoutLease {
			outcome.blocked = true
			victim.thaw()
		}
	})
	if err != nil {
		t.Fatal(err)
	}
	saved, err := work(t.Context(), lease, "B", 2)
	lease.Release()
	victim.thaw()
	outcome.fenced = errors.Is(victim.err, ErrFenced)
	if err != nil || victim.err != nil && !outcome.fenced && !errors.Is(victim.err, context.Canceled) {
		t.Fatalf("the successor got %v, and the thawed run %v", err, victim.err)
	}
	// A run that was frozen before it had the lease may get that afterwards. Either way each save that
	// has succeeded is there, no other is, and the two runs' saves do not mix.
	before, after := strings.TrimPrefix(victim.saved, "0"), ""
	if strings.HasPrefix(victim.saved, saved) {
		before, after = "", "aa"
	}
	if got, want := savedProof(t, dir), "0"+before+"BB"+after; got != want {
		t.Fatalf("the proof is %q, want %q; the runs have saved %q and %q", got, want, victim.saved, saved)
	}
	return outcome
}

func TestARunThatFreezesAndThawsAtAnyStepsDamagesNothing(t *testing.T) {
	for name, firstEnds := range map[string]bool{"after an end": true, "while it takes over": false} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			top, fenced, blocked := quickDir(t), 0, map[int]bool{}
			try := func(freezeAt, thawAt int) (froze, thawedEarly bool) {
				dir := fmt.Sprintf("%s/%d-%d", top, freezeAt, thawAt)
				defer os.RemoveAll(dir)
				defer func() {
					if t.Failed() {
						t.Fatalf("frozen before step %d, and thawed before the successor's step %d", freezeAt, thawAt)
					}
				}()
				first := standBy(t, dir, patient)
				if _, err := work(t.Context(), first, "0", 1); err != nil {
					t.Fatal(err)
				}
				if firstEnds {
					first.Release()
				} else {
					defer first.Release()
				}
				victim := freeze(t, dir, freezeAt)
				if victim == nil {
					return false, false
				}
				outcome := takeOverFrom(t, dir, victim, thawAt)
				if outcome.fenced {
					fenced++
				}
				if outcome.blocked {
					blocked[freezeAt] = true
				}
				return true, outcome.thawedEarly
			}
			for freezeAt, froze := 0, true; froze; freezeAt++ {
				for thawAt, more := 0, true; more; thawAt++ {
					froze, more = try(freezeAt, thawAt)
				}
			}
			// Right after it takes the lock, and right before it lets go, a run looks like a release without leases.
			if fenced < 100 || len(blocked) > 2 {
				t.Errorf("%d runs were fenced, and a freeze at the steps %v has held up the successor", fenced, blocked)
			}
		})
	}
}

func TestRacingStandBysLoseNoSave(t *testing.T) {
	for name, pace := range map[string]timing{"in turn": patient, "fencing each other": ruthless} {
		t.Run(name, func(t *testing.T) {
			const racers, rounds = 6, 20
			dir := quickDir(t)
			saves := make([][]string, racers)
			var racing sync.WaitGroup
			for i := range racers {
				racing.Go(func() {
					for range rounds {
						lease, err := acquire(t.Context(), dir, pace, func(string) {})
						if err != nil {
							t.Error(err)
							return
						}
						saved, err := work(t.Context(), lease, fmt.Sprint(i), 1)
						lease.Release()
						if err == nil {
							saves[i] = append(saves[i], saved)
						} else if pace.patiently > 0 || !errors.Is(err, ErrFenced) {
							t.Error(err)
						}
					}
				})
			}
			racing.Wait()
			proof, all := savedProof(t, dir), slices.Concat(saves...)
			slices.Sort(all)
			if len(all) == 0 || len(all) != len(proof) {
				t.Fatalf("%d saves have succeeded, and the proof is %q", len(all), proof)
			}
			for i, saved := range all {
				if saved != proof[:i+1] {
					t.Fatalf("save %d is %q, and the proof %q", i, saved, proof)
				}
			}
		})
	}
}
