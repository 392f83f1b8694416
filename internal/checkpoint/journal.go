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
	"syscall"

	"github.com/magpie-sat/magpie/internal/format/proof"
	"github.com/magpie-sat/magpie/messages"
)

// journal is the directory's own copy of the proof, in binary DRAT or as a spool. It lets a resumed run write the
// whole proof again, to any file or pipe and in any format. Each checkpoint records how much of the
// journal belongs to it.
type journal struct {
	file    *os.File
	failure atomic.Pointer[error]
	// only says that the steps go nowhere else.
	only bool
}

// Write remembers a failure, which makes all later saves fail. It returns none if the proof goes
// elsewhere too, because a full disk should not end the run.
func (j *journal) Write(p []byte) (int, error) {
	if j.failure.Load() == nil {
		if _, err := j.file.Write(p); err != nil {
			j.failure.Store(&err)
		}
	}
	if err := j.failure.Load(); err != nil && j.only {
		return 0, *err
	}
	return len(p), nil
}

// sync flushes the journal to disk. It remembers a failure, because a second fsync can report success
// although the data was lost.
func (j *journal) sync() error {
	if err := j.file.Sync(); err != nil {
		j.failure.CompareAndSwap(nil, &err)
	}
	if err := j.failure.Load(); err != nil {
		return *err
	}
	return nil
}

// KeepProof starts the journal. It first copies the proof of the saved checkpoint, which may be nil,
// to out. It returns a writer that sends further steps both to the journal and to out, and the mark at
// which they start. The Request given to Open must have had Proving set. If out is nil, the
// journal is the only copy, and Proof reads it.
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
	if errors.Is(err, syscall.ENOSPC) && len(s.lease.rivals) > 0 {
		return nil, mark, fmt.Errorf("cannot copy the checkpoint's proof, which an earlier run may still have open: %w; make room, or remove %s* if that run has surely ended",
			err, s.path(fencedName))
	} else if err != nil {
		return nil, mark, fmt.Errorf("cannot use the checkpoint's proof: %w; resume without a proof, or name another directory", err)
	}
	s.journal = &journal{file: file, only: out == nil}
	steps := io.Writer(s.journal)
	if out != nil {
		if err := copyStart(ctx, out, file, mark.Length); err != nil {
			return nil, mark, fmt.Errorf("cannot write the proof: %w", err)
		}
		steps = io.MultiWriter(s.journal, out)
	}
	s.lease.timing.step()
	_, err = file.Seek(mark.Length, io.SeekStart)
	if err := cmp.Or(err, file.Truncate(mark.Length)); err != nil {
		return nil, mark, fmt.Errorf("cannot use the checkpoint's proof: %w", err)
	}
	return steps, mark, nil
}

// Proof returns the journal that KeepProof has started.
func (s *Store) Proof() io.ReaderAt { return s.journal.file }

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

// openJournal opens the journal for writing. We first replace it with a copy of our own if a fenced run
// may still have it open, or if it belongs to another user and we may not write to it.
func (s *Store) openJournal(ctx context.Context, length int64) (*os.File, error) {
	if len(s.lease.rivals) == 0 {
		if file, err := s.openJournalInPlace(); !errors.Is(err, fs.ErrPermission) {
			return file, err
		}
	}
	if err := s.replaceJournal(ctx, length); err != nil {
		return nil, err
	}
	s.lease.journalReplaced()
	return s.openJournalInPlace()
}

// openJournalInPlace confirms the lease after it has opened the file, which is therefore not a later run's copy.
func (s *Store) openJournalInPlace() (*os.File, error) {
	s.lease.timing.step()
	file, err := os.OpenFile(s.path(journalName), os.O_RDWR|os.O_CREATE, 0o666)
	if err != nil {
		return nil, err
	}
	if err := s.lease.Confirm(); err != nil {
		file.Close()
		return nil, err
	}
	return file, nil
}

func (s *Store) replaceJournal(ctx context.Context, length int64) error {
	partial := s.lease.privatePath(partialName)
	_ = os.Remove(partial) // A leftover file of this name may belong to another user.
	defer os.Remove(partial)
	s.lease.timing.step()
	ours, err := os.Create(partial)
	if err != nil {
		return err
	}
	if length > 0 {
		var theirs *os.File
		if theirs, err = os.Open(s.path(journalName)); err == nil {
			err = cmp.Or(copyStart(ctx, ours, theirs, length), theirs.Close())
		}
	}
	if err := cmp.Or(err, ours.Sync(), ours.Close()); err != nil {
		return err
	}
	return s.lease.rename(partial, s.path(journalName))
}

// copyStart copies up to length bytes.
func copyStart(ctx context.Context, to io.Writer, file *os.File, length int64) error {
	const piece = 1 << 20
	for from := io.NewSectionReader(file, 0, length); ctx.Err() == nil; {
		_, err := io.CopyN(to, from, piece)
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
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
	start, _ := io.ReadAll(io.LimitReader(file, 1<<10)) // After an error, the bytes that were read are still of use.
	return start
}

// HasBeenUsed reports whether a run has started in a directory.
func HasBeenUsed(dir string) bool {
	_, err := os.Stat(filepath.Join(dir, lockName))
	return err == nil
}
