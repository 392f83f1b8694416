package dimacs

import (
	"bytes"
	"fmt"
	"strings"
	"testing"
)

// projectionIn describes the projection of a text, which must be read without a warning.
func projectionIn(t *testing.T, data []byte) string {
	t.Helper()
	got := "none"
	describe := func(p *Projection) {
		numbers := []int{}
		for _, v := range p.Variables {
			numbers = append(numbers, v.Pos().Dimacs())
		}
		got = fmt.Sprint(numbers, p.Warning, p.Err)
	}
	f, err := Read(t.Context(), bytes.NewReader(data), Options{Name: "f", Strict: true, Projection: describe})
	if err != nil || f.Len() != 4 {
		t.Fatalf("%q: %v", data, err)
	}
	return got
}

func TestProjectionLines(t *testing.T) {
	for want, comments := range map[string][]string{
		"[1 3] <nil> <nil>": {
			"c ind 1 3 0", "c p show 3 1 0", "c ind 3 0\nc p show 1 3 0\nc ind 0", " C\tIND\t1  3\t0 \r", "c ind 1 0\rc ind 3 0",
			"c ind 1 3 0 c the inputs", "c ind " + strings.Repeat("1 3 ", bufferSize) + "0",
		},
		"[] <nil> <nil>":                    {"c ind 0", "c p show 0"},
		"does not end in 0, and is taken":   {"c ind 1 3"},
		"variable 4, but the formula has o": {"c ind 1 0\nc ind 4 0"},
		"but must list variables":           {"c ind -1 0", "c ind 1,2 0", "c ind 1 x 0", "c ind 1 0 2 0", "c ind 99999999999 0", "c ind 1-3"},
		"none": {
			"c index of 1 0", "c ind is short for 1 0", "c independent set 5", "c ind", "cind 1 0", "c p weight 1 0.5 0",
			"c p shows 1 0", "c c ind 1 0", "c ind 3 is the index", "c ind 0 is not used", "c p\nc show 1 0",
		},
	} {
		for _, comment := range comments {
			for _, text := range []string{
				comment + "\n" + sampleText, sampleText + comment, sampleText + "%\n0\n" + comment,
				strings.Replace(sampleText, "-2 3", "-2\n"+comment+"\n3", 1),
			} {
				if got := projectionIn(t, packGzip([]byte(text))); !strings.Contains(got, want) {
					t.Errorf("%.80q gave %s, want %s", text, got, want)
				}
			}
		}
	}
}
