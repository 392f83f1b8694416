//go:build unix

package main

import (
	"io"
	"net/http"
	"strings"
	"syscall"
	"testing"
	"time"
)

// awaitPage waits until the page is served and has the text.
func awaitPage(t *testing.T, url, text string) {
	t.Helper()
	var body []byte
	for deadline := time.Now().Add(hangLimit); time.Now().Before(deadline); time.Sleep(20 * time.Millisecond) {
		response, err := http.Get(url)
		if err != nil {
			continue
		}
		body, _ = io.ReadAll(response.Body)
		response.Body.Close()
		if response.StatusCode == http.StatusOK && strings.Contains(string(body), text) {
			return
		}
	}
	t.Fatalf("%s lacks %q: %s", url, text, body)
}

func TestANodesDashboardFollowsItsWork(t *testing.T) {
	ofNode, ofMaster := freeAddress(t), freeAddress(t)
	node := startNode(t, "--dashboard", ofNode)
	awaitPage(t, "http://"+ofNode+"/healthz", "ok: idle")
	master := startDaemon(t, freeAddress(t), "-j0", "--join", node.address, "--dashboard", ofMaster, endlessFile(t))
	awaitPage(t, "http://"+ofNode+"/metrics", `magpie_node_workers{state="lent"} 1`)
	awaitPage(t, "http://"+ofNode+"/", master.address)
	awaitPage(t, "http://"+ofMaster+"/healthz", "ok: solving")

	newProcess(t, "node", "--listen", freeAddress(t), "--dashboard", ofNode).failsWith("cannot serve the dashboard")
	newProcess(t, "node", "--listen", freeAddress(t), "--dashboard", "").failsWith("is no address for the dashboard")
	node.send(syscall.SIGTERM).exits(exitOK)
}
