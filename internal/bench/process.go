package bench

import (
	"context"
	"os"
	"os/exec"
	"runtime/debug"
	"time"
)

// ending is what the system tells of a process that is over.
type ending struct {
	state  *os.ProcessState
	time   time.Duration
	memory Memory
}

// execute runs a command until it ends or reaches the limit. Nothing that it
// started is left running.
func (w workspace) execute(ctx context.Context, words []string, limit time.Duration) (ending, error) {
	// Unlike a pipe, a file never makes the solver wait, and needs no reader beside it.
	stdout, err := os.Create(w.stdout())
	if err != nil {
		return ending{}, err
	}
	defer stdout.Close()
	stderr, err := os.Create(w.stderr())
	if err != nil {
		return ending{}, err
	}
	defer stderr.Close()
	cmd := exec.Command(words[0], words[1:]...)
	cmd.Stdout, cmd.Stderr, cmd.SysProcAttr = stdout, stderr, attributes()

	// The collector must not run beside the solver, nor our heap count as its memory.
	debug.FreeOSMemory()
	forgetPeak()

	start := time.Now()
	if err := cmd.Start(); err != nil {
		return ending{}, err
	}
	group, err := newGroup(cmd.Process)
	if err != nil {
		_ = cmd.Process.Kill()
		_ = cmd.Wait()
		return ending{}, err
	}
	defer group.close()

	limited, cancel := context.WithDeadline(ctx, start.Add(limit))
	defer cancel()
	killed := make(chan struct{})
	context.AfterFunc(limited, func() {
		group.kill()
		_ = cmd.Process.Kill() // in case it has left its group
		close(killed)
	})
	err = cmd.Wait()
	elapsed := time.Since(start)
	cancel()
	<-killed
	if cmd.ProcessState == nil {
		return ending{}, err
	}
	return ending{cmd.ProcessState, elapsed, group.peak(cmd.ProcessState)}, ctx.Err()
}
