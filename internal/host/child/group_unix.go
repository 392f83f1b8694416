//go:build unix

package child

import (
	"os"
	"runtime"
	"syscall"
)

// group is a process group, named by its leader.
type group struct{ leader int }

func newGroup(p *os.Process) (group, error) { return group{p.Pid}, nil }

// kill ends all processes of the group. It ignores the error, which only means that none is left.
func (g group) kill() {
	_ = syscall.Kill(-g.leader, syscall.SIGKILL)
	killStrays(g.leader)
}

func (group) close() {}

func (group) peak(state *os.ProcessState) Memory {
	unit := int64(1024)
	if runtime.GOOS == "darwin" {
		unit = 1
	}
	bytes := unit * int64(state.SysUsage().(*syscall.Rusage).Maxrss) //nolint:unconvert // It is 32 bits on some systems.
	return Memory{Bytes: bytes, AtMost: bytes <= inheritedPeak()}
}
