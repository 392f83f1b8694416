// Package report writes a self-contained HTML page of text, tables and plots.
// Every string that it is given stays text, in HTML and in SVG.
package report

import (
	_ "embed" // for the layout
	"html/template"
	"io"
)

// Page is a whole report. It needs no script, and nothing from the network.
type Page struct {
	Title    string
	Text     []string // paragraphs
	Sections []Section
}

// Section shows its paragraphs, then its tables, then its plots.
type Section struct {
	Heading string
	Text    []string
	Tables  []Table
	Plots   []Plot
}

// Table has its first column set to the left, and the others to the right.
type Table struct {
	Header []string
	Rows   [][]string
}

//go:embed page.html
var layout string

// Write writes the page as HTML.
func (p Page) Write(w io.Writer) error {
	// Parsed here, so that a start of the solver does not pay for it.
	page, err := template.New("page").Funcs(template.FuncMap{"svg": inline}).Parse(layout)
	if err != nil {
		return err
	}
	return page.Execute(w, p)
}

// inline marks the SVG as safe HTML. That is sound because the canvas escapes all text in it.
func inline(p Plot) (template.HTML, error) {
	svg, err := p.SVG()
	return template.HTML(svg), err
}
