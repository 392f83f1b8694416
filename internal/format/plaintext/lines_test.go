package plaintext

import (
	"io"
	"slices"
	"strings"
	"testing"
	"testing/iotest"
)

func TestEveryLineEndCountsOnce(t *testing.T) {
	for text, want := range map[string][]string{
		"":                  nil,
		"a":                 {"a"},
		"a\r":               {"a"},
		"a\r\nb\rc\n\r\r\n": {"a", "b", "c", "", ""},
		"\rlong line\n\nz":  {"", "long line", "", "z"},
	} {
		for _, in := range []io.Reader{strings.NewReader(text), iotest.OneByteReader(strings.NewReader(text))} {
			var got []string
			for lines := Lines(in, 100); lines.Scan(); {
				got = append(got, lines.Text())
			}
			if !slices.Equal(got, want) {
				t.Errorf("%q gave %q", text, got)
			}
		}
	}
}
