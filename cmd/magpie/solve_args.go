package main

import (
	"errors"
	"fmt"
	"io/fs"
	"os"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/magpie-sat/magpie/internal/format/files"
)

var errUsageShown = errors.New("no formula was given")

// takeFiles takes the formula and the proof from the arguments.
func (f *solveFlags) takeFiles(cmd *cobra.Command, args []string) error {
	f.input.Path = files.StandardStream
	if len(args) > 0 {
		f.input.Path = args[0]
	} else if term.IsTerminal(int(os.Stdin.Fd())) {
		cmd.PrintErr(cmd.UsageString())
		return errUsageShown
	}
	if _, err := os.Stat(f.input.Path); f.input.Path != files.StandardStream && errors.Is(err, fs.ErrNotExist) {
		return missingInput(cmd, f.input.Path)
	}
	switch {
	case len(args) > 2:
		return fmt.Errorf("got %d file names; give one formula, and at most a file for its proof", len(args))
	case len(args) < 2:
	case args[1] == "":
		return errors.New("the proof has an empty file name; name a file, or leave it out")
	case f.proof.path != "":
		return fmt.Errorf("both %s and %s are named for the proof; give one", args[1], f.proof.path)
	default:
		f.proof.path = args[1]
	}
	return nil
}

func missingInput(cmd *cobra.Command, name string) error {
	if name == "" {
		return errors.New("the formula has an empty file name; name a file, or - for standard input")
	}
	if cmd.HasParent() {
		return fmt.Errorf("%s: no such file; check the path", name)
	}
	if near := cmd.SuggestionsFor(name); len(near) > 0 {
		return fmt.Errorf("%s: no such file or command; did you mean 'magpie %s'?", name, near[0])
	}
	return fmt.Errorf("%s: no such file or command; check the path, or see 'magpie --help'", name)
}
