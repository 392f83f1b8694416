package report

import (
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// frame is the area within a plot's axes.
type frame struct {
	vg.Rectangle
	x, y scale
}

func (p Plot) frame(pen pen, c draw.Canvas, bottom vg.Length) frame {
	var xs, ys []float64
	for _, s := range p.Series {
		for _, point := range s.Points {
			if point.finite() {
				xs, ys = append(xs, point.X), append(ys, point.Y)
			}
		}
	}
	if p.Diagonal {
		ys = append(ys, xs...)
	}
	f := frame{x: p.X.fit(xs), y: p.Y.fit(ys)}
	var widest vg.Length
	for _, tick := range f.y.ticks {
		widest = max(widest, pen.Width(tickLabel(tick)))
	}
	f.Min = vg.Point{X: widest + 5*gap, Y: bottom + 6*gap}
	f.Max = c.Max.Sub(vg.Point{X: 3 * gap, Y: 4 * gap})
	return f
}

func (f frame) place(p Point) vg.Point {
	return f.Min.Add(vg.Point{X: f.Size().X * vg.Length(f.x.share(p.X)), Y: f.Size().Y * vg.Length(f.y.share(p.Y))})
}

func (f frame) places(points []Point) []vg.Point {
	var places []vg.Point
	for _, p := range points {
		if p.finite() {
			places = append(places, f.place(p))
		}
	}
	return places
}

func (f frame) drawAxes(pen pen, c draw.Canvas, xLabel, yLabel string) {
	free := vg.Length(0) // labels that would run into the one before are left out
	for _, tick := range f.x.ticks {
		x, label := f.place(Point{X: tick}).X, tickLabel(tick)
		c.StrokeLine2(greyLine(0xe4), x, f.Min.Y, x, f.Max.Y)
		if half := pen.Width(label) / 2; x-half > free {
			c.FillText(pen.aligned(draw.XCenter), vg.Point{X: x, Y: f.Min.Y - 1.5*gap}, label)
			free = x + half + gap/2
		}
	}
	for _, tick := range f.y.ticks {
		y := f.place(Point{Y: tick}).Y
		c.StrokeLine2(greyLine(0xe4), f.Min.X, y, f.Max.X, y)
		c.FillText(pen.aligned(draw.XRight), vg.Point{X: f.Min.X - gap, Y: y}, tickLabel(tick))
	}
	c.StrokeLines(greyLine(0x55), []vg.Point{{X: f.Min.X, Y: f.Max.Y}, f.Min, {X: f.Max.X, Y: f.Min.Y}})

	middle, style := f.Min.Add(f.Max).Scale(0.5), pen.aligned(draw.XCenter)
	c.FillText(style, vg.Point{X: middle.X, Y: f.Min.Y - 4*gap}, pen.fit(xLabel, f.Size().X))
	style.Rotation = math.Pi / 2
	c.FillText(style, vg.Point{X: 1.5 * gap, Y: middle.Y}, pen.fit(yLabel, f.Size().Y+4*gap))
}

func (f frame) drawDiagonal(c draw.Canvas) {
	low, high := max(f.x.low, f.y.low), min(f.x.high, f.y.high)
	c.StrokeLines(greyLine(0x88), f.places([]Point{{low, low}, {high, high}}))
}
