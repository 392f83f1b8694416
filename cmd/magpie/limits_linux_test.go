package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/magpie-sat/magpie/internal/tools/gen"
)

// under has a shell call ulimit before it runs the binary.
func (p *childProcess) under(limit string) *childProcess {
	p.t.Helper()
	shell, err := exec.LookPath("sh")
	if err != nil {
		p.t.Skip("there is no shell")
	}
	p.Path, p.Args = shell, append([]string{"sh", "-c", "ulimit " + limit + ` && exec "$@"`, "sh"}, p.Args...)
	return p
}

func TestALimitOnCPUTimeStopsAndSaves(t *testing.T) {
	for _, limit := range []string{"-S -t 1", "-t 2"} {
		dir := t.TempDir()
		newProcess(t, endlessFile(t), "--checkpoint", dir).under(limit).answers(exitOK).prints("the limit on CPU time")
		if _, err := os.Stat(filepath.Join(dir, "checkpoint")); err != nil {
			t.Errorf("ulimit %s: %v", limit, err)
		}
	}
}

func TestALimitOnAddressSpaceIsNoCrash(t *testing.T) {
	large := familyFile(t, gen.Random{Vars: 600_000, Clauses: 2_000_000, K: 3})
	for _, limit := range []string{"-v 1400000", "-d 170000"} {
		p := newProcess(t, large, "-j4", "--engine=cdcl").under(limit).answers(exitError)
		if !strings.Contains(p.stderr.String(), "raise ulimit") {
			t.Errorf("ulimit %s: %v", limit, p)
		}
		newProcess(t, cleanSat).under(limit).answers(exitSatisfiable)
	}
}

// nobody returns a directory that another user can reach, and a way to run the binary as that user.
func nobody(t *testing.T) (dir string, as func(args ...string) *childProcess) {
	if os.Geteuid() != 0 {
		t.Skip("only root can act as another user")
	}
	dir = t.TempDir()
	for _, path := range []string{binaryDir, filepath.Dir(dir), dir} {
		chmod(t, path, 0o755)
	}
	return dir, func(args ...string) *childProcess {
		p := newProcess(t, args...)
		p.SysProcAttr = &syscall.SysProcAttr{Credential: &syscall.Credential{Uid: 65534, Gid: 65534}}
		return p
	}
}

func chmod(t *testing.T, path string, mode os.FileMode) {
	t.Helper()
	if err := os.Chmod(path, mode); err != nil {
		t.Fatal(err)
	}
}

func TestAnotherUserResumesOrIsRefusedAtTheStart(t *testing.T) {
	top, asNobody := nobody(t)
	dir, input := filepath.Join(top, "saved"), familyFile(t, gen.Miter{Bits: 10})
	chmod(t, filepath.Dir(input), 0o755)
	chmod(t, input, 0o644)
	args := []string{input, "--checkpoint", dir, "--conflicts=100", "--proof", os.DevNull}
	newProcess(t, args...).answers(exitOK)
	chmod(t, filepath.Join(dir, "checkpoint.lock"), 0o666)
	asNobody(args...).failsWith("cannot use the checkpoint directory")
	chmod(t, filepath.Join(dir, "checkpoint.lock"), 0o644)
	chmod(t, dir, os.ModeSticky|0o777)
	asNobody(args...).failsWith("sticky directory")
	chmod(t, dir, 0o777)
	if p := asNobody(args...).answers(exitOK).prints("resuming"); p.stderr.Len() > 0 {
		t.Error(p)
	}
}

func TestTheFilesOfACheckpointFollowTheUmask(t *testing.T) {
	dir := t.TempDir()
	newProcess(t, endlessFile(t), "--checkpoint", dir, "--conflicts=10", "--proof", os.DevNull).under("-c 0 && umask 002").answers(exitOK)
	for _, name := range []string{"checkpoint", "checkpoint.lock", "checkpoint.proof"} {
		if info, err := os.Stat(filepath.Join(dir, name)); err != nil || info.Mode().Perm() != 0o664 {
			t.Errorf("%s: %v, error %v", name, info, err)
		}
	}
}

func TestTheLastMessageSaysThatTheWorkIsNotSaved(t *testing.T) {
	dir := t.TempDir()
	if err := os.Symlink("/dev/full", filepath.Join(dir, "checkpoint.partial")); err != nil {
		t.Fatal(err)
	}
	p := newProcess(t, endlessFile(t), "--checkpoint", dir, "--conflicts=10", "--log-level=info").answers(exitOK)
	if !strings.HasSuffix(p.stderr.String(), "is not saved: write "+dir+"/checkpoint.partial: no space left on device\n") {
		t.Error(p)
	}
}
