// Package child runs other solvers as child processes, and makes sure that no process which they start
// outlives them.
package child

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"runtime"
	"time"

	"github.com/mattn/go-shellwords"
)

// Memory is a peak of resident memory.
type Memory struct {
	Bytes  int64
	AtMost bool // Bytes is only an upper bound, since the child may have inherited our own peak
}

// Ending is what the system tells of a process that is over.
type Ending struct {
	State  *os.ProcessState
	Time   time.Duration
	Memory Memory
}

// Run runs a command until it or ctx ends, and then kills its whole process group.
// Its standard streams must be files or nil. An exit code is no error.
func Run(ctx context.Context, cmd *exec.Cmd) (Ending, error) {
	// Linux kills the child when the thread that started it ends (see Pdeathsig), so this goroutine
	// must keep its thread until the child has exited.
	runtime.LockOSThread()
	defer runtime.UnlockOSThread()
	cmd.SysProcAttr = attributes()
	start := time.Now()
	if err := cmd.Start(); err != nil {
		return Ending{}, err
	}
	group, err := newGroup(cmd.Process)
	if err != nil {
		_ = cmd.Process.Kill()
		_ = cmd.Wait()
		return Ending{}, err
	}
	defer group.close()

	ctx, cancel := context.WithCancel(ctx)
	killed := make(chan struct{})
	context.AfterFunc(ctx, func() {
		group.kill()
		_ = cmd.Process.Kill() // in case it has left its group
		close(killed)
	})
	err = cmd.Wait()
	elapsed := time.Since(start)
	cancel()
	<-killed
	if cmd.ProcessState == nil {
		return Ending{}, err
	}
	return Ending{cmd.ProcessState, elapsed, group.peak(cmd.ProcessState)}, nil
}

// Words splits a command line as a shell would, but expands and runs nothing.
func Words(line string) ([]string, error) {
	var parser shellwords.Parser // The zero parser stops at an operator.
	words, err := parser.Parse(line)
	if err != nil {
		return nil, fmt.Errorf("cannot split %q into words: close its quotes, and quote parentheses", line)
	}
	if line != "" && parser.Position >= 0 {
		return nil, fmt.Errorf("%q is not given to a shell: quote ; & | < and >, or use a script", line)
	}
	return words, nil
}
