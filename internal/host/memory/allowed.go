package memory

import (
	"fmt"
	"io/fs"
	"os"
	"path"
	"slices"
	"strings"
)

// defaultShare leaves headroom below the kernel's limit, which kills without a warning
// and also counts page tables, buffers and the other processes of a container.
const defaultShare = 0.9

// DefaultLimit returns a limit that is safely below the host's memory and the limits of
// the process's control groups, or Unlimited where none of those is known.
func DefaultLimit() Size { return defaultLimit(os.DirFS("/")) }

func defaultLimit(root fs.FS) Size {
	least := allowed(root)
	if least == Unlimited {
		return least
	}
	return Size(defaultShare * float64(least))
}

// allowed returns the least of the host's memory and the limits of this process's control groups. It
// counts memory.high as a limit too, because the kernel slows a process to a crawl above that.
func allowed(root fs.FS) Size {
	read := func(name string) string {
		content, _ := fs.ReadFile(root, name) // A missing file means that there is no limit.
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
		if len(fields) < 3 || fields[1] != "" && !slices.Contains(strings.Split(fields[1], ","), "memory") {
			continue
		}
		for group := path.Clean("/" + fields[2]); ; group = path.Dir(group) {
			take(read(path.Join("sys/fs/cgroup", group, "memory.max")), 1)
			take(read(path.Join("sys/fs/cgroup", group, "memory.high")), 1)
			take(read(path.Join("sys/fs/cgroup/memory", group, "memory.limit_in_bytes")), 1)
			if group == "/" {
				break
			}
		}
	}
	return least
}
