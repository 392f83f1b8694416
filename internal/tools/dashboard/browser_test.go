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
	await := func(stage string) {
		t.Helper()
		do(chromedp.Poll[chromedp.Void](`document.getElementById("stage").textContent == "`+stage+`"`,
			chromedp.WithPollingInterval(20*time.Millisecond), chromedp.WithPollingTimeout(0)))
	}
	expect := func(expression, want string) {
		t.Helper()
		if got := act(browser, t, chromedp.Evaluate[string]("String("+expression+")")); !strings.Contains(got, want) {
			t.Errorf("%s is %q, and lacks %q", expression, got, want)
		}
	}

	do(chromedp.Navigate(s.URL()))
	await("reading")
	s.SetSize(1234, 5678)
	s.Update(largeRun(1))
	s.Update(largeRun(2))
	await("solving")
	s.Finish("UNSATISFIABLE")
	await("UNSATISFIABLE")

	expect(`byId("formula").textContent`, hostile)
	expect(`byId("hosts").textContent`, hostile)
	expect(`document.images.length == 0`, "true")
	expect(`byId("plan").textContent`, "1,234 variables, 5,678 clauses")
	expect(`byId("figures").textContent`, "223 of 224Conflicts a second224K")
	expect(`byId("refuted").textContent`, "50.00% refuted")
	expect(`["closed", "held"].map(c => document.querySelectorAll("#tree rect:not([opacity])." + c).length)`, "1,1")
	expect(`[byId("hosts").rows.length, document.querySelectorAll("#hosts i").length]`, "8,224")
	expect(`performance.getEntriesByType("resource").every(r => r.name.startsWith(location.origin))`, "true")
	// All 256 workers fit on one screen.
	expect(`document.documentElement.scrollWidth <= innerWidth && document.body.scrollHeight <= 900`, "true")
	if *screenshot != "" {
		picture := act(browser, t, chromedp.FullScreenshot(100))
		if err := os.WriteFile(*screenshot, picture, 0o666); err != nil {
			t.Fatal(err)
		}
	}
	do(chromedp.Click(chromedp.CSS("summary")))
	do(chromedp.WaitReady(chromedp.CSS("#workers tr:nth-child(256)")))
	expect(`byId("workers").rows[40].textContent`, "cdcl: search")
}
