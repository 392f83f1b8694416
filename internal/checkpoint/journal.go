package checkpoint

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"sync/atomic"

	"github.com/magpie-sat/magpie/internal/format/proof"
	"github.com/magpie-sat/magpie/messages"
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
// returns where that ends, and the writer for what follows. Open must have been asked for a proof.
func (s *Store) KeepProof(ctx context.Context, saved *Saved, naming []byte, out io.Writer) (io.Writer, proof.Mark, error) {
	var mark proof.Mark
	if saved != nil {
		if saved.Proof == nil {
			return nil, mark, fmt.Errorf("%s: this checkpoint was made without a proof, so none can be given for its work; "+
				"resume without a proof, or name another directory", s.dir)
		}
		if !bytes.Equal(saved.Proof.Naming, naming) {
			return nil, mark, fmt.Errorf("%s: this checkpoint's proof is for a file that numbers or declares its variables otherwise; "+
				"give that file, or resume without a proof", s.dir)
		}
		mark = proof.Mark{Length: saved.Proof.Length, Checksum: saved.Proof.Checksum}
	}
	file, err := s.openJournal(ctx, mark.Length)
	if err != nil {
		return nil, mark, fmt.Errorf("cannot use the checkpoint's proof: %w; resume without a proof, or name another directory", err)
	}
	s.journal = &journal{file: file}
	if err := copyStart(ctx, out, file, mark.Length); err != nil {
		return nil, mark, fmt.Errorf("cannot write the proof: %w", err)
	}
	_, err = file.Seek(mark.Length, io.SeekStart)
	if err := cmp.Or(err, file.Truncate(mark.Length)); err != nil {
		return nil, mark, fmt.Errorf("cannot use the checkpoint's proof: %w", err)
	}
	return io.MultiWriter(s.journal, out), mark, nil
}

// checkProof returns an error unless the journal starts with what a checkpoint has marked.
func (s *Store) checkProof(ctx context.Context, want *messages.ProofMark) error {
	var found proof.Mark
	file, err := os.Open(s.path(journalName))
	if err == nil {
		err = copyStart(ctx, &found, file, want.Length)
		file.Close()
	}
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case err == nil && found == proof.Mark{Length: want.Length, Checksum: want.Checksum}:
		return nil
	}
	return fmt.Errorf("%s: cannot go on with this proof: %w; resume without a proof, or name another directory", s.path(journalName), cmp.Or(err, errDamaged))
}

// openJournal replaces a journal that we may not write, which is another user's, with a copy.
func (s *Store) openJournal(ctx context.Context, length int64) (*os.File, error) {
	file, err := os.OpenFile(s.path(journalName), os.O_RDWR|os.O_CREATE, 0o666)
	if !errors.Is(err, fs.ErrPermission) {
		return file, err
	}
	theirs, err := os.Open(s.path(journalName))
	if err != nil {
		return nil, err
	}
	defer theirs.Close()
	_ = os.Remove(s.path(partialName)) // It may be another user's too.
	ours, err := os.Create(s.path(partialName))
	if err != nil {
		return nil, err
	}
	if err := cmp.Or(copyStart(ctx, ours, theirs, length), ours.Sync(), ours.Close()); err != nil {
		return nil, err
	}
	if err := os.Rename(ours.Name(), theirs.Name()); err != nil {
		return nil, err
	}
	return os.OpenFile(s.path(journalName), os.O_RDWR, 0)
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
