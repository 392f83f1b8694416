package main

import (
	"bufio"
	"io"
	"net/http"
	"strings"
	"testing"
)

func TestTheDashboardShowsARealRun(t *testing.T) {
	p := newProcess(t, "--dashboard", "0", "-j", "2", "--engine", "dpll", endlessFile(t))
	p.Stdout = nil
	out, err := p.StdoutPipe()
	if err != nil {
		t.Fatal(err)
	}
	p.start()
	defer p.Wait()         //nolint:errcheck // It is killed.
	defer p.Process.Kill() //nolint:errcheck // It may have ended.
	line, _ := bufio.NewReader(out).ReadString('\n')
	address, ok := strings.CutPrefix(strings.TrimSuffix(line, "/\n"), "c the dashboard is at http://")
	if !ok || !strings.HasPrefix(address, "127.0.0.1:") {
		t.Fatalf("got %q", line)
	}
	get := func(path string) io.Reader {
		response, err := http.Get("http://" + address + path)
		if err != nil {
			t.Fatal(err)
		}
		t.Cleanup(func() { response.Body.Close() })
		return response.Body
	}
	for events := bufio.NewReader(get("/events")); !strings.Contains(line, `"halves"`); {
		if line, err = events.ReadString('\n'); err != nil {
			t.Fatal(err)
		}
	}
	if metrics, _ := io.ReadAll(get("/metrics")); !strings.Contains(string(metrics), `magpie_steals_total{host="local",worker="1"}`) {
		t.Errorf("got %s", metrics)
	}
	newProcess(t, "--dashboard", address, endlessFile(t)).failsWith("cannot serve the dashboard")
}
