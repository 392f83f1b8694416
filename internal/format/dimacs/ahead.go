package dimacs

import (
	"io"
	"sync"
)

// Blocks are long enough to hide the wait for a sleeping core, and few enough to stay in its cache.
const (
	aheadBlockSize = 128 << 10
	aheadBlocks    = 4
)

// aheadReader reads its source on another goroutine, so that unpacking runs beside the parser.
type aheadReader struct {
	full   chan []byte // is closed after the last block
	empty  chan []byte
	err    error // why the blocks have ended
	quit   chan struct{}
	filler sync.WaitGroup

	block, unread []byte
}

// readAhead owns the source until stop has returned.
func readAhead(source io.Reader) *aheadReader {
	a := &aheadReader{full: make(chan []byte, aheadBlocks), empty: make(chan []byte, aheadBlocks), quit: make(chan struct{})}
	for range aheadBlocks {
		a.empty <- make([]byte, aheadBlockSize)
	}
	a.filler.Go(func() { a.fill(source) })
	return a
}

func (a *aheadReader) fill(source io.Reader) {
	defer close(a.full)
	for a.err == nil {
		select {
		case <-a.quit:
			return
		case block := <-a.empty:
			var n int
			n, a.err = source.Read(block[:aheadBlockSize])
			a.full <- block[:n]
		}
	}
}

func (a *aheadReader) Read(p []byte) (int, error) {
	if len(a.unread) == 0 {
		if a.block != nil {
			a.empty <- a.block
		}
		var more bool
		if a.block, more = <-a.full; !more {
			return 0, a.err
		}
		a.unread = a.block
	}
	n := copy(p, a.unread)
	a.unread = a.unread[n:]
	return n, nil
}

// stop waits for a read of the source that is under way. No Read may follow.
func (a *aheadReader) stop() {
	close(a.quit)
	a.filler.Wait()
}
