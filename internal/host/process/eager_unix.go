//go:build unix

package process

import (
	"io"
	"os"
	"runtime"
	"time"

	"golang.org/x/sys/unix"
)

// spinTime is about what it takes to wake a sleeping core.
const spinTime = 200 * time.Microsecond

// EagerInput returns standard input for a conversation. A read looks for a moment before it sleeps,
// since a script's next question often comes sooner than a core wakes.
func EagerInput() io.Reader {
	if runtime.NumCPU() == 1 {
		return os.Stdin // The script would need this core.
	}
	return eagerInput{}
}

type eagerInput struct{}

func (eagerInput) Read(p []byte) (int, error) {
	input := [1]unix.PollFd{{Fd: int32(unix.Stdin), Events: unix.POLLIN}}
	for began := time.Now(); time.Since(began) < spinTime; {
		if ready, err := unix.Poll(input[:], 0); ready != 0 || err != nil {
			break
		}
	}
	return os.Stdin.Read(p)
}
