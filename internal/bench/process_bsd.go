//go:build unix && !linux

package bench

import "syscall"

func attributes() *syscall.SysProcAttr { return &syscall.SysProcAttr{Setpgid: true} }

// Go forks here without sharing memory, so our past peak does not reach a child.

func forgetPeak() {}

func inheritedPeak() int64 { return 0 }
