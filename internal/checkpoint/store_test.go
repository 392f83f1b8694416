package checkpoint

import (
	"crypto/sha256"
	"maps"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/cnf/digest"
	"github.com/magpie-sat/magpie/messages"
)

var formula = digest.Fingerprint{1}

// saved returns a directory with the checkpoints 1 and 2, told apart by their conflicts.
func saved(t *testing.T) string {
	dir := filepath.Join(t.TempDir(), "new")
	resume(t, dir, 1, 2)
	return dir
}

func mustAcquire(t *testing.T, dir string) *Lease {
	t.Helper()
	lease, err := Acquire(t.Context(), dir)
	if err != nil {
		t.Fatal(err)
	}
	return lease
}

// resume returns the checkpoint that it found and the warnings, and then saves more.
func resume(t *testing.T, dir string, saves ...int64) (found int64, warnings string) {
	t.Helper()
	lease := mustAcquire(t, dir)
	defer lease.Release()
	store, state, err := Open(t.Context(), lease, Request{Formula: formula, Warn: func(warning string) { warnings += warning }})
	if err != nil {
		t.Fatal(err)
	}
	defer store.Close()
	for _, n := range saves {
		if err := store.Save(Saved{Checkpoint: &messages.Checkpoint{Conflicts: n, Refuted: []messages.Cube{{Literals: cnf.Cube{3}}}}}); err != nil {
			t.Fatal(err)
		}
	}
	if state != nil {
		found = state.Conflicts
	}
	return found, warnings
}

func contents(t *testing.T, dir string) map[string]string {
	files := map[string]string{}
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		if entry.IsDir() {
			files[entry.Name()] = ""
			continue
		}
		content, err := os.ReadFile(filepath.Join(dir, entry.Name()))
		if err != nil {
			t.Fatal(err)
		}
		files[entry.Name()] = string(content)
	}
	return files
}

func write(t *testing.T, dir, name string, content []byte) {
	if err := os.WriteFile(filepath.Join(dir, name), content, 0o600); err != nil {
		t.Fatal(err)
	}
}

func TestAnyDamageFallsBackToThePreviousOne(t *testing.T) {
	dir := saved(t)
	sound := contents(t, dir)[currentName]
	for i := range len(sound) {
		flipped := []byte(sound)
		flipped[i] ^= 4
		for _, damaged := range [][]byte{flipped, []byte(sound[:i])} {
			write(t, dir, currentName, damaged)
			if found, warnings := resume(t, dir); found != 1 || !strings.Contains(warnings, "damaged") {
				t.Fatalf("byte %d: found %d, warned %q", i, found, warnings)
			}
		}
	}
	// The next save must keep the sound one, not the damaged one.
	resume(t, dir, 3)
	write(t, dir, currentName, nil)
	if found, _ := resume(t, dir); found != 1 {
		t.Errorf("found %d", found)
	}
	write(t, dir, previousName, nil)
	if found, warnings := resume(t, dir); found != 0 || !strings.Contains(warnings, "afresh") {
		t.Errorf("found %d, warned %q", found, warnings)
	}
}

func TestACrashDuringASaveLosesOnlyThatSave(t *testing.T) {
	dir := saved(t)
	write(t, dir, partialName, []byte("magpie check"))
	if found, warnings := resume(t, dir); found != 2 || warnings != "" {
		t.Errorf("while writing: found %d, warned %q", found, warnings)
	}
	if err := os.Rename(filepath.Join(dir, currentName), filepath.Join(dir, previousName)); err != nil {
		t.Fatal(err)
	}
	if found, warnings := resume(t, dir, 3); found != 2 || warnings != "" {
		t.Errorf("between the renames: found %d, warned %q", found, warnings)
	}
	if found, _ := resume(t, dir); found != 3 {
		t.Errorf("found %d", found)
	}
}

func TestRefusalsTouchNothing(t *testing.T) {
	dir := saved(t)
	refuses := func(asked digest.Fingerprint, cause string) {
		t.Helper()
		before := contents(t, dir)
		lease, err := Acquire(t.Context(), dir)
		if err == nil {
			_, _, err = Open(t.Context(), lease, Request{Formula: asked})
			lease.Release()
		}
		if err == nil || !strings.Contains(err.Error(), cause) || !maps.Equal(before, contents(t, dir)) {
			t.Errorf("got %v, want %q", err, cause)
		}
	}
	refuses(digest.Fingerprint{2}, "another formula")
	lease := mustAcquire(t, dir)
	refuses(formula, "in use")
	lease.Release()
	newer := []byte(magic + "\x00\x00\x00\x05 any body")
	sum := sha256.Sum256(newer)
	write(t, dir, currentName, append(newer, sum[:]...))
	refuses(formula, "version 5")
}
