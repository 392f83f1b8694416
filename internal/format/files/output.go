package files

import (
	"bytes"
	"cmp"
	"fmt"
	"io"
	"os"

	"github.com/magpie-sat/magpie/internal/format/packing"
)

// Output is a file that a command was asked to write.
type Output struct {
	Content string // what messages call it, such as "proof"
	Path    string // empty if the user has not asked for it
}

// WriteError explains that the content could not be written to the path.
func WriteError(content, path string, err error) error {
	return fmt.Errorf("%s: cannot write the %s: %w", path, content, Cause(err))
}

// Create opens the file for writing only. os.Create opens for reading too. On a named pipe
// that would make this process a reader, and it would not notice when the real one has gone.
func (o Output) Create() (*os.File, error) {
	file, err := os.OpenFile(o.Path, os.O_WRONLY|os.O_CREATE|os.O_TRUNC, 0o666)
	if err != nil {
		return nil, WriteError(o.Content, o.Path, err)
	}
	return file, nil
}

// WriteReport writes a small file, compressed as its name says. It renders the whole content
// first, so that a failure to do so leaves an earlier file as it was.
func (o Output) WriteReport(render func(io.Writer) error) error {
	var content bytes.Buffer
	if err := packing.Write(&content, o.Path, render); err != nil {
		return WriteError(o.Content, o.Path, err)
	}
	file, err := o.Create()
	if err != nil {
		return err
	}
	_, err = content.WriteTo(file)
	err = cmp.Or(err, file.Close())
	if err != nil {
		return WriteError(o.Content, o.Path, err)
	}
	return nil
}

// WarnUnlessPackable warns if the name promises a compression that Magpie cannot write.
func WarnUnlessPackable(path string, warn func(message string)) {
	if warning := packing.Warning(path); warning != "" {
		warn(warning)
	}
}

// WarnStaysPlain is for a file that is never compressed. It warns if the name promises otherwise.
func (o Output) WarnStaysPlain(warn func(message string)) {
	if packing.Extension(o.Path) != "" {
		warn(fmt.Sprintf("%s: the file will be plain, since Magpie does not compress the %s", o.Path, o.Content))
	}
}
