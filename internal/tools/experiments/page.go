package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/magpie-sat/magpie/internal/tools/report"
)

// page is a Markdown text and its plots.
type page struct {
	text  strings.Builder
	plots map[string]report.Plot // by path from the page
}

const plotFolder = "experiments"

func (p *page) say(block string) { p.text.WriteString(block + "\n\n") }

func (p *page) table(caption string, header []string, rows [][]string) {
	line := func(cells []string) string { return "| " + strings.Join(cells, " | ") + " |" }
	lines := []string{line(header), "| --- |" + strings.Repeat(" ---: |", len(header)-1)}
	for _, row := range rows {
		lines = append(lines, line(row))
	}
	p.say(caption)
	p.say(strings.Join(lines, "\n"))
}

func (p *page) plot(name string, plot report.Plot) {
	path := plotFolder + "/" + name + ".svg"
	p.plots[path] = plot
	p.say(fmt.Sprintf("![%s](%s)", plot.Title, path))
}

// finding states a paper's finding, and below it our own result for each study and clock.
func (p *page) finding(theirs string, studies []study, on []clock, ours func(study, clock) (string, verdict)) {
	var lines []string
	for _, c := range on {
		for _, s := range studies {
			text, v := ours(s, c)
			lines = append(lines, fmt.Sprintf("- Ours, %s, on %s: %s. %s", c, s.subject, text, v))
		}
	}
	p.say("**Theirs:** " + theirs)
	p.say(strings.Join(lines, "\n"))
}

func (p *page) save(dir string) error {
	if err := os.MkdirAll(filepath.Join(dir, plotFolder), 0o777); err != nil {
		return err
	}
	for path, plot := range p.plots {
		svg, err := plot.SVG()
		if err != nil {
			return err
		}
		if err := os.WriteFile(filepath.Join(dir, path), svg, 0o666); err != nil {
			return err
		}
	}
	return os.WriteFile(filepath.Join(dir, "experiments.md"), []byte(strings.TrimSuffix(p.text.String(), "\n")), 0o666)
}
