package files

import (
	"bufio"
	"context"
	"io"
	"os"
	"regexp"
	"strings"

	"github.com/magpie-sat/magpie/internal/format/dimacs"
	"github.com/magpie-sat/magpie/internal/format/packing"
)

// HoldsLRAT reports whether the file starts as text LRAT does: with a deletion, or with a clause and its hints.
func HoldsLRAT(path string) bool {
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer file.Close()
	step := regexp.MustCompile(`^\d+ (d |(-?[1-9]\d* )*0 (-?[1-9]|0\n))`)
	text, err := dimacs.Unpack(context.Background(), file)
	return err == nil && step.MatchReader(bufio.NewReader(io.LimitReader(text, 1<<20)))
}

// IsNamedLRAT reports whether a name ends in .lrat, but for any compression.
func IsNamedLRAT(path string) bool { return strings.HasSuffix(packing.Bare(path), ".lrat") }
