package checkpoint

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"sync/atomic"

	"github.com/magpie-sat/magpie/internal/proof"
)

// journal is the directory's own copy of the proof, in binary DRAT. With it a run
// resumes into any file, format or pipe. A checkpoint marks how much of it counts.
type journal struct {
	file    *os.File
	failure atomic.Pointer[error]
}

// Write never fails: a full disk ends the checkpoints, not the run.
func (j *journal) Write(p []byte) (int, error) {
	if j.failure.Load() == nil {
		if _, err := j.file.Write(p); err != nil {
			j.failure.Store(&err)
		}
	}
	return len(p), nil
}

// sync remembers a failure, since a second try can succeed with the data lost.
func (j *journal) sync() error {
	if err := j.file.Sync(); err != nil {
		j.failure.CompareAndSwap(nil, &err)
	}
	if err := j.failure.Load(); err != nil {
		return *err
	}
	return nil
}

// KeepProof copies the proof of the saved checkpoint, which may be nil, to out. It
// returns where that ends, and the writer for what follows.
func (s *Store) KeepProof(ctx context.Context, saved *Saved, naming []byte, out io.Writer) (io.Writer, proof.Mark, error) {
	var mark proof.Mark
	flags := os.O_RDWR | os.O_CREATE
	if saved != nil {
		if saved.Proof == nil {
			return nil, mark, fmt.Errorf("%s: this checkpoint was made without a proof, so none can be given for its work; "+
				"resume without a proof, or name another directory", s.dir)
		}
		if !bytes.Equal(saved.Proof.Naming, naming) {
			return nil, mark, fmt.Errorf("%s: this checkpoint's proof is for a file that numbers or declares its variables otherwise; "+
				"give that file, or resume without a proof", s.dir)
		}
		mark, flags = proof.Mark{Length: saved.Proof.Length, Checksum: saved.Proof.Checksum}, os.O_RDWR
	}
	file, err := os.OpenFile(s.path(journalName), flags, 0o666)
	if err != nil {
		return nil, mark, fmt.Errorf("cannot use the checkpoint's proof: %w; resume without a proof, or name another directory", err)
	}
	s.journal = &journal{file: file}
	// It is read twice, so that out stays untouched if it is damaged.
	var found proof.Mark
	if err := copyStart(ctx, &found, file, mark.Length); ctx.Err() != nil {
		return nil, mark, err
	} else if err != nil || found != mark {
		return nil, mark, fmt.Errorf("%s: cannot go on with this proof: %w; resume without a proof, or name another directory",
			file.Name(), cmp.Or(err, errDamaged))
	}
	if err := copyStart(ctx, out, file, mark.Length); err != nil {
		return nil, mark, fmt.Errorf("cannot write the proof: %w", err)
	}
	_, err = file.Seek(mark.Length, io.SeekStart)
	if err := cmp.Or(err, file.Truncate(mark.Length)); err != nil {
		return nil, mark, fmt.Errorf("cannot use the checkpoint's proof: %w", err)
	}
	return io.MultiWriter(s.journal, out), mark, nil
}

// copyStart copies up to length bytes.
func copyStart(ctx context.Context, to io.Writer, file *os.File, length int64) error {
	const piece = 1 << 20
	for from := io.NewSectionReader(file, 0, length); ctx.Err() == nil; {
		if _, err := io.CopyN(to, from, piece); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
	}
	return ctx.Err()
}

// ProofStart returns the first bytes of the proof in a directory, if it has one.
func ProofStart(dir string) []byte {
	file, err := os.Open(filepath.Join(dir, journalName))
	if err != nil {
		return nil
	}
	defer file.Close()
	start, _ := io.ReadAll(io.LimitReader(file, 1<<10)) // Less will do.
	return start
}
