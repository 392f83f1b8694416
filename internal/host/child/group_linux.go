package child

import (
	"fmt"
	"math"
	"os"
	"strconv"
	"strings"
	"syscall"

	"golang.org/x/sys/unix"
)

// attributes give the child a session of its own. Pdeathsig ends it even if this process is killed
// with SIGKILL.
func attributes() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{Setsid: true, Pdeathsig: syscall.SIGKILL}
}

// killStrays ends the processes that have left the leader's group but not its
// session, as those under timeout(1) do.
func killStrays(leader int) {
	entries, _ := os.ReadDir("/proc")
	for _, entry := range entries {
		if pid, err := strconv.Atoi(entry.Name()); err == nil {
			if session, err := unix.Getsid(pid); err == nil && session == leader {
				_ = syscall.Kill(pid, syscall.SIGKILL)
			}
		}
	}
}

// ForgetPeak resets this process's peak of resident memory to what it holds now. A child shares our
// memory until it calls exec, so Linux starts the child's own peak (ru_maxrss) from ours. If the reset
// fails, inheritedPeak is merely higher.
func ForgetPeak() { _ = os.WriteFile("/proc/self/clear_refs", []byte("5"), 0) }

// inheritedPeak returns the highest peak of memory that a child can have inherited from this process.
func inheritedPeak() int64 {
	const slack = 1 << 20 // the kernel's counters are approximate
	status, _ := os.ReadFile("/proc/self/status")
	_, rest, _ := strings.Cut(string(status), "VmHWM:")
	var kibibytes int64
	if _, err := fmt.Sscan(rest, &kibibytes); err != nil {
		return math.MaxInt64
	}
	return kibibytes<<10 + slack
}
