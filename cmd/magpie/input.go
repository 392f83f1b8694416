package main

import (
	"context"
	"io/fs"
	"os"

	"github.com/sirupsen/logrus"

	"github.com/magpie-sat/magpie"
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/format/dimacs"
)

const standardStream = "-"

func inputName(path string) string {
	if path == standardStream {
		return "standard input"
	}
	return path
}

// statInput returns nil for a file that is not there. Reading it will say so.
func statInput(path string) (info fs.FileInfo) {
	if path == standardStream {
		info, _ = os.Stdin.Stat()
	} else {
		info, _ = os.Stat(path)
	}
	return info
}

// readProblem reads for solving, which takes iCNF too.
func readProblem(ctx context.Context, path string, strict bool, log *logrus.Logger) (*magpie.Formula, error) {
	options := magpie.ReadOptions{Name: inputName(path), Strict: strict, Warn: func(warning string) { log.Warn(warning) }}
	if path == standardStream {
		return magpie.ReadDIMACS(ctx, os.Stdin, options)
	}
	return magpie.ReadFile(ctx, path, options)
}

// readFormula reads for checking and splitting.
func readFormula(ctx context.Context, path string, strict bool, log *logrus.Logger) (*cnf.Formula, error) {
	options := dimacs.Options{Name: inputName(path), Strict: strict, Warn: func(warning string) { log.Warn(warning) }}
	if path == standardStream {
		return dimacs.Read(ctx, os.Stdin, options)
	}
	return dimacs.ReadFile(ctx, path, options)
}

// solveProblem solves under the formula's cubes, if it has any.
func solveProblem(ctx context.Context, formula *magpie.Formula, options magpie.Options) (magpie.Result, error) {
	if cubes := formula.Cubes(); len(cubes) > 0 {
		return magpie.SolveCubes(ctx, formula, cubes, options)
	}
	return magpie.Solve(ctx, formula, options)
}
