// Package memory tells how much memory the process holds, and may hold.
package memory

import (
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path"
	"runtime/metrics"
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

// Used returns the resident memory. Without /proc it returns what the Go runtime
// has mapped, which is more.
func Used() Size {
	var total, resident Size
	if text, err := os.ReadFile("/proc/self/statm"); err == nil {
		if _, err := fmt.Sscan(string(text), &total, &resident); err == nil {
			return resident * Size(os.Getpagesize())
		}
	}
	samples := []metrics.Sample{{Name: "/memory/classes/total:bytes"}, {Name: "/memory/classes/heap/released:bytes"}}
	metrics.Read(samples)
	return Size(samples[0].Value.Uint64() - samples[1].Value.Uint64())
}

// Allowed returns the least of the host's memory and the limits of the process's
// control groups, or Unlimited where neither is known.
func Allowed() Size { return allowed(os.DirFS("/")) }

func allowed(root fs.FS) Size {
	read := func(name string) string {
		content, _ := fs.ReadFile(root, name) // No file, no limit.
		return string(content)
	}
	least := Unlimited
	take := func(text string, unit Size) {
		var n Size
		if _, err := fmt.Sscan(text, &n); err == nil && n > 0 {
			least = min(least, n*unit)
		}
	}
	_, total, _ := strings.Cut(read("proc/meminfo"), "MemTotal:")
	take(total, 1<<10)
	for line := range strings.Lines(read("proc/self/cgroup")) {
		fields := strings.SplitN(strings.TrimSpace(line), ":", 3)
		if len(fields) < 3 || fields[1] != "" && fields[1] != "memory" {
			continue
		}
		for group := path.Clean("/" + fields[2]); ; group = path.Dir(group) {
			take(read(path.Join("sys/fs/cgroup", group, "memory.max")), 1)
			take(read(path.Join("sys/fs/cgroup/memory", group, "memory.limit_in_bytes")), 1)
			if group == "/" {
				break
			}
		}
	}
	return least
}
