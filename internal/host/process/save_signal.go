package process

import (
	"os"
	"sync"
	"sync/atomic"
)

var (
	saveHandler    atomic.Pointer[func()]
	watchSaveAsked = sync.OnceFunc(func() {
		signals := make(chan os.Signal, 1)
		notifyOfSaveSignal(signals)
		go func() {
			for range signals {
				(*saveHandler.Load())()
			}
		}()
	})
)

// OnSaveSignal has each SIGUSR1 call handle, in place of any earlier handler.
func OnSaveSignal(handle func()) {
	saveHandler.Store(&handle)
	watchSaveAsked()
}
