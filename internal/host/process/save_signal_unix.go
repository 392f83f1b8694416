//go:build unix

package process

import (
	"os"
	"os/signal"
	"syscall"
)

func notifyOfSaveSignal(signals chan<- os.Signal) { signal.Notify(signals, syscall.SIGUSR1) }
