// Package dashboard shows a run or a node as a page, as Prometheus metrics and to health probes. It is read-only.
package dashboard

import (
	"context"
	"fmt"
	"io"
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

// Subject is what a server shows: a *Board or a *NodeBoard.
type Subject interface {
	// addRoutes gets a channel that is closed when the server is about to stop.
	addRoutes(mux *http.ServeMux, closing <-chan struct{})
}

// Server serves one subject.
type Server struct {
	listener net.Listener
	http     *http.Server
	closing  chan struct{}
}

// Listen starts serving. An address without a host means loopback.
func Listen(address string, subject Subject) (*Server, error) {
	full, err := withHost(address)
	if err != nil {
		return nil, err
	}
	listener, err := net.Listen("tcp", full)
	if err != nil {
		return nil, fmt.Errorf("cannot serve the dashboard: %w; choose another address", err)
	}
	s := &Server{listener: listener, closing: make(chan struct{})}
	s.http = &http.Server{
		Handler: s.handler(subject), ReadHeaderTimeout: requestTimeout, WriteTimeout: requestTimeout, IdleTimeout: time.Minute,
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

func (s *Server) handler(subject Subject) http.Handler {
	mux := http.NewServeMux()
	subject.addRoutes(mux, s.closing)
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

func writeText(w http.ResponseWriter, status int, text string) {
	w.Header().Set("Content-Type", "text/plain; charset=utf-8")
	w.WriteHeader(status)
	_, _ = io.WriteString(w, text+"\n") // A client that has gone needs no answer.
}
