package main

import (
	"io"
	"os"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

// sampleBar counts the runs on a terminal, and shows nothing elsewhere.
// It is only an ornament, so a failure to draw it is ignored.
type sampleBar struct{ bar *progressbar.ProgressBar }

func newSampleBar(screen *os.File, runs int) sampleBar {
	visible := term.IsTerminal(int(screen.Fd())) && os.Getenv("TERM") != "dumb"
	return sampleBar{progressbar.NewOptions(runs,
		progressbar.OptionSetWriter(screen),
		progressbar.OptionSetVisibility(visible),
		progressbar.OptionSetRenderBlankState(visible),
		progressbar.OptionSetDescription("runs"),
		progressbar.OptionSetWidth(30),
		progressbar.OptionShowCount(),
		progressbar.OptionClearOnFinish(),
	)}
}

// above returns a writer that counts each write to out as a run.
func (b sampleBar) above(out io.Writer) io.Writer { return aboveBar{b, out} }

func (b sampleBar) remove() { _ = b.bar.Clear() }

type aboveBar struct {
	sampleBar
	out io.Writer
}

// Write takes the bar away first, as both may be on one terminal.
func (a aboveBar) Write(line []byte) (int, error) {
	a.remove()
	n, err := a.out.Write(line)
	_ = a.bar.Add(1)
	return n, err
}
