// Package cores tells how many cores the process may use.
package cores

import (
	"fmt"
	"io/fs"
	"os"
	"runtime"
	"sync"
)

// Usable returns the number of cores within the affinity mask and the
// container's quota, or what GOMAXPROCS was set to.
func Usable() int {
	cores := runtime.GOMAXPROCS(0)
	// The Go runtime sets GOMAXPROCS from a container's quota, but never below two, so we check for a
	// quota of one core ourselves.
	if cores == 2 && os.Getenv("GOMAXPROCS") == "" && confinedToOneCore() {
		return 1
	}
	return cores
}

// confinedToOneCore reads the quota only once, since that takes as long as solving a small formula.
var confinedToOneCore = sync.OnceValue(func() bool { return quotaIsOneCore(os.DirFS("/sys/fs/cgroup")) })

func quotaIsOneCore(cgroup fs.FS) bool {
	read := func(name string) string {
		content, _ := fs.ReadFile(cgroup, name) // A missing file means that there is no quota.
		return string(content)
	}
	limits := read("cpu.max")
	if limits == "" {
		limits = read("cpu/cpu.cfs_quota_us") + read("cpu/cpu.cfs_period_us")
	}
	var quota, period int64
	_, err := fmt.Sscan(limits, &quota, &period)
	return err == nil && 0 < quota && quota <= period
}
