package child

import (
	"os"
	"syscall"
	"unsafe"

	"golang.org/x/sys/windows"
)

// A process group of its own keeps Ctrl-C from the solver: we end it ourselves.
func attributes() *syscall.SysProcAttr {
	return &syscall.SysProcAttr{CreationFlags: windows.CREATE_NEW_PROCESS_GROUP}
}

// ForgetPeak has nothing to do on Windows, where a child does not inherit our peak of memory.
func ForgetPeak() {}

// group is a job object, which takes in the children of its processes.
type group struct{ job windows.Handle }

func newGroup(p *os.Process) (group, error) {
	job, err := windows.CreateJobObject(nil, nil)
	if err != nil {
		return group{}, err
	}
	// This fails if the process is over already, and then there is nothing to end.
	_ = p.WithHandle(func(handle uintptr) { _ = windows.AssignProcessToJobObject(job, windows.Handle(handle)) })
	return group{job}, nil
}

func (g group) kill() { _ = windows.TerminateJobObject(g.job, 1) }

func (g group) close() { _ = windows.CloseHandle(g.job) }

// peak gives committed memory, since a job keeps no peak of resident memory.
func (g group) peak(*os.ProcessState) Memory {
	var info windows.JOBOBJECT_EXTENDED_LIMIT_INFORMATION
	err := windows.QueryInformationJobObject(g.job, windows.JobObjectExtendedLimitInformation,
		uintptr(unsafe.Pointer(&info)), uint32(unsafe.Sizeof(info)), nil)
	if err != nil {
		return Memory{}
	}
	return Memory{Bytes: int64(info.PeakProcessMemoryUsed)}
}
