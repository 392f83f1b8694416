package packing_test

import (
	"bytes"
	"io"
	"strings"
	"testing"

	"github.com/magpie-sat/magpie/internal/format/dimacs"
	"github.com/magpie-sat/magpie/internal/format/packing"
)

func TestAFileIsPackedAsNamedOrWarnedOf(t *testing.T) {
	for name, want := range map[string]struct {
		magic string
		warns bool
	}{
		"p.gz": {magic: "\x1f\x8b"}, "p.GZ": {magic: "\x1f\x8b"}, "p.zstd": {magic: "\x28\xb5"},
		"p.drat.xz": {magic: "\xfd7zXZ"}, "P.XZ": {magic: "\xfd7zXZ"}, "p.lzma": {magic: "\x5d\x00"},
		"p.bz2": {warns: true}, "p.ZIP": {warns: true}, "p.lz4": {warns: true}, "p.xz.drat": {}, "xz": {},
	} {
		if warning := packing.Warning(name); (warning != "") != want.warns {
			t.Errorf("%s: the warning is %q", name, warning)
		}
		for _, text := range []string{"", strings.Repeat("1 2 0\n", 1000)} {
			var file bytes.Buffer
			err := packing.Write(&file, name, func(w io.Writer) error {
				_, err := io.WriteString(w, text)
				return err
			})
			if err != nil || !strings.HasPrefix(file.String(), want.magic) || (file.String() == text) != (want.magic == "") {
				t.Fatalf("%s: got %.20q, %v", name, &file, err)
			}
			in, err := dimacs.Unpack(t.Context(), &file)
			if err != nil {
				t.Fatal(name, err)
			}
			got, err := io.ReadAll(in)
			if err != nil || string(got) != text {
				t.Errorf("%s came back as %.20q, %v", name, got, err)
			}
		}
	}
}
