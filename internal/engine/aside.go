package engine

import (
	"runtime"
	"sync"
)

// Aside calls f on a new goroutine, and waits for it. Engines are coroutines, and Go ends
// the process if one passes between a goroutine that has locked its thread and any other.
// So no engine may be run or closed on a goroutine of the library's caller.
func Aside(f func()) {
	var done sync.WaitGroup
	var reason any
	returned := false
	done.Go(func() {
		defer func() { reason = recover() }()
		f()
		returned = true
	})
	done.Wait()
	if reason != nil {
		panic(reason)
	} else if !returned {
		runtime.Goexit() // as a callback did
	}
}
