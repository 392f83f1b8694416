package main

import (
	"bufio"
	"cmp"
	"context"
	"crypto/rand"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"

	"github.com/magpie-sat/magpie/internal/format/dimacs"
	"github.com/magpie-sat/magpie/internal/format/packing"
)

// lratFile takes its name only once it is whole, so that no failure leaves a part
// of it or harms an older one. A device or a pipe is written directly.
type lratFile struct {
	path   string // as the user gave it
	target string // with links followed
	draft  string // empty for a device or a pipe
	file   *os.File
	packer io.WriteCloser // nil before the first write
	err    error
}

// newLRATFile refuses, before any work is done, a path that cannot be written or must not be.
func newLRATFile(path, formula, proof string) (*lratFile, error) {
	l := &lratFile{path: path, target: path}
	if info, err := os.Stat(path); err == nil {
		if info.IsDir() {
			return nil, fmt.Errorf("%s: this is a directory; name a file for the LRAT proof", path)
		}
		if use := checkUseOf(info, formula, proof); use != "" {
			return nil, fmt.Errorf("%s: this file is also %s; name another for the LRAT proof", path, use)
		}
		if !info.Mode().IsRegular() {
			return l, nil
		}
		if !holdsLRAT(path) && holdsFormula(path) {
			return nil, fmt.Errorf("%s: this looks like a formula; name another file for the LRAT proof", path)
		}
		if l.target, err = filepath.EvalSymlinks(path); err != nil {
			return nil, l.explain(err)
		}
	}
	l.draft = filepath.Join(filepath.Dir(l.target), ".magpie-"+rand.Text()+".lrat")
	l.file, l.err = os.OpenFile(l.draft, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	return l, l.explain(l.err)
}

// lratStep matches a first line that has a deletion, or a clause and its hints.
var lratStep = regexp.MustCompile(`^\d+ (d |(-?[1-9]\d* )*0 -?[1-9])`)

func holdsLRAT(path string) bool {
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	text, err := dimacs.Unpack(context.Background(), file)
	return err == nil && lratStep.MatchReader(bufio.NewReader(io.LimitReader(text, 1<<20)))
}

// checkUseOf tells what a check needs the file for, if anything.
func checkUseOf(info fs.FileInfo, formula, proof string) string {
	switch {
	case isStandardOutput(info):
		return "standard output"
	case info.Mode()&fs.ModeCharDevice != 0:
		return "" // The null device may serve for several.
	case os.SameFile(info, statInput(formula)):
		return "the formula"
	case os.SameFile(info, statInput(proof)):
		return "the proof"
	}
	return ""
}

// Write opens a pipe only now, since that blocks until it has a reader.
func (l *lratFile) Write(p []byte) (n int, _ error) {
	if l.file == nil && l.err == nil {
		l.file, l.err = os.OpenFile(l.path, os.O_WRONLY, 0)
	}
	if l.packer == nil && l.err == nil {
		l.packer, l.err = packing.NewWriter(l.file, l.path)
	}
	if l.err == nil {
		n, l.err = l.packer.Write(p)
	}
	return n, l.err
}

// finish gives the file its name unless the check has failed, and returns the first cause of failure.
func (l *lratFile) finish(failure error) error {
	if l.packer != nil && failure == nil && l.err == nil {
		l.err = l.packer.Close()
	}
	if l.file != nil {
		l.err = cmp.Or(l.err, l.file.Close())
	}
	if failure == nil && l.err == nil && l.draft != "" {
		l.err = os.Rename(l.draft, l.target)
	}
	return cmp.Or(l.explain(l.err), failure)
}

// discard is safe while a check that was left behind still writes.
func (l *lratFile) discard() {
	if l.draft != "" {
		_ = os.Remove(l.draft) // It is gone if it has its name.
	}
}

func (l *lratFile) explain(err error) error {
	if err == nil {
		return nil
	}
	return writeError("LRAT proof", l.path, err)
}
