package dashboard

import (
	"context"
	"flag"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/chromedp/chromedp"

	"github.com/magpie-sat/magpie"
)

var screenshot = flag.String("screenshot", "", "write a picture of the page to this PNG file")

func browse(t *testing.T) context.Context {
	t.Helper()
	path, err := exec.LookPath("chromium")
	if err != nil {
		t.Skip("chromium is not installed, so the page is not tested in a browser")
	}
	const hangLimit = 2 * time.Minute
	options := append(chromedp.DefaultExecAllocatorOptions[:], chromedp.ExecPath(path), chromedp.DisableGPU, chromedp.WindowSize(1240, 900),
		chromedp.WSURLReadTimeout(hangLimit), chromedp.Flag("disable-component-update", true), chromedp.Flag("disable-quic", true),
		chromedp.Flag("host-resolver-rules", "MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"))
	if os.Geteuid() == 0 {
		options = append(options, chromedp.NoSandbox)
	}
	ctx, stop := context.WithTimeout(context.WithoutCancel(t.Context()), hangLimit)
	t.Cleanup(stop)
	ctx, stop = chromedp.NewExecAllocator(ctx, options...)
	t.Cleanup(stop)
	ctx, stop = chromedp.NewContext(ctx, chromedp.WithErrorf(t.Logf))
	t.Cleanup(stop)
	return ctx
}

func act[T any](browser context.Context, t *testing.T, action chromedp.Action[T]) T {
	t.Helper()
	result, err := chromedp.Run(browser, action)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

func TestThePageFollowsARun(t *testing.T) {
	browser, s := browse(t), serve(t)
	do := func(action chromedp.Action[chromedp.Void]) {
		t.Helper()
		act(browser, t, action)
	}
	await := func(headline string) {
		t.Helper()
		do(chromedp.Poll[chromedp.Void](`document.getElementById("headline").textContent == "`+headline+`"`,
			chromedp.WithPollingInterval(20*time.Millisecond), chromedp.WithPollingTimeout(0)))
	}
	expect := func(expression, want string) {
		t.Helper()
		script := "{ const byId = (id) => document.getElementById(id); String(" + expression + ") }"
		if got := act(browser, t, chromedp.Evaluate[string](script)); !strings.Contains(got, want) {
			t.Errorf("%s is %q, and lacks %q", expression, got, want)
		}
	}
	const panels = `"[" + ["cubes", "variables", "kept", "rate", "chosen", "shared", "crew"].filter(id => byId(id).checkVisibility()) + "]"`

	do(chromedp.Navigate(s.URL()))
	await("Reading")
	expect(panels, "[]")
	s.StandBy(hostile)
	await("Standing by")
	expect(`byId("detail").textContent`, hostile)
	s.SetSize(1234, 5678)
	s.Update(magpie.Progress{Pool: []magpie.PoolRun{{Master: "beta", Workers: 1}, {Own: true}}})
	await("Waiting for nodes")
	expect(`byId("detail").textContent`, "Other runs have the workers")
	s.Explain(hostile)
	s.Update(largeRun(1))
	s.Update(largeRun(9))
	await("Gaining ground")
	expect(`byId("detail").textContent`, "In the last 8 s the variables left fell from 990 to 910.")
	expect(`byId("figures").textContent`, "Workers busy223 of 224")
	s.Finish("UNSATISFIABLE")
	await("UNSATISFIABLE")

	expect(panels, "[cubes,variables,kept,rate,chosen,shared,crew]")
	for _, id := range []string{"formula", "hosts", "pool", "choices"} {
		expect(`byId("`+id+`").textContent`, hostile)
	}
	expect(`document.images.length == 0`, "true")
	expect(`byId("plan").textContent`, "1,234 variables, 5,678 clauses")
	expect(`byId("figures").textContent`, "Time9 s of 1 min")
	expect(`[...document.querySelectorAll("#figures .warning")].map(e => e.closest("div").textContent)`, "Conflicts2.3M of 2.6M")
	expect(`[...document.querySelectorAll(".value")].map(e => e.textContent)`, "50.00%,910,22.4K,256K")
	expect(`document.querySelectorAll("#tree rect.gain:not(.part)").length`, "1")
	expect(`[byId("hosts").rows.length, document.querySelectorAll("#hosts i").length]`, "8,224")
	expect(`performance.getEntriesByType("resource").every(r => r.name.startsWith(location.origin))`, "true")
	expect(`document.documentElement.scrollWidth <= innerWidth`, "true")
	if *screenshot != "" {
		picture := act(browser, t, chromedp.FullScreenshot(100))
		if err := os.WriteFile(*screenshot, picture, 0o666); err != nil {
			t.Fatal(err)
		}
	}
	do(chromedp.Click(chromedp.CSS("summary")))
	do(chromedp.WaitReady(chromedp.CSS("#workers tr:nth-child(224)")))
	expect(`byId("workers").rows[40].textContent`, "host-1")
	// The page must fit a phone, whatever the length of the names.
	expect(`(document.body.style.width = "360px", document.body.scrollWidth)`, "360")
}
