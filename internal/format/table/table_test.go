package table

import (
	"slices"
	"strings"
	"testing"
)

func TestReadLeavesOutLayout(t *testing.T) {
	got, err := Read(strings.NewReader("\ufeff```csv\rsep=;\r\ntitle\n\"\";;\na;b\n---;---\n-\n```"))
	if want := []Row{{3, "title", false}, {5, "a;b", true}, {7, "-", false}}; err != nil || !slices.Equal(got, want) {
		t.Errorf("got %+v, %v", got, err)
	}
}

func TestCells(t *testing.T) {
	for text, want := range map[string][]string{
		`a, "b;""c"", d" ,`: {"a", `b;"c", d`, ""},
		"1,5;2":             {"1,5", "2"},
		"5\" disk\t\"open":  {`5" disk`, `"open`},
		`"a,b"`:             {"a,b"},
	} {
		row := Row{Text: text}
		if got := row.Cells(row.Separator()); !slices.Equal(got, want) {
			t.Errorf("%q gave %q", text, got)
		}
	}
}
