package process

import (
	"os"
	"syscall"
	"testing"
)

func TestASchedulersRepeatedSignalIsNoSecondRequest(t *testing.T) {
	for expected, want := range map[bool]os.Signal{false: syscall.SIGTERM, true: os.Interrupt} {
		signals := make(chan os.Signal, 2)
		signals <- syscall.SIGTERM
		signals <- os.Interrupt
		if got := nextRequest(signals, expected); got != want {
			t.Errorf("got %v, want %v", got, want)
		}
	}
}
