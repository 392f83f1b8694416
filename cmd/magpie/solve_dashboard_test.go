package main

import (
	"bufio"
	"io"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/magpie-sat/magpie"
)

// dashboardOf starts a run, and returns the address that it prints.
func dashboardOf(t *testing.T, args ...string) string {
	t.Helper()
	p := newProcess(t, append(args, "--dashboard", "0", endlessFile(t))...)
	p.Stdout = nil
	out, err := p.StdoutPipe()
	if err != nil {
		t.Fatal(err)
	}
	p.start()
	t.Cleanup(func() {
		_ = p.Process.Kill() // It may have ended.
		_ = p.Wait()         // It was killed.
	})
	line, _ := bufio.NewReader(out).ReadString('\n')
	address, ok := strings.CutPrefix(strings.TrimSuffix(line, "/\n"), "c the dashboard is at http://")
	if !ok || !strings.HasPrefix(address, "127.0.0.1:") {
		t.Fatalf("got %q", line)
	}
	return address
}

func fetchFrom(t *testing.T, address, path string) io.Reader {
	t.Helper()
	response, err := http.Get("http://" + address + path)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { response.Body.Close() })
	return response.Body
}

// awaitEvent returns the first state of the page that has the text.
func awaitEvent(t *testing.T, address, text string) (event string) {
	t.Helper()
	for events := bufio.NewReader(fetchFrom(t, address, "/events")); !strings.Contains(event, text); {
		var err error
		if event, err = events.ReadString('\n'); err != nil {
			t.Fatal(err)
		}
	}
	return event
}

func TestTheDashboardShowsARealRun(t *testing.T) {
	address := dashboardOf(t, "-j", "2", "--engine", "dpll")
	awaitEvent(t, address, `"halves"`)
	if metrics, _ := io.ReadAll(fetchFrom(t, address, "/metrics")); !strings.Contains(string(metrics), `magpie_steals_total{host="local",worker="1"}`) {
		t.Errorf("got %s", metrics)
	}
	newProcess(t, "--dashboard", address, endlessFile(t)).failsWith("cannot serve the dashboard")
}

func TestTheDashboardHasTheLimitsAndChoicesWithoutVerbose(t *testing.T) {
	event := awaitEvent(t, dashboardOf(t, "-j", "2", "--time", "1h", "--memory", "2G", "--conflicts", "123456789"), `"text":"auto: `)
	for _, limit := range []string{`"timeLimit":3600,`, `"limit":2147483648}`, `"limit":123456789}`} {
		if !strings.Contains(event, limit) {
			t.Errorf("no %s in %s", limit, event)
		}
	}
}

func TestCubesOnTrialAreOnTheProgressLineOnceSomeHaveClosed(t *testing.T) {
	for refuted, want := range map[float64]string{0: "0 imported\n", 1e-6: "0 imported\n", 0.25: ", 25.00% refuted\n"} {
		var out strings.Builder
		lines := newProgress(newPrinter(&out, false, nil), false)
		lines.cubesOnTrial = true
		lines.update(magpie.Progress{
			Elapsed: time.Second, Workers: make([]magpie.WorkerStats, 1), Search: magpie.Region{Refuted: refuted, Halves: make([]magpie.Region, 2)},
		})
		if !strings.HasSuffix(out.String(), want) {
			t.Errorf("at %v got %q", refuted, out.String())
		}
	}
}
