package main

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"time"

	"github.com/magpie-sat/magpie"
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/format/drat"
	"github.com/magpie-sat/magpie/internal/format/packing"
	"github.com/magpie-sat/magpie/internal/host/memory"
)

// proofFile is the file that the user named. It keeps its old content until there is
// something to replace that with, so a run that is refused destroys no earlier proof.
type proofFile struct {
	file    *os.File
	regular bool
	out     io.WriteCloser // packs as the name says; nil until the first write
	// onlyLemmas says that the file holds whole lines of text, none of them a deletion.
	onlyLemmas bool
	// distinct says that the proof is binary, or has a deletion.
	distinct bool
}

// idleDeletion changes nothing in a proof, since its clause is a tautology. It ends a text
// proof that has neither a deletion nor the empty clause. Nothing else would tell that from
// a formula without a header, and the next run would refuse to overwrite it.
const idleDeletion = "d 1 -1 0\n"

func openProofFile(path string, text bool) (*proofFile, error) {
	// For writing only: as a reader of our own FIFO we would not see that the real one has gone.
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE, 0o666)
	if err != nil {
		return nil, err
	}
	info, err := file.Stat()
	return &proofFile{file: file, regular: err == nil && info.Mode().IsRegular(), distinct: !text}, nil
}

func (p *proofFile) Write(b []byte) (int, error) {
	if p.out == nil {
		if err := p.begin(); err != nil {
			return 0, err
		}
	}
	p.distinct = p.distinct || bytes.IndexByte(b, 'd') >= 0
	if len(b) > 0 {
		p.onlyLemmas = !p.distinct && b[len(b)-1] == '\n'
	}
	return p.out.Write(b)
}

func (p *proofFile) begin() (err error) {
	// On ext4, closing a file that was truncated waits for the disk, even if it was empty.
	if info, err := p.file.Stat(); p.regular && (err != nil || info.Size() > 0) {
		if err := p.file.Truncate(0); err != nil {
			return err
		}
	}
	out, err := packing.NewWriter(p.file, p.file.Name())
	if err == nil {
		p.out = out
	}
	return err
}

// close leaves an empty proof if the run went well and wrote no step.
func (p *proofFile) close(solved, refuted bool) (err error) {
	if p.out == nil && solved {
		err = p.begin()
	}
	if p.onlyLemmas && p.regular && !refuted {
		_, err = io.WriteString(p.out, idleDeletion)
	}
	if p.out != nil && err == nil {
		err = p.out.Close()
	}
	return cmp.Or(err, p.file.Close())
}

// solveWithProof serves --proof, --verify or both.
func (r *solveRun) solveWithProof(ctx context.Context, formula *magpie.Formula, options magpie.Options) (result magpie.Result, err error) {
	var (
		outs    []io.Writer
		named   *proofFile
		scratch *os.File
	)
	r.proofOpen.Store(r.proof != "")
	if r.proof != "" {
		if named, err = openProofFile(r.proof, options.TextProof); err != nil {
			return result, writeError("proof", r.proof, err)
		}
		outs = append(outs, named)
	}
	if r.verify && (named == nil || !named.regular) {
		if scratch, err = os.CreateTemp("", "magpie-proof-"); err != nil {
			return result, fmt.Errorf("--verify needs a temporary file: %w; set TMPDIR, or name a file with --proof", err)
		}
		// Where an open file can be removed, not even a kill leaves it behind.
		if os.Remove(scratch.Name()) != nil {
			defer os.Remove(scratch.Name())
		}
		defer scratch.Close()
		outs = append(outs, scratch)
	}
	options.Proof = io.MultiWriter(outs...)
	result, err = magpie.Solve(ctx, formula, options)
	if named != nil {
		err = cmp.Or(err, named.close(err == nil && len(result.Workers) > 0, result.Answer == magpie.Unsatisfiable))
	}
	r.proofOpen.Store(false)
	r.saving.Store(false)
	if failed, ok := errors.AsType[*os.PathError](err); ok && (failed.Path == r.proof || scratch != nil && failed.Path == scratch.Name()) {
		return result, writeError("proof", failed.Path, err)
	}
	if err != nil || !r.verify || result.Answer != magpie.Unsatisfiable {
		return result, err
	}
	if err = r.verifyProof(ctx, formula, scratch); ctx.Err() != nil && err != nil {
		r.log.Warn("a refutation was found, but its check was cut short")
		result.Answer, err = magpie.Unknown, nil
	}
	return result, err
}

// verifyProof reads the scratch file, or else the user's own.
func (r *solveRun) verifyProof(ctx context.Context, formula *magpie.Formula, file *os.File) (err error) {
	if file != nil {
		_, err = file.Seek(0, io.SeekStart)
	} else if file, err = os.Open(r.proof); err == nil {
		defer file.Close()
	}
	if err != nil {
		return fmt.Errorf("cannot read the proof again: %w", err)
	}
	r.out.commentf("checking the proof")
	began := time.Now()
	ctx, stop := memory.Within(ctx, memory.Size(r.options.Memory))
	defer stop()
	summary, err := drat.Check(ctx, forChecker(formula), file, drat.Options{Name: cmp.Or(r.proof, "the proof")})
	if tooLarge, ok := errors.AsType[memory.TooLargeError](context.Cause(ctx)); ok && err != nil {
		return fmt.Errorf("a refutation was found, but its proof cannot be checked in %v; allow more memory, or leave out --verify", tooLarge.Limit)
	}
	if err != nil {
		return fmt.Errorf("the proof did not pass its check, so there is no answer: %w", err)
	}
	r.out.commentf("verified %d of %d lemmas in %.2f s", summary.CoreLemmas, summary.Lemmas, time.Since(began).Seconds())
	return nil
}

func forChecker(formula *magpie.Formula) *cnf.Formula {
	var builder cnf.Builder
	var clause cnf.Clause
	for literals := range formula.Clauses() {
		clause = clause[:0]
		for _, l := range literals {
			clause = append(clause, cnf.FromDimacs(int(l)))
		}
		builder.Add(clause)
	}
	return builder.Build(int(formula.Vars()))
}
