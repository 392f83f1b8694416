package report

import (
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// legend names the series in columns below the axes, where it hides no point.
type legend struct {
	series  []Series
	named   []int // indices of series
	columns int
}

const (
	legendWidth = plotWidth - 6*gap
	sampleWidth = 4 * gap
	rowHeight   = 2.2 * gap
)

func newLegend(pen pen, series []Series) legend {
	l := legend{series: series}
	var widest vg.Length
	for i, s := range series {
		if s.Name != "" {
			l.named = append(l.named, i)
			widest = max(widest, pen.Width(s.Name))
		}
	}
	l.columns = max(1, int(legendWidth/(widest+sampleWidth+3*gap)))
	return l
}

func (l legend) rows() int { return (len(l.named) + l.columns - 1) / l.columns }

func (l legend) height() vg.Length { return vg.Length(l.rows())*rowHeight + gap }

func (l legend) draw(pen pen, c draw.Canvas) {
	width := legendWidth / vg.Length(l.columns)
	for n, index := range l.named {
		s := l.series[index]
		at := vg.Point{X: 5*gap + vg.Length(n/l.rows())*width, Y: l.height() - (vg.Length(n%l.rows())+0.5)*rowHeight}
		if s.Style != Dots {
			c.StrokeLine2(lineStyle(index, s.Dashed), at.X, at.Y, at.X+sampleWidth, at.Y)
		}
		if s.marked() {
			c.DrawGlyphNoClip(glyphStyle(index), at.Add(vg.Point{X: sampleWidth / 2}))
		}
		at.X += sampleWidth + gap
		c.FillText(pen.Style, at, pen.fit(s.Name, width-sampleWidth-gap))
	}
}
