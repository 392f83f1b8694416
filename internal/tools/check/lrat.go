package check

import (
	"cmp"
	"crypto/rand"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/magpie-sat/magpie/internal/format/files"
	"github.com/magpie-sat/magpie/internal/format/packing"
)

// lratFile is written under a temporary name, and renamed once it is complete. A failure thus
// leaves no part of it behind, and harms no older file. A device or a pipe is written directly.
type lratFile struct {
	path   string // as the user gave it
	target string // with links followed
	draft  string // the temporary name; empty for a device or a pipe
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
		if use := otherUse(info, formula, proof); use != "" {
			return nil, fmt.Errorf("%s: this file is also %s; name another for the LRAT proof", path, use)
		}
		if !info.Mode().IsRegular() {
			return l, nil
		}
		if !files.HoldsLRAT(path) && files.HoldsFormula(path) {
			return nil, fmt.Errorf("%s: this looks like a formula; name another file for the LRAT proof", path)
		}
		l.target, err = filepath.EvalSymlinks(path)
		if err != nil {
			return nil, l.explain(err)
		}
	}
	l.draft = filepath.Join(filepath.Dir(l.target), ".magpie-"+rand.Text()+".lrat")
	l.file, l.err = os.OpenFile(l.draft, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	return l, l.explain(l.err)
}

// otherUse returns what else the check uses the file for, or "".
func otherUse(info fs.FileInfo, formula, proof string) string {
	switch {
	case files.IsStandardOutput(info):
		return "standard output"
	case info.Mode()&fs.ModeCharDevice != 0:
		return "" // A device such as /dev/null can serve as several files at once.
	case os.SameFile(info, files.StatInput(formula)):
		return "the formula"
	case os.SameFile(info, files.StatInput(proof)):
		return "the proof"
	}
	return ""
}

// Write opens a pipe at the first call and no earlier, since opening blocks until there is a reader.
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

// discard removes the temporary file. It is safe even while an abandoned check still writes.
func (l *lratFile) discard() {
	if l.draft != "" {
		_ = os.Remove(l.draft) // This fails if finish has renamed it.
	}
}

func (l *lratFile) explain(err error) error {
	if err == nil {
		return nil
	}
	return files.WriteError("LRAT proof", l.path, err)
}
