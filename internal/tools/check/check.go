// Package check is the check command: it verifies any solver's model or proof against
// a formula, and can write the proof as LRAT.
package check

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/sirupsen/logrus"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/cnf/xors"
	"github.com/magpie-sat/magpie/internal/format/answer"
	"github.com/magpie-sat/magpie/internal/format/dimacs"
	"github.com/magpie-sat/magpie/internal/format/drat"
	"github.com/magpie-sat/magpie/internal/format/files"
	"github.com/magpie-sat/magpie/internal/host/process"
)

// Request names the files of a check. Exactly one of Model and Proof is set.
type Request struct {
	Formula, Model, Proof string
	// LRAT, if set, is where to write the trimmed proof.
	LRAT string
	// Strict treats warnings about the formula as errors.
	Strict bool
	// Quiet keeps progress out of the log.
	Quiet bool
	Log   *logrus.Logger
}

// Report describes a check that has succeeded.
type Report struct {
	Clauses int          // in the formula, with any XOR lines
	Models  int          // that were checked, if the request was for a model
	Proof   drat.Summary // if the request was for a proof
}

// Rejected reports whether an error of Run means that the model or the proof is wrong.
// Any other error means that the check could not be done.
func Rejected(err error) bool {
	_, badProof := errors.AsType[*drat.Rejection](err)
	_, badModel := errors.AsType[answer.BadModel](err)
	return badProof || badModel
}

// Certificate returns the path of the model or of the proof, whichever is set.
func (r Request) Certificate() string { return r.Model + r.Proof }

// Run does the check. It returns soon after the end of ctx, even if a file blocks.
func (r Request) Run(ctx context.Context) (Report, error) {
	if r.LRAT == "" {
		return process.UnlessStuck(ctx, func() (Report, error) { return r.check(ctx, nil) })
	}
	lrat, err := newLRATFile(r.LRAT, r.Formula, r.Proof)
	if err != nil {
		return Report{}, err
	}
	defer lrat.discard()
	files.WarnUnlessPackable(r.LRAT, r.warn)
	return process.UnlessStuck(ctx, func() (Report, error) {
		report, err := r.check(ctx, lrat)
		return report, lrat.finish(err)
	})
}

func (r Request) warn(message string) { r.Log.Warn(message) }

func (r Request) check(ctx context.Context, lrat io.Writer) (Report, error) {
	path := r.Certificate()
	// A mistyped path should be reported at once, and not after a large formula is read.
	if _, err := os.Stat(path); err != nil && path != files.StandardStream {
		return Report{}, openError(path, err)
	}
	var lines []xors.XOR
	formula, err := files.ReadFormula(ctx, r.Formula, dimacs.Options{Strict: r.Strict, Warn: r.warn, XORs: &lines})
	if err != nil {
		return Report{}, err
	}
	if len(lines) > 0 && r.Proof != "" {
		return Report{}, fmt.Errorf("%s: a proof is about clauses, and the formula has XOR lines; write those as clauses", files.InputName(r.Formula))
	}
	in := os.Stdin
	if path != files.StandardStream {
		in, err = os.Open(path)
		if err != nil {
			return Report{}, openError(path, err)
		}
		defer in.Close()
	}
	if r.Model != "" {
		return r.checkModel(ctx, formula, lines, in)
	}
	return r.checkProof(ctx, formula, in, lrat)
}

func openError(path string, err error) error {
	return fmt.Errorf("%s: cannot open the file: %w", path, files.Cause(err))
}

func (r Request) checkModel(ctx context.Context, formula *cnf.Formula, lines []xors.XOR, in io.Reader) (Report, error) {
	models, err := answer.Check(ctx, formula, lines, in)
	if err != nil {
		return Report{}, fmt.Errorf("%s: %w", files.InputName(r.Model), err)
	}
	return Report{Clauses: formula.Len() + len(lines), Models: models}, nil
}

func (r Request) checkProof(ctx context.Context, formula *cnf.Formula, in *os.File, lrat io.Writer) (Report, error) {
	options := drat.Options{Name: files.InputName(r.Proof), LRAT: lrat}
	if !r.Quiet {
		options.Progress = newProgress(r.Log).show
	}
	summary, err := drat.Check(ctx, formula, in, options)
	if err != nil {
		return Report{}, err
	}
	if info, err := in.Stat(); err == nil && info.Mode()&fs.ModeNamedPipe != 0 {
		// The rest of the proof is not needed, but closing the pipe early would make the
		// solver that writes to it fail.
		_, _ = io.Copy(io.Discard, in)
	}
	return Report{Clauses: formula.Len(), Proof: summary}, nil
}
