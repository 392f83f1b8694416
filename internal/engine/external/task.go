package external

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"time"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/internal/format/dimacs"
	"github.com/magpie-sat/magpie/internal/host/child"
)

const (
	seedPlaceholder = "{seed}"
	// After the solver's end its output is in the pipe, unless a stray process holds that open.
	drainTime = time.Second
)

// task is one run of the solver.
type task struct {
	formula *cnf.Formula
	more    []cnf.Clause
	vars    int
	command []string
	config  engine.Config
}

func (t task) run(ctx context.Context) result {
	status, model, err := t.solve(ctx)
	if err != nil {
		return result{err: fmt.Errorf("%s: %w", t.command[0], err)}
	}
	return result{status: status, model: model}
}

func (t task) solve(ctx context.Context) (engine.Status, cnf.Model, error) {
	random := rand.New(rand.NewPCG(t.config.Seed, uint64(t.config.Index)))
	command, names := t.diversify(random)
	file, path, remove, err := tempFile()
	if err != nil {
		return engine.Unknown, nil, fmt.Errorf("cannot make its input file: %w", err)
	}
	defer remove()
	header := dimacs.Header{Vars: t.vars, Clauses: t.formula.Len() + len(t.more)}
	rename := func(l cnf.Lit) cnf.Lit { return l.On(names[l.Var()]) }
	if err := dimacs.Write(ctx, file, header, t.formula.And(t.more), rename); err != nil {
		return engine.Unknown, nil, fmt.Errorf("cannot write its input file: %w", err)
	}
	out := &output{model: make(cnf.Model, t.vars)}
	command = append(withModel(command), path)
	if isNamed(command, "minisat") {
		_, resultPath, removeResult, err := tempFile()
		if err != nil {
			return engine.Unknown, nil, fmt.Errorf("cannot make its result file: %w", err)
		}
		defer removeResult()
		command, out.resultPath = append(command, resultPath), resultPath
	}
	status, err := execute(ctx, exec.Command(command[0], command[1:]...), out)
	model := make(cnf.Model, t.vars)
	for v, name := range names {
		model[v] = out.model[name]
	}
	return status, model, err
}

// diversify makes the workers' searches differ: by the solver's own seed, if the
// command has a place for one, or else by shuffling the variables.
func (t task) diversify(random *rand.Rand) (command []string, names []cnf.Var) {
	seed, shuffle := strconv.Itoa(1+random.IntN(1e9)), t.config.Seed != 0 || t.config.Index > 0 && !t.config.Divided
	for _, word := range t.command {
		shuffle = shuffle && !strings.Contains(word, seedPlaceholder)
		command = append(command, strings.ReplaceAll(word, seedPlaceholder, seed))
	}
	for v := range cnf.Var(t.vars) {
		names = append(names, v)
	}
	if shuffle {
		random.Shuffle(len(names), func(i, j int) { names[i], names[j] = names[j], names[i] })
	}
	return command, names
}

// execute ends the process at its first nonsense.
func execute(ctx context.Context, cmd *exec.Cmd, out *output) (engine.Status, error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	stdout, err := follow(out.read, cancel)
	if err != nil {
		return engine.Unknown, err
	}
	stderr, err := follow(out.readErrors, cancel)
	if err != nil {
		return engine.Unknown, cmp.Or(err, stdout.finish())
	}
	cmd.Stdout, cmd.Stderr = stdout.writer, stderr.writer
	end, err := child.Run(ctx, cmd)
	if err := cmp.Or(err, stdout.finish(), stderr.finish()); err != nil {
		return engine.Unknown, err
	}
	if out.resultPath != "" {
		if err := out.readResult(out.resultPath); err != nil {
			return engine.Unknown, err
		}
	}
	return out.verdict(end.State)
}

// pipe is an output stream of the process, with a goroutine that reads it.
type pipe struct {
	reader, writer *os.File
	done           chan error
}

func follow(read func(*os.File) error, onError func()) (pipe, error) {
	reader, writer, err := os.Pipe()
	if err != nil {
		return pipe{}, err
	}
	done := make(chan error, 1)
	go func() {
		err := read(reader)
		if err != nil {
			onError()
		}
		done <- err
	}()
	return pipe{reader, writer, done}, nil
}

func (p pipe) finish() error {
	p.writer.Close()
	defer p.reader.Close()
	select {
	case err := <-p.done:
		return err
	case <-time.After(drainTime):
		p.reader.Close()
		if err := <-p.done; !errors.Is(err, os.ErrClosed) {
			return err
		}
		return nil
	}
}
