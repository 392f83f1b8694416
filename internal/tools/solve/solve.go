// Package solve does the file handling of the solve command, around its call of the library.
// It reads the input, checks the output files beforehand, and writes the proof.
package solve

import (
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/magpie-sat/magpie"
	"github.com/magpie-sat/magpie/internal/format/dimacs"
	"github.com/magpie-sat/magpie/internal/format/files"
	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/internal/host/process"
	"github.com/magpie-sat/magpie/internal/run"
)

// Input is a formula that is yet to be read.
type Input struct {
	Path   string // "-" for standard input
	Strict bool   // treat warnings as errors
}

// Name returns what messages call the input.
func (in Input) Name() string { return files.InputName(in.Path) }

// Read reads DIMACS CNF or iCNF, with any XOR lines.
func (in Input) Read(ctx context.Context, warn func(message string)) (*magpie.Formula, error) {
	options := magpie.ReadOptions{Name: in.Name(), Strict: in.Strict, Warn: warn, XORs: true}
	if in.Path == files.StandardStream {
		return magpie.ReadDIMACS(ctx, os.Stdin, options)
	}
	return magpie.ReadFile(ctx, in.Path, options)
}

// Converse gives each clause and each "a" line to the listener as soon as it has come.
func (in Input) Converse(ctx context.Context, listener dimacs.Listener, warn func(message string)) (err error) {
	options := dimacs.Options{Name: in.Name(), Strict: in.Strict, Warn: warn, Listener: listener}
	if in.Path == files.StandardStream {
		_, err = dimacs.Read(ctx, process.EagerInput(), options)
	} else {
		_, err = dimacs.ReadFile(ctx, in.Path, options)
	}
	return err
}

// ReadWithin is Read, but fails when the process reaches the limit on memory.
func (in Input) ReadWithin(ctx context.Context, limit memory.Size, warn func(message string)) (*magpie.Formula, error) {
	ctx, stop := memory.Within(ctx, limit)
	defer stop()
	formula, err := in.Read(ctx, warn)
	if tooLarge, ok := errors.AsType[memory.TooLargeError](context.Cause(ctx)); ok {
		return nil, fmt.Errorf("%s: %w", in.Name(), tooLarge)
	}
	return formula, err
}

// Decide solves the formula, under its cubes if it was read from iCNF and has any.
func Decide(ctx context.Context, formula *magpie.Formula, options magpie.Options) (magpie.Result, error) {
	if cubes := formula.Cubes(); len(cubes) > 0 {
		return magpie.SolveCubes(ctx, formula, cubes, options)
	}
	return magpie.Solve(ctx, formula, options)
}

// StrategyNames lists the values of --strategy.
func StrategyNames() []string { return run.StrategyNames() }
