package master

import "context"

// loop lets other goroutines have functions run in a station's event loop.
type loop struct {
	ctx    context.Context
	cancel context.CancelFunc
	events chan func()
	done   chan struct{}
}

func newLoop() *loop {
	l := &loop{events: make(chan func()), done: make(chan struct{})}
	l.ctx, l.cancel = context.WithCancel(context.Background())
	return l
}

func (l *loop) start(serve func(context.Context)) {
	go func() {
		defer close(l.done)
		serve(l.ctx)
	}()
}

// do waits until the event has been run, unless the loop has ended. The loop itself must not call it.
func (l *loop) do(event func()) {
	ran := make(chan struct{})
	select {
	case l.events <- func() { event(); close(ran) }:
		<-ran
	case <-l.ctx.Done():
	}
}

func (l *loop) stop() {
	l.cancel()
	<-l.done
}
