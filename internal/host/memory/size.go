// Package memory keeps the process within its limits on memory. It measures what the
// process holds and may hold, and gives engines tables that ask before they grow.
package memory

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// Size is a number of bytes.
type Size int64

// Unlimited is more than any process holds.
const Unlimited Size = math.MaxInt64

const units = "KMGT"

// Parse reads a size such as 512M, 1.5G or 8GiB. Units are powers of 1024, and a
// bare number is megabytes.
func Parse(text string) (Size, error) {
	number := strings.ToUpper(strings.TrimSpace(text))
	unit := float64(1 << 20)
	if trimmed := strings.TrimSuffix(strings.TrimSuffix(number, "IB"), "B"); trimmed != "" {
		if i := strings.IndexByte(units, trimmed[len(trimmed)-1]); i >= 0 {
			number, unit = trimmed[:len(trimmed)-1], float64(int64(1)<<(10*(i+1)))
		} else if len(trimmed) == len(number)-1 {
			number, unit = trimmed, 1
		}
	}
	value, err := strconv.ParseFloat(strings.TrimSpace(number), 64)
	if bytes := value * unit; err == nil && bytes >= 1 && bytes < float64(Unlimited) {
		return Size(bytes), nil
	}
	return 0, errors.New("want a size such as 512M or 8G")
}

func (s Size) String() string {
	if s >= 10<<30 {
		return fmt.Sprintf("%.1f GiB", float64(s)/(1<<30))
	}
	return fmt.Sprintf("%.0f MiB", float64(s)/(1<<20))
}

// Above reports whether s is more than a share of the limit.
func (s Size) Above(share float64, limit Size) bool { return float64(s) > share*float64(limit) }
