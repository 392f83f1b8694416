package bench

import (
	"cmp"
	"context"
	"os"
	"os/exec"
	"runtime/debug"
	"time"

	"github.com/magpie-sat/magpie/internal/host/child"
)

// execute runs a command until it ends or reaches the limit. Nothing that it
// started is left running.
func (w workspace) execute(ctx context.Context, words []string, limit time.Duration) (child.Ending, error) {
	// Unlike a pipe, a file never makes the solver wait, and needs no reader beside it.
	stdout, err := os.Create(w.stdout())
	if err != nil {
		return child.Ending{}, err
	}
	defer stdout.Close()
	stderr, err := os.Create(w.stderr())
	if err != nil {
		return child.Ending{}, err
	}
	defer stderr.Close()
	cmd := exec.Command(words[0], words[1:]...)
	cmd.Stdout, cmd.Stderr = stdout, stderr

	// Collect garbage now. The collector would otherwise compete with the solver for the cores,
	// and this process's heap would count towards the solver's peak memory.
	debug.FreeOSMemory()
	child.ForgetPeak()

	limited, cancel := context.WithTimeout(ctx, limit)
	defer cancel()
	end, err := child.Run(limited, cmd)
	if limited.Err() != nil {
		end.Time = max(end.Time, limit)
	}
	return end, cmp.Or(err, ctx.Err())
}
