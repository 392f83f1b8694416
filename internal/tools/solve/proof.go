package solve

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/magpie-sat/magpie"
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/format/drat"
	"github.com/magpie-sat/magpie/internal/format/files"
	"github.com/magpie-sat/magpie/internal/host/memory"
)

// ProofOptions say what becomes of a run's proof.
type ProofOptions struct {
	Path   string // empty if the proof is only to be verified
	Text   bool
	Verify bool
}

// Proof is where a run writes its proof: the user's file, a temporary one, or both. The
// temporary file serves for verifying when the user's is absent or cannot be read again.
type Proof struct {
	path      string
	named     *proofFile // nil without a path
	temporary *os.File   // nil unless it is needed
	// removeLater says that the temporary file could not be removed while it was open.
	removeLater bool
}

// OpenProof opens the files. A call to Release must follow.
func OpenProof(o ProofOptions) (_ *Proof, err error) {
	p := &Proof{path: o.Path}
	if o.Path != "" {
		p.named, err = openProofFile(o.Path, o.Text)
		if err != nil {
			return nil, files.WriteError("proof", o.Path, err)
		}
	}
	if o.Verify && (p.named == nil || !p.named.regular) {
		p.temporary, err = os.CreateTemp("", "magpie-proof-")
		if err != nil {
			return nil, fmt.Errorf("--verify needs a temporary file: %w; set TMPDIR, or name a file with --proof", err)
		}
		// Most systems let an open file be removed, and then not even a kill leaves it behind.
		err = os.Remove(p.temporary.Name())
		p.removeLater = err != nil
	}
	return p, nil
}

// Writer returns the value for magpie.Options.Proof.
func (p *Proof) Writer() io.Writer {
	var outs []io.Writer
	if p.named != nil {
		outs = append(outs, p.named)
	}
	if p.temporary != nil {
		outs = append(outs, p.temporary)
	}
	return io.MultiWriter(outs...)
}

// Finish takes what magpie.Solve has returned, and completes the user's file. It returns
// the run's error, or else its own.
func (p *Proof) Finish(result magpie.Result, err error) error {
	if p.named != nil {
		searched := err == nil && len(result.Workers) > 0
		err = cmp.Or(err, p.named.close(searched, result.Answer == magpie.Unsatisfiable))
	}
	if failed, ok := errors.AsType[*os.PathError](err); ok && p.writesTo(failed.Path) {
		return files.WriteError("proof", failed.Path, err)
	}
	return err
}

func (p *Proof) writesTo(path string) bool {
	return path == p.path || p.temporary != nil && path == p.temporary.Name()
}

// Verify checks the finished proof against the formula, within the limit on memory. It calls
// started once the proof is open for reading.
func (p *Proof) Verify(ctx context.Context, formula *magpie.Formula, limit memory.Size, started func()) (summary drat.Summary, err error) {
	file := p.temporary
	if file != nil {
		_, err = file.Seek(0, io.SeekStart)
	} else {
		file, err = os.Open(p.path)
	}
	if err != nil {
		return summary, fmt.Errorf("cannot read the proof again: %w", err)
	}
	if file != p.temporary {
		defer file.Close()
	}
	started()
	ctx, stop := memory.Within(ctx, limit)
	defer stop()
	summary, err = drat.Check(ctx, forChecker(formula), file, drat.Options{Name: cmp.Or(p.path, "the proof")})
	if err == nil {
		return summary, nil
	}
	if tooLarge, ok := errors.AsType[memory.TooLargeError](context.Cause(ctx)); ok {
		return summary, fmt.Errorf("a refutation was found, but its proof cannot be checked in %v; allow more memory, or leave out --verify", tooLarge.Limit)
	}
	return summary, fmt.Errorf("the proof did not pass its check, so there is no answer: %w", err)
}

// Release removes the temporary file.
func (p *Proof) Release() {
	if p.temporary == nil {
		return
	}
	p.temporary.Close()
	if p.removeLater {
		os.Remove(p.temporary.Name())
	}
}

// forChecker copies the formula into the representation that the proof checker takes.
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
