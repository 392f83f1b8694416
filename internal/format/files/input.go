// Package files handles the files that a user names on the command line. It knows that "-"
// is a standard stream, and it keeps an output from destroying an input or another output.
package files

import (
	"context"
	"errors"
	"io/fs"
	"os"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/format/dimacs"
)

// StandardStream is the path that stands for standard input or standard output.
const StandardStream = "-"

// InputName returns what messages call the input at path.
func InputName(path string) string {
	if path == StandardStream {
		return "standard input"
	}
	return path
}

// StatInput returns nil for a file that does not exist. That is no error here, because the
// attempt to read the file will report it.
func StatInput(path string) (info fs.FileInfo) {
	if path == StandardStream {
		info, _ = os.Stdin.Stat()
	} else {
		info, _ = os.Stat(path)
	}
	return info
}

// ReadFormula reads a formula from a file or from standard input. It sets the options' Name.
func ReadFormula(ctx context.Context, path string, options dimacs.Options) (*cnf.Formula, error) {
	options.Name = InputName(path)
	if path == StandardStream {
		return dimacs.Read(ctx, os.Stdin, options)
	}
	return dimacs.ReadFile(ctx, path, options)
}

// Cause strips the operation and the path from an error of the file system, for a message
// that names the file in its own words.
func Cause(err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return pathErr.Err
	}
	return err
}
