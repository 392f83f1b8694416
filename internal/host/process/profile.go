package process

import (
	"cmp"
	"io"
	"runtime/pprof"
)

// StartProfile writes a CPU profile to file until stop is called. It closes the file then,
// or at once if it fails.
func StartProfile(file io.WriteCloser) (stop func() error, err error) {
	if err := pprof.StartCPUProfile(file); err != nil {
		return nil, cmp.Or(err, file.Close())
	}
	return func() error {
		pprof.StopCPUProfile()
		return file.Close()
	}, nil
}
