package report

import (
	"bytes"
	"image/color"
	"math"

	// Gonum's root package plot is left out: on every start of the program it
	// would parse twelve fonts and set up PDF output, which takes milliseconds.
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"
)

// Plot is a chart, with its legend below it.
type Plot struct {
	Title    string
	X, Y     Axis
	Series   []Series
	Diagonal bool // draw y = x, and show at least the whole range of X on Y
}

// Series is a set of points that belong together.
type Series struct {
	Name   string  // "" keeps it out of the legend
	Points []Point // those that are not finite are left out
	Style  Style
	Dashed bool
}

// Point is a place in a plot.
type Point struct{ X, Y float64 }

// Style is how a series is drawn.
type Style uint8

// The styles.
const (
	Line  Style = iota // joined, and marked if the points are few
	Steps              // Y holds until the next point, as in a distribution
	Dots
)

const (
	plotWidth  vg.Length = 480
	plotHeight vg.Length = 300 // without the legend
	gap        vg.Length = 6
	mostMarks            = 40
)

// SVG draws the plot on white, as an svg element that can also be a file of its own.
func (p Plot) SVG() ([]byte, error) {
	pen, err := newPen()
	if err != nil {
		return nil, err
	}
	legend := newLegend(pen, p.Series)
	svg := vgsvg.New(plotWidth, plotHeight+legend.height())
	c := draw.New(svg)
	c.SetColor(color.White)
	c.Fill(c.Path())

	f := p.frame(pen, c, legend.height())
	c.FillText(pen.title(), vg.Point{X: plotWidth / 2, Y: c.Max.Y - 2*gap}, pen.fit(p.Title, plotWidth*4/5))
	f.drawAxes(pen, c, p.X.Label, p.Y.Label)
	if p.Diagonal {
		f.drawDiagonal(c)
	}
	for i, s := range p.Series {
		s.draw(c, i, f.places(s.Points))
	}
	legend.draw(pen, c)

	var out bytes.Buffer
	if _, err := svg.WriteTo(&out); err != nil {
		return nil, err
	}
	// The XML prolog has no place within HTML.
	text := out.Bytes()[max(0, bytes.Index(out.Bytes(), []byte("<svg"))):]
	// Arial is added as a fallback font, since its letters have the same widths. The replacement
	// cannot hit a label by accident, because quotes in labels are escaped.
	return bytes.ReplaceAll(text, []byte(`"font-family:Liberation Sans;`), []byte(`"font-family:Liberation Sans,Arial,sans-serif;`)), nil
}

func (p Point) finite() bool { return !math.IsNaN(p.X+p.Y) && !math.IsInf(p.X+p.Y, 0) }

// draw draws the series, which is the index-th of its plot, through the places.
func (s Series) draw(c draw.Canvas, index int, places []vg.Point) {
	if s.Style != Dots && len(places) > 1 {
		c.StrokeLines(lineStyle(index, s.Dashed), s.path(places))
	}
	if s.marked() {
		for _, place := range places {
			c.DrawGlyphNoClip(glyphStyle(index), place)
		}
	}
}

func (s Series) marked() bool {
	return s.Style == Dots || len(s.Points) == 1 || s.Style == Line && len(s.Points) <= mostMarks
}

// path leaves out steps too small to see, so that a large sample makes a small file.
func (s Series) path(places []vg.Point) []vg.Point {
	const visible = 0.25
	path := []vg.Point{places[0]}
	for i, place := range places[1:] {
		last := path[len(path)-1]
		if step := place.Sub(last); step.Dot(step) < visible*visible && i < len(places)-2 {
			continue
		}
		if s.Style == Steps {
			path = append(path, vg.Point{X: place.X, Y: last.Y})
		}
		path = append(path, place)
	}
	return path
}
