package main

import (
	"bytes"
	"cmp"
	"errors"
	"io/fs"
	"os"

	"github.com/magpie-sat/magpie/internal/forecast"
)

// checkForecastPage refuses a file that must not be overwritten.
func checkForecastPage(path, input string) error {
	if path == "" || path == standardStream {
		return errors.New("--html needs the name of a file, such as forecast.html")
	}
	taken := map[string]fs.FileInfo{"the input": statInput(input)}
	taken["standard output"], _ = os.Stdout.Stat()
	return outputFile{"page", path}.checkExisting(taken, nil)
}

// writeForecastPage draws first, so that a failure to draw leaves an earlier page as it was.
func writeForecastPage(path string, result *forecast.Forecast, source string) error {
	var page bytes.Buffer
	if err := result.WriteHTML(&page, source); err != nil {
		return err
	}
	file, err := createOutput(path)
	if err != nil {
		return err
	}
	_, err = page.WriteTo(file)
	return cmp.Or(err, file.Close())
}
