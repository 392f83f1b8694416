//go:build !unix

package process

import "os"

// notifyOfSaveSignal has no such signal to watch on this system.
func notifyOfSaveSignal(chan<- os.Signal) {}
