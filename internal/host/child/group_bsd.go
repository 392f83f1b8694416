//go:build unix && !linux

package child

import "syscall"

func attributes() *syscall.SysProcAttr { return &syscall.SysProcAttr{Setpgid: true} }

// killStrays does nothing here: without /proc, we cannot list the processes that have left the group.
func killStrays(int) {}

// ForgetPeak has nothing to do on these systems. Go forks here without sharing memory, so a child
// does not inherit our past peak.
func ForgetPeak() {}

func inheritedPeak() int64 { return 0 }
