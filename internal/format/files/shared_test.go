//go:build unix

package files

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

var errFenced = errors.New("fenced")

// testFence is a run's right to its outputs.
type testFence struct {
	contested, lost bool
	// step is called before and after the verdict of each Confirm, and while the run writes.
	step func()
}

func (f *testFence) Contested() bool { return f.contested }

func (f *testFence) Confirm() error {
	f.pause()
	defer f.pause()
	if f.lost {
		return errFenced
	}
	return nil
}

func (f *testFence) pause() {
	if f.step != nil {
		f.step()
	}
}

func (f *testFence) write(o Output, replace bool, content string) error {
	return Sharing{Fence: f, Replace: replace}.Write(o, func(file *os.File) error {
		f.pause()
		defer f.pause()
		_, err := io.WriteString(file, content)
		return err
	})
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func requireContent(t *testing.T, path, want string) {
	t.Helper()
	if got, err := os.ReadFile(path); string(got) != want {
		t.Errorf("%s holds %q, want %q; error %v", path, got, want, err)
	}
}

func requireEntries(t *testing.T, dir string, want int) {
	t.Helper()
	if entries, _ := os.ReadDir(dir); len(entries) != want {
		t.Errorf("the directory has %v", entries)
	}
}

func newOutput(t *testing.T) Output {
	return Output{Content: "result", Path: filepath.Join(t.TempDir(), "out")}
}

func TestARunThatThawsLeavesItsSuccessorsOutputAlone(t *testing.T) {
	for _, replace := range []bool{false, true} {
		for freezeAt := 0; ; freezeAt++ {
			o, victim, steps := newOutput(t), &testFence{}, 0
			must(t, os.WriteFile(o.Path, []byte("earlier"), 0o666))
			victim.step = func() {
				if steps++; steps == freezeAt+1 {
					victim.lost = true
					must(t, (&testFence{contested: true}).write(o, false, "new"))
				}
			}
			err := victim.write(o, replace, "from the frozen run")
			if !victim.lost {
				must(t, err)
				if freezeAt < 4 {
					t.Errorf("the run has only %d steps", steps)
				}
				break
			}
			requireContent(t, o.Path, "new")
			requireEntries(t, filepath.Dir(o.Path), 1)
		}
	}
}

func TestAFencedRunLeavesItsSuccessorsDraftAlone(t *testing.T) {
	o := newOutput(t)
	successor := &testFence{contested: true}
	successor.step = func() {
		if err := (&testFence{lost: true}).write(o, true, "stale"); !errors.Is(err, errFenced) {
			t.Errorf("got %v", err)
		}
	}
	must(t, successor.write(o, true, "new"))
	requireContent(t, o.Path, "new")
}

func TestAReplacementKeepsLinksModesAndReaders(t *testing.T) {
	o, target := newOutput(t), newOutput(t).Path
	must(t, os.WriteFile(target, []byte("old"), 0o600))
	must(t, os.Symlink(target, o.Path))
	reader, err := os.Open(target)
	must(t, err)
	defer reader.Close()
	fence := &testFence{step: func() { requireContent(t, o.Path, "old") }}
	must(t, fence.write(o, true, "new"))
	requireContent(t, target, "new")
	if info, err := os.Stat(target); err != nil || info.Mode().Perm() != 0o600 {
		t.Errorf("got %v, %v", info, err)
	}
	if seen, err := io.ReadAll(reader); string(seen) != "old" {
		t.Errorf("the reader got %q, %v", seen, err)
	}
}

func TestAnUncontestedOutputIsWrittenInPlace(t *testing.T) {
	o, other := newOutput(t), newOutput(t).Path
	must(t, os.WriteFile(o.Path, []byte("old and long"), 0o666))
	must(t, os.Link(o.Path, other))
	must(t, (&testFence{}).write(o, false, "new"))
	requireContent(t, other, "new")
}

func TestADeviceIsNeverReplaced(t *testing.T) {
	draft, err := Sharing{Fence: &testFence{contested: true}}.Replacement(Output{Content: "proof", Path: os.DevNull})
	if draft != nil || err != nil {
		t.Errorf("got %v, %v", draft, err)
	}
}

func TestASharedClaimChecksWithoutCreating(t *testing.T) {
	o, guard := newOutput(t), NewGuard()
	dir := filepath.Dir(o.Path)
	must(t, guard.ClaimShared(o, nil))
	requireEntries(t, dir, 0)
	link := newOutput(t).Path
	must(t, os.Symlink(o.Path, link))
	for path, want := range map[string]string{link: "also the result", filepath.Join(dir, "missing", "out"): "cannot write the proof"} {
		if err := guard.ClaimShared(Output{Content: "proof", Path: path}, nil); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", path, err, want)
		}
	}
}
