// Package dashboard shows a run as a live page, and as Prometheus metrics. It is read-only.
package dashboard

import (
	"context"
	"embed"
	"encoding/json"
	"fmt"
	"io"
	"io/fs"
	"log"
	"net"
	"net/http"
	"net/netip"
	"strconv"
	"strings"
	"time"
)

const (
	requestTimeout = 10 * time.Second
	// shutdownTimeout is how long the end of the process waits for open pages to get the answer.
	shutdownTimeout = 100 * time.Millisecond
)

//go:embed page
var page embed.FS

// Server serves one run.
type Server struct {
	*Board
	listener net.Listener
	http     *http.Server
	closing  chan struct{}
}

// Listen starts serving. An address without a host means loopback.
func Listen(address string, board *Board) (*Server, error) {
	full, err := withHost(address)
	if err != nil {
		return nil, err
	}
	listener, err := net.Listen("tcp", full)
	if err != nil {
		return nil, fmt.Errorf("cannot serve the dashboard: %w; choose another address", err)
	}
	s := &Server{Board: board, listener: listener, closing: make(chan struct{})}
	s.http = &http.Server{
		Handler: s.routes(), ReadHeaderTimeout: requestTimeout, WriteTimeout: requestTimeout, IdleTimeout: time.Minute,
		ErrorLog: log.New(io.Discard, "", 0),
	}
	go func() { _ = s.http.Serve(listener) }() // It ends with Close.
	return s, nil
}

func withHost(address string) (string, error) {
	host, port, err := net.SplitHostPort(address)
	if !strings.Contains(address, ":") {
		port, err = address, nil
	}
	if _, bad := strconv.ParseUint(port, 10, 16); err != nil || bad != nil {
		return "", fmt.Errorf("%q is no address for the dashboard; give PORT, or HOST:PORT", address)
	}
	if host == "" {
		host = "127.0.0.1"
	}
	return net.JoinHostPort(host, port), nil
}

// URL returns the page's address.
func (s *Server) URL() string { return "http://" + s.listener.Addr().String() + "/" }

// Close gives open pages the last state, and stops serving.
func (s *Server) Close() {
	close(s.closing)
	ctx, cancel := context.WithTimeout(context.Background(), shutdownTimeout)
	defer cancel()
	if err := s.http.Shutdown(ctx); err != nil {
		s.http.Close()
	}
}

func (s *Server) routes() http.Handler {
	files, _ := fs.Sub(page, "page") // The name is valid.
	mux := http.NewServeMux()
	mux.Handle("GET /", http.FileServerFS(files))
	mux.Handle("GET /metrics", metricsHandler(s.Board))
	mux.HandleFunc("GET /events", s.stream)
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if !s.answersTo(r.Host) {
			http.Error(w, "this dashboard listens on loopback; reach it as localhost, or by its IP address", http.StatusMisdirectedRequest)
			return
		}
		w.Header().Set("Content-Security-Policy", "default-src 'self'; img-src data:; frame-ancestors 'none'")
		w.Header().Set("X-Content-Type-Options", "nosniff")
		w.Header().Set("Cache-Control", "no-store")
		mux.ServeHTTP(w, r)
	})
}

// answersTo guards against DNS rebinding, in which a web site points its own name at the
// loopback address to read the page. On loopback, the Host must be an IP address or localhost.
func (s *Server) answersTo(host string) bool {
	if name, _, err := net.SplitHostPort(host); err == nil {
		host = name
	}
	_, notIP := netip.ParseAddr(strings.Trim(host, "[]"))
	bound, _ := s.listener.Addr().(*net.TCPAddr)
	return notIP == nil || strings.EqualFold(host, "localhost") || !bound.IP.IsLoopback()
}

// stream sends each new state as a server-sent event. A slow page skips some.
func (s *Server) stream(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("Content-Type", "text/event-stream")
	control := http.NewResponseController(w)
	for last := false; ; {
		view, changed := s.view()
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
		case <-s.closing:
			last = true
		case <-r.Context().Done():
			return
		}
	}
}
