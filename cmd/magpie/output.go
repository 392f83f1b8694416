package main

// This file holds what all commands need to write a file that the user has named.

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/magpie-sat/magpie/internal/format/packing"
)

// checkApartFromAnswer refuses a file that is standard output under another name. It is
// for content that would garble the answer. Reports of whole lines may share a pipe or a
// terminal with the answer, since scripts read them there.
func (o outputFile) checkApartFromAnswer() error {
	info, err := os.Stat(o.path)
	if err == nil && isStandardOutput(info) {
		return fmt.Errorf("%s: this file is also standard output, which is kept for the answer; name another for the %s", o.path, o.content)
	}
	return nil
}

func isStandardOutput(info fs.FileInfo) bool {
	stdout, _ := os.Stdout.Stat()
	null, _ := os.Stat(os.DevNull)
	// This name stands for the process's terminal, but is a file of its own.
	terminal, _ := os.Stat("/dev/tty")
	if os.SameFile(info, terminal) && term.IsTerminal(int(os.Stdout.Fd())) {
		return true
	}
	return os.SameFile(info, stdout) && !os.SameFile(info, null)
}

// warnOn returns a function that prints a warning, for the commands that keep no log.
func warnOn(cmd *cobra.Command) func(message string) {
	return func(message string) { cmd.PrintErrln("magpie: warning:", message) }
}

// warnUnlessPackable warns if the name promises a compression that Magpie cannot write.
func warnUnlessPackable(path string, warn func(message string)) {
	if warning := packing.Warning(path); warning != "" {
		warn(warning)
	}
}

// warnStaysPlain warns if the name promises compression, for a file that is never packed.
func (o outputFile) warnStaysPlain(warn func(message string)) {
	if packing.Extension(o.path) != "" {
		warn(fmt.Sprintf("%s: the file will be plain, since Magpie does not compress the %s", o.path, o.content))
	}
}

// writeReport writes a small file, packed as its name says. It renders the content first,
// so that a failure to do so leaves an earlier file as it was.
func writeReport(path string, render func(io.Writer) error) error {
	var content bytes.Buffer
	err := packing.Write(&content, path, render)
	if err != nil {
		return err
	}
	file, err := createOutput(path)
	if err != nil {
		return err
	}
	_, err = content.WriteTo(file)
	return cmp.Or(err, file.Close())
}
