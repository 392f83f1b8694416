//go:build unix && !linux

package child

import "syscall"

func attributes() *syscall.SysProcAttr { return &syscall.SysProcAttr{Setpgid: true} }

// Without /proc, nothing names the processes that have left the group.
func killStrays(int) {}

// Go forks here without sharing memory, so our past peak does not reach a child.

// ForgetPeak has nothing to do here.
func ForgetPeak() {}

func inheritedPeak() int64 { return 0 }
