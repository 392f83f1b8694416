package forecast

import (
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/magpie-sat/magpie/internal/format/files"
)

// ReadFile is ReadColumn for the file at path, or for standard input if that is "-".
func ReadFile(path, column string) (*Sample, error) {
	if path == files.StandardStream {
		return ReadColumn(os.Stdin, files.InputName(path), column)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, fmt.Errorf("%s: cannot read the times: %w; check the path", path, errors.Unwrap(err))
	}
	defer file.Close()
	return ReadColumn(file, path, column)
}

// CheckPage refuses a path for the HTML page if that file must not be overwritten.
func CheckPage(path, input string) error {
	if path == "" || path == files.StandardStream {
		return errors.New("--html needs the name of a file, such as forecast.html")
	}
	guard := files.NewGuard()
	guard.Protect("the input", files.StatInput(input))
	return guard.ClaimExisting(pageAt(path), nil)
}

// WritePage writes the HTML page to path. The page names the input that the times came from.
func (f *Forecast) WritePage(path, input string, warn func(message string)) error {
	files.WarnUnlessPackable(path, warn)
	return pageAt(path).WriteReport(func(w io.Writer) error { return f.WriteHTML(w, files.InputName(input)) })
}

func pageAt(path string) files.Output { return files.Output{Content: "page", Path: path} }
