package dashboard

import (
	"fmt"
	"io"
	"net/http"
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
	p.Pool = []magpie.PoolRun{{Master: hostile, Priority: 3, Workers: 96}, {Master: "alpha", Priority: 1, Workers: 224, Own: true}}
	for id := range 256 {
		w := magpie.WorkerStats{Host: fmt.Sprint("host-", id/32), Engine: magpie.EngineCDCL, Phase: "search", Conflicts: int64(1000 * second), Gone: id >= 224}
		w.Variables, w.Learned = int64(1000-10*second), 100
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

// serve simulates the run, so that its clock is that of the reports.
func serve(t *testing.T) served {
	t.Helper()
	board := NewBoard(Run{
		Formula: hostile, Strategy: "steal", Engine: "cdcl", Checkpoints: true, Simulated: true, Limits: Limits{Time: time.Minute, Memory: 1 << 40, Conflicts: 2_600_000},
	})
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

// probeHost is what Kubernetes sends as the Host: the pod's own address.
const probeHost = "10.244.1.7:8080"

func TestAMasterIsHealthyAtEveryStage(t *testing.T) {
	s := serve(t)
	for _, step := range []struct {
		take func()
		want string
	}{
		{func() {}, "reading"},
		{func() { s.StandBy("alpha") }, "standing by"},
		{func() { s.SetSize(1, 1); s.Update(magpie.Progress{}) }, "preparing"},
		{func() { s.Update(magpie.Progress{Pool: []magpie.PoolRun{{Own: true}}}) }, "waiting for nodes"},
		{func() { s.Update(largeRun(1)) }, "solving"},
		{func() { s.Update(magpie.Progress{Search: magpie.Region{Share: 1, Refuted: 1}}) }, "finishing"},
		{func() { s.Finish("UNKNOWN") }, "UNKNOWN"},
	} {
		step.take()
		if status, body := request(t, "GET", s.URL()+"healthz", probeHost); status != http.StatusOK || body != "ok: "+step.want+"\n" {
			t.Errorf("%s: got %d %q", step.want, status, body)
		}
	}
}
