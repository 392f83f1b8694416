package main

import (
	"errors"
	"io/fs"
	"os"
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
