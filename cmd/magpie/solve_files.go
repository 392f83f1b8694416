package main

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"

	"github.com/magpie-sat/magpie/internal/checkpoint"
	"github.com/magpie-sat/magpie/internal/format/dimacs"
	"github.com/magpie-sat/magpie/internal/format/packing"
	"github.com/magpie-sat/magpie/internal/format/proof"
)

// outputFile is a file that solve was asked to write.
type outputFile struct {
	content string // as messages name it
	path    string
}

// checkOutputs refuses, before any work is done, a file that cannot be written
// or must not be. It leaves every file as it was.
func (r *solveRun) checkOutputs() error {
	drat, stats, profile := outputFile{"proof", r.proof}, outputFile{"statistics", r.stats}, outputFile{"profile", r.cpuProfile}
	err := cmp.Or(drat.checkApartFromAnswer(), profile.checkApartFromAnswer())
	if err == nil {
		err = r.claimOutputs(drat, stats, profile)
	}
	if err != nil {
		return err
	}
	warn := func(warning string) { r.log.Warn(warning) }
	warnUnlessPackable(drat.path, warn)
	stats.warnStaysPlain(warn)
	if extension := packing.Extension(profile.path); extension != "" && extension != ".gz" {
		r.log.Warnf("%s: a profile is always compressed with gzip, whatever its name", profile.path)
	}
	return nil
}

func (f *solveFlags) claimOutputs(outputs ...outputFile) error {
	// taken holds the files that are in use, by what they are used for.
	taken := map[string]fs.FileInfo{}
	taken["standard output"], _ = os.Stdout.Stat()
	taken["the input"] = statInput(f.input)
	for _, out := range outputs {
		if out.path == "" {
			continue
		}
		if out.path == standardStream {
			return fmt.Errorf("standard output is kept for the answer; name a file for the %s", out.content)
		}
		if f.options.Checkpoint != "" && checkpoint.Owns(f.options.Checkpoint, out.path) {
			return fmt.Errorf("%s: this name belongs to the checkpoint; choose another for the %s", out.path, out.content)
		}
		release, err := out.claim(taken, func() bool { return f.force || holdsTextProof(out.path) || f.resumesInto(out.path) })
		if err != nil {
			return err
		}
		defer release()
	}
	return nil
}

// resumesInto reports whether the file is the checkpoint's own proof as text. The start
// of that can look like a formula without a header.
func (f *solveFlags) resumesInto(path string) bool {
	if f.options.Checkpoint == "" {
		return false
	}
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	start := checkpoint.ProofStart(f.options.Checkpoint)
	var text bytes.Buffer
	_, _ = proof.Text(&text).Write(start) // A buffer takes all.
	return dimacs.StartsLike(file, text.Bytes())
}

// claim checks the path, and enters it among those that are taken. A new file exists
// until release, so that two names for it show.
func (o outputFile) claim(taken map[string]fs.FileInfo, force func() bool) (release func(), err error) {
	file, err := os.OpenFile(o.path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if errors.Is(err, fs.ErrExist) {
		return func() {}, o.checkExisting(taken, force)
	} else if err != nil {
		return nil, writeError(o.content, o.path, err)
	}
	taken["the "+o.content], _ = file.Stat()
	file.Close()
	return func() { os.Remove(o.path) }, nil
}

func (o outputFile) checkExisting(taken map[string]fs.FileInfo, force func() bool) error {
	info, err := os.Stat(o.path)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil // a link to a file that is yet to be made
	case err != nil:
		return writeError(o.content, o.path, err)
	case info.IsDir():
		return fmt.Errorf("%s: this is a directory; name a file for the %s", o.path, o.content)
	case !info.Mode().IsRegular():
		return nil // Devices and pipes hold nothing to lose, and opening one may block.
	}
	for use, other := range taken {
		if other != nil && os.SameFile(info, other) {
			return fmt.Errorf("%s: this file is also %s; name another for the %s", o.path, use, o.content)
		}
	}
	taken["the "+o.content] = info
	switch forcible := o.content == "proof"; {
	case !holdsFormula(o.path) || forcible && force():
	case forcible:
		return fmt.Errorf("%s: this looks like a formula, and the proof would overwrite it; solve one formula at a time, or give --force", o.path)
	default:
		return fmt.Errorf("%s: this looks like a formula; name another file for the %s", o.path, o.content)
	}
	file, err := os.OpenFile(o.path, os.O_WRONLY, 0)
	if err != nil {
		return writeError(o.content, o.path, err)
	}
	return file.Close()
}

func holdsFormula(path string) bool {
	file, err := os.Open(path)
	if err != nil {
		return true // In doubt, keep it.
	}
	defer file.Close()
	return dimacs.LooksLikeFormula(file)
}

func holdsTextProof(path string) bool {
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	return dimacs.IsTextProof(file, path)
}

// createOutput opens for writing only. os.Create would make us a reader of our
// own FIFO, and hide that the real one has gone.
func createOutput(path string) (*os.File, error) {
	return os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o666)
}

func writeError(content, path string, err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	return fmt.Errorf("%s: cannot write the %s: %w", path, content, err)
}
