package files

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"

	"golang.org/x/term"

	"github.com/magpie-sat/magpie/internal/format/dimacs"
)

// Guard refuses an output that cannot be written, or that would overwrite a formula or a
// file that the command uses for something else. It compares the files themselves and not
// their names, so links do not fool it.
type Guard struct {
	inUse   map[string]fs.FileInfo // by what the file is used for, as messages say it
	planned []plannedFile
}

// plannedFile is an output that ClaimShared has accepted, and that does not exist yet.
type plannedFile struct {
	dir           fs.FileInfo
	name, content string
}

// NewGuard returns a Guard that protects standard output.
func NewGuard() *Guard {
	stdout, _ := os.Stdout.Stat()
	return &Guard{inUse: map[string]fs.FileInfo{"standard output": stdout}}
}

// Protect keeps all outputs away from a file, which messages then describe by its use.
// A nil info, as for a file that does not exist, protects nothing.
func (g *Guard) Protect(use string, info fs.FileInfo) { g.inUse[use] = info }

// Claim checks an output, and protects it from those that are claimed later. If the file does
// not exist, Claim creates it, since only then can two names be seen to mean the same file.
// The function release removes such a file again.
//
// For an output that --force applies to, mayReplace decides whether it may replace a file that
// looks like a formula. For all others it is nil.
func (g *Guard) Claim(o Output, mayReplace func() bool) (release func(), err error) {
	file, err := os.OpenFile(o.Path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if errors.Is(err, fs.ErrExist) {
		return func() {}, g.ClaimExisting(o, mayReplace)
	} else if err != nil {
		return nil, WriteError(o.Content, o.Path, err)
	}
	info, _ := file.Stat()
	g.Protect("the "+o.Content, info)
	file.Close()
	return func() { os.Remove(o.Path) }, nil
}

// ClaimShared is Claim for an output that another run may create at any moment. It creates and removes nothing under that name.
func (g *Guard) ClaimShared(o Output, mayReplace func() bool) error {
	if _, err := os.Stat(o.Path); !errors.Is(err, fs.ErrNotExist) {
		return g.ClaimExisting(o, mayReplace)
	}
	target, found := finalTarget(o.Path)
	if !found {
		return WriteError(o.Content, o.Path, syscall.ENOENT)
	}
	probe, err := os.CreateTemp(filepath.Dir(target), ".magpie-")
	if err != nil {
		return WriteError(o.Content, o.Path, err)
	}
	probe.Close()
	os.Remove(probe.Name())
	dir, _ := os.Stat(filepath.Dir(target))
	for _, other := range g.planned {
		if other.name == filepath.Base(target) && os.SameFile(dir, other.dir) {
			return fmt.Errorf("%s: this file is also the %s; name another for the %s", o.Path, other.content, o.Content)
		}
	}
	g.planned = append(g.planned, plannedFile{dir, filepath.Base(target), o.Content})
	return nil
}

// ClaimExisting is Claim without creating anything. It accepts a file that does not exist.
func (g *Guard) ClaimExisting(o Output, mayReplace func() bool) error {
	info, err := os.Stat(o.Path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil // The path may also be a link to a file that is yet to be made.
	case err != nil:
		return WriteError(o.Content, o.Path, err)
	case info.IsDir():
		return fmt.Errorf("%s: this is a directory; name a file for the %s", o.Path, o.Content)
	case !info.Mode().IsRegular():
		return nil // Devices and pipes hold nothing to lose, and opening one may block.
	}
	for use, other := range g.inUse {
		if other != nil && os.SameFile(info, other) {
			return fmt.Errorf("%s: this file is also %s; name another for the %s", o.Path, use, o.Content)
		}
	}
	g.Protect("the "+o.Content, info)
	switch {
	case !HoldsFormula(o.Path):
	case mayReplace == nil:
		return fmt.Errorf("%s: this looks like a formula; name another file for the %s", o.Path, o.Content)
	case !mayReplace():
		return fmt.Errorf("%s: this looks like a formula, and the %s would overwrite it; solve one formula at a time, or give --force", o.Path, o.Content)
	}
	file, err := os.OpenFile(o.Path, os.O_WRONLY, 0)
	if err != nil {
		return WriteError(o.Content, o.Path, err)
	}
	return file.Close()
}

// HoldsFormula reports whether the file looks like a formula. One that cannot be read counts
// as a formula, so that it is kept.
func HoldsFormula(path string) bool {
	file, err := os.Open(path)
	if err != nil {
		return true
	}
	defer file.Close()
	return dimacs.LooksLikeFormula(file)
}

// CheckApartFromAnswer refuses a file that is standard output under another name, even if that
// is a pipe or a terminal. It is for binary content, which would garble the answer. Reports
// of whole lines may share a pipe or a terminal with the answer, since scripts read them there.
func (o Output) CheckApartFromAnswer() error {
	info, err := os.Stat(o.Path)
	if err == nil && IsStandardOutput(info) {
		return fmt.Errorf("%s: this file is also standard output, which is kept for the answer; name another for the %s", o.Path, o.Content)
	}
	return nil
}

// IsStandardOutput reports whether what is written to the file would mix with standard output.
func IsStandardOutput(info fs.FileInfo) bool {
	stdout, _ := os.Stdout.Stat()
	null, _ := os.Stat(os.DevNull)
	// /dev/tty leads to the process's terminal, but the system counts it as a file of its own.
	terminal, _ := os.Stat("/dev/tty")
	if os.SameFile(info, terminal) && term.IsTerminal(int(os.Stdout.Fd())) {
		return true
	}
	return os.SameFile(info, stdout) && !os.SameFile(info, null)
}
