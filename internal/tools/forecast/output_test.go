package forecast

import (
	"slices"
	"strings"
	"testing"
)

func TestAdviceClaimsOnlyWhatTheFiguresShow(t *testing.T) {
	spread := sampleOf(10, 20, 40, 80)
	for want, f := range map[string]*Forecast{
		"14.57 s on 4 workers, against 37.5 s on one, and even ideal partitioning does not beat it": New(spread, Unsat, []int{4}),
		"partition wins if partitioning is ideal (1.25 s) and loses if it is void (80 s)":           New(spread, Unsat, []int{64, 4}),
		"partition wins if partitioning is ideal (9.375 s) and loses if it is void (37.5 s)":        New(spread, OneSolution, []int{4}),
		"try partition, which takes 3.643 s if partitioning is ideal and is no slower":              New(spread, ManySolutions, []int{4}),
		"One worker should take 37.5 s": New(spread, Unsat, []int{1}),
	} {
		if got := f.advice(); !strings.Contains(got, want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestNotesNameTheLimitsOfTheModel(t *testing.T) {
	sample := sampleOf(10, 20, 40, 80)
	if got := New(sample, Unsat, []int{4}).notes(); len(got) != 1 {
		t.Errorf("got %q, want no reservation", got)
	}
	got := strings.Join(New(sample, Unsat, []int{8, 16, 32}).notes(), " ")
	if !strings.Contains(got, "more workers than runs") || !strings.Contains(got, ": 4 of 8, 25 of 32.") {
		t.Errorf("got %q, want both reservations", got)
	}
}

func TestEveryOutputNamesLowerBounds(t *testing.T) {
	for text, bound := range map[string]bool{"10\n>60\n": true, "10\n60\n": false} {
		sample, err := Read(strings.NewReader(text), "times")
		if err != nil {
			t.Fatal(err)
		}
		f := New(sample, Unsat, []int{2})
		var table, rows, page strings.Builder
		if a, b, c := f.WriteTable(&table), f.WriteJSON(&rows), f.WriteHTML(&page, "times"); a != nil || b != nil || c != nil {
			t.Fatal(a, b, c)
		}
		for out, marks := range map[string][]string{
			table.String(): {"1 of 2 runs hit the limit, so all figures are lower bounds", ">=22.5", "cannot rank"},
			rows.String():  {`"lower_bound": true`},
			page.String():  {"all figures are lower bounds", "&gt;=22.5", "seconds (lower bounds)"},
		} {
			for _, mark := range marks {
				if strings.Contains(out, mark) != bound {
					t.Errorf("%q: want %q to be there: %v, in\n%.1500s", text, mark, bound, out)
				}
			}
		}
	}
}

func TestPageDrawsAnySampleAndKeepsNamesText(t *testing.T) {
	for _, sample := range []*Sample{sampleOf(3), sampleOf(0), sampleOf(0, 1e-9, longestRun), sampleOf(1, 2, 3)} {
		var page strings.Builder
		if err := New(sample, Unsat, []int{1, MaxWorkers}).WriteHTML(&page, "<script>&.csv"); err != nil {
			t.Fatal(err)
		}
		text := page.String()
		if strings.Count(text, "<svg") != 3 || strings.Contains(text, "NaN") ||
			strings.Contains(text, "<script") || !strings.Contains(text, "&lt;script&gt;&amp;.csv") {
			t.Errorf("%v: got\n%.3000s", sample.steps, text)
		}
	}
}

func TestPlottedWorkersReachTheLargestNumber(t *testing.T) {
	for most, want := range map[int][]int{2: {1, 4, 9, 16}, 17: {1, 4, 9, 16, 25}, 64: {1, 4, 9, 16, 25, 36, 64}} {
		if got := plottedWorkers(most); !slices.Equal(got, want) {
			t.Errorf("%d: got %v, want %v", most, got, want)
		}
	}
}
