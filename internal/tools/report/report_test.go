package report

import (
	"bytes"
	"encoding/xml"
	"math"
	"strings"
	"testing"
)

func drawn(t *testing.T, p Plot) []byte {
	t.Helper()
	svg, err := p.SVG()
	if err != nil {
		t.Fatal(err)
	}
	if err := xml.Unmarshal(svg, new(struct{})); err != nil {
		t.Fatalf("%v in %s", err, svg)
	}
	return svg
}

func TestNamesStayText(t *testing.T) {
	const name = "<b>&\"\x01\xff"
	plot := Plot{Title: name, X: Axis{Label: name}, Y: Axis{Label: name}, Series: []Series{{Name: name, Points: []Point{{1, 2}}}}}
	if got := bytes.Count(drawn(t, plot), []byte("&lt;b&gt;&amp;")); got != 4 {
		t.Errorf("the name is drawn %d times, want 4", got)
	}
	var page strings.Builder
	err := Page{Title: name, Text: []string{name}, Sections: []Section{{
		Heading: name, Text: []string{name}, Tables: []Table{{[]string{name}, [][]string{{name}}}}, Plots: []Plot{plot},
	}}}.Write(&page)
	if err != nil || strings.Contains(page.String(), "<b>") || !strings.Contains(page.String(), "<svg") {
		t.Errorf("got %v and %s", err, &page)
	}
}

func TestAxesSurviveAnyPoints(t *testing.T) {
	for _, points := range [][]Point{
		nil, {{0, 0}}, {{3, 3}}, {{0, 5}, {5, 0}}, {{-1, -2}}, {{1e-9, 1e15}, {1e15, 1e-9}}, {{math.NaN(), 1}, {1, math.Inf(1)}},
	} {
		for _, axis := range []Axis{{}, {Log: true}} {
			p := Plot{X: axis, Y: axis, Diagonal: true, Series: []Series{{Points: points}}}
			if svg := drawn(t, p); bytes.Contains(svg, []byte("NaN")) || bytes.Contains(svg, []byte("Inf")) || bytes.Count(svg, []byte("<text")) < 4 {
				t.Errorf("%v on %+v gave %s", points, axis, svg)
			}
		}
	}
}

func TestALargeSampleMakesASmallFile(t *testing.T) {
	s := Series{Style: Steps}
	for i := range 100_000 {
		s.Points = append(s.Points, Point{float64(i), float64(i)})
	}
	if size := len(drawn(t, Plot{Series: []Series{s}})); size > 100_000 {
		t.Errorf("the plot takes %d bytes", size)
	}
}
