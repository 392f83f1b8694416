package dashboard

import (
	"fmt"
	"io"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/magpie-sat/magpie"
)

const hostile = `<img src=x onerror="document.title='hacked'">&amp;"`

// largeRun is a run of 256 workers on 8 hosts, of which the last has left.
func largeRun(second int) magpie.Progress {
	p := magpie.Progress{Elapsed: time.Duration(second) * time.Second, Saved: time.Now(), Search: magpie.Region{
		Share: 1, Refuted: 0.5, Held: true, Halves: []magpie.Region{{Share: 0.5, Refuted: 0.5}, {Share: 0.5, Held: true}},
	}}
	for id := range 256 {
		w := magpie.WorkerStats{Host: fmt.Sprint("host-", id/32), Engine: magpie.EngineCDCL, Phase: "search", Conflicts: int64(1000 * second), Gone: id >= 224}
		if id < 32 {
			w.Host, w.Idle, w.Failures = hostile+"\xff", id == 3, 1
		}
		p.Workers = append(p.Workers, w)
	}
	return p
}

func listen(t *testing.T, subject Subject) *Server {
	t.Helper()
	s, err := Listen("0", subject)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(s.Close)
	return s
}

type served struct {
	*Board
	*Server
}

func serve(t *testing.T) served {
	t.Helper()
	board := NewBoard(Run{Formula: hostile, Strategy: "steal", Engine: "cdcl", Checkpoints: true})
	return served{board, listen(t, board)}
}

func request(t *testing.T, method, url, host string) (int, string) {
	t.Helper()
	r, _ := http.NewRequestWithContext(t.Context(), method, url, nil)
	r.Host = host
	response, err := http.DefaultClient.Do(r)
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	body, _ := io.ReadAll(response.Body)
	return response.StatusCode, string(body)
}

func TestABarePortIsLoopback(t *testing.T) {
	for given, want := range map[string]string{
		"8080": "127.0.0.1:8080", ":8080": "127.0.0.1:8080", "0.0.0.0:80": "0.0.0.0:80", "[::1]:1": "[::1]:1",
		"": "", "localhost": "", "65536": "", "-1": "", "a:b:c": "", "http://localhost:80": "",
	} {
		if got, err := withHost(given); got != want || (err != nil) != (want == "") {
			t.Errorf("%q: got %q, error %v", given, got, err)
		}
	}
}

func TestItOnlyShows(t *testing.T) {
	s := serve(t)
	for _, test := range []struct {
		method, path, host string
		want               int
	}{
		{"GET", "", "localhost:1", http.StatusOK}, {"GET", "app.js", "", http.StatusOK}, {"GET", "server.go", "", http.StatusNotFound},
		{"POST", "", "", http.StatusMethodNotAllowed}, {"DELETE", "metrics", "", http.StatusMethodNotAllowed},
		{"GET", "metrics", "rebound.example", http.StatusMisdirectedRequest},
	} {
		if got, _ := request(t, test.method, s.URL()+test.path, test.host); got != test.want {
			t.Errorf("%+v: got %d", test, got)
		}
	}
}

func TestMetrics(t *testing.T) {
	s := serve(t)
	s.Update(largeRun(2))
	_, body := request(t, "GET", s.URL()+"metrics", "")
	for _, want := range []string{
		`magpie_conflicts_total{host="host-1",worker="32"} 2000`, "magpie_refuted_ratio 0.5", `magpie_workers{state="gone"} 32`,
		`magpie_workers{state="idle"} 1`, "magpie_last_checkpoint_timestamp_seconds ", `onerror=\"document`, "go_goroutines ",
	} {
		if !strings.Contains(body, want) {
			t.Errorf("no %s in %.2000s", want, body)
		}
	}
}

func TestTheHistorySpansTheRunInBoundedRoom(t *testing.T) {
	board := NewBoard(Run{})
	const seconds = 10_000
	for second := range seconds {
		board.Update(magpie.Progress{Elapsed: time.Duration(second) * time.Second, Workers: []magpie.WorkerStats{{Conflicts: int64(7 * second)}}})
	}
	v, _ := board.view()
	first, last := v.History[0], v.History[len(v.History)-1]
	if len(v.History) > historyPoints || first.Seconds > seconds/100 || last.Seconds < seconds*0.99 || last.Rate != 7 {
		t.Errorf("%d points, from %v to %v", len(v.History), first, last)
	}
}

// probeHost is what Kubernetes sends as the Host: the pod's own address.
const probeHost = "10.244.1.7:8080"

func TestAMasterIsHealthyAtEveryStage(t *testing.T) {
	s := serve(t)
	for _, step := range []struct {
		take func()
		want string
	}{
		{func() {}, "reading"},
		{func() { s.SetSize(1, 1); s.Update(magpie.Progress{}) }, "preparing"},
		{func() { s.Update(magpie.Progress{}) }, "waiting for nodes"},
		{func() { s.Update(largeRun(1)) }, "solving"},
		{func() { s.Finish("UNKNOWN") }, "UNKNOWN"},
	} {
		step.take()
		if status, body := request(t, "GET", s.URL()+"healthz", probeHost); status != http.StatusOK || body != "ok: "+step.want+"\n" {
			t.Errorf("%s: got %d %q", step.want, status, body)
		}
	}
}
