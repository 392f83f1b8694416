package dashboard

import (
	"embed"
	"encoding/json"
	"fmt"
	"io/fs"
	"net/http"
	"time"
)

// longestGap keeps the page's time and memory moving while the run gives no reports. It is a little
// more than the time between those.
const longestGap = 1200 * time.Millisecond

//go:embed page
var page embed.FS

func (b *Board) addRoutes(mux *http.ServeMux, closing <-chan struct{}) {
	files, _ := fs.Sub(page, "page") // The name is valid.
	mux.Handle("GET /", http.FileServerFS(files))
	mux.Handle("GET /metrics", metricsHandler(b.collect))
	mux.HandleFunc("GET /healthz", b.serveHealth)
	mux.HandleFunc("GET /events", func(w http.ResponseWriter, r *http.Request) { b.stream(w, r, closing) })
}

// serveHealth does not judge by the age of the last report. A run gives none while it reads, stands
// by or finishes a proof, each of which may take hours, and a probe must not end it for that.
func (b *Board) serveHealth(w http.ResponseWriter, _ *http.Request) {
	b.mutex.Lock()
	stage := b.stage()
	b.mutex.Unlock()
	writeText(w, http.StatusOK, "ok: "+string(stage))
}

// stream sends each new state as a server-sent event. A slow page skips some.
func (b *Board) stream(w http.ResponseWriter, r *http.Request, closing <-chan struct{}) {
	w.Header().Set("Content-Type", "text/event-stream")
	control := http.NewResponseController(w)
	for last := false; ; {
		view, changed := b.view()
		text, err := json.Marshal(view)
		if err == nil {
			err = control.SetWriteDeadline(time.Now().Add(requestTimeout))
		}
		if err == nil {
			_, err = fmt.Fprintf(w, "data: %s\n\n", text)
		}
		if err == nil {
			err = control.Flush()
		}
		if err != nil || last {
			return
		}
		select {
		case <-changed:
		case <-time.After(longestGap):
		case <-closing:
			last = true
		case <-r.Context().Done():
			return
		}
	}
}
