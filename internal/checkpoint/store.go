// Package checkpoint keeps a run's progress in a directory, so that a crash at any
// moment loses at most the save that was under way.
package checkpoint

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"syscall"

	"github.com/gofrs/flock"

	"github.com/magpie-sat/magpie/internal/cnf/digest"
)

const (
	currentName  = "checkpoint"
	previousName = "checkpoint.previous"
	partialName  = "checkpoint.partial"
	damagedName  = "checkpoint.damaged"
	journalName  = "checkpoint.proof"
	probeName    = "checkpoint.probe"
	lockName     = "checkpoint.lock"
)

// Store is a checkpoint directory that this process has locked.
type Store struct {
	dir     string
	formula digest.Fingerprint
	lock    *flock.Flock
	journal *journal // nil without a proof
	// damaged says that the current checkpoint or its proof is damaged. The next save then must not
	// let it replace the previous checkpoint, which is the only sound one.
	damaged bool
}

// Request says what a run needs of the checkpoint that it resumes from.
type Request struct {
	Formula digest.Fingerprint
	// Proving says that the run writes a proof, so the checkpoint's part of the proof must be intact
	// too.
	Proving bool
	// Warn is called with a message if a damaged checkpoint is skipped.
	Warn func(string)
}

// Open locks the directory, which it creates if need be. It returns the latest intact checkpoint
// there, or nil if there is none. It does not change any checkpoint.
func Open(ctx context.Context, dir string, request Request) (*Store, *Saved, error) {
	s := &Store{dir: dir, formula: request.Formula}
	if err := s.claim(); err != nil {
		return nil, nil, err
	}
	err := s.checkWritable()
	var state *Saved
	if err == nil {
		state, err = s.load(ctx, request)
	}
	if err != nil {
		s.Close()
		return nil, nil, err
	}
	return s, state, nil
}

func (s *Store) claim() error {
	if err := os.MkdirAll(s.dir, 0o777); err != nil {
		return unusable(err)
	}
	// NFS can lock only a file that is open for writing, so we try that first. If the lock file
	// belongs to another user we open it for reading, which is enough on other file systems.
	var locked bool
	var err error
	for _, access := range []int{os.O_RDWR, os.O_RDONLY} {
		s.lock = flock.New(s.path(lockName), flock.SetFlag(os.O_CREATE|access), flock.SetPermissions(0o666))
		locked, err = s.lock.TryLock()
		if !errors.Is(err, fs.ErrPermission) {
			break
		}
	}
	if err != nil {
		return unusable(err)
	}
	if !locked {
		return fmt.Errorf("%s: the checkpoint directory is in use by another run; wait for that, or name another", s.dir)
	}
	return nil
}

// checkWritable creates and removes a file, so that a run does not work for days and then find that it
// cannot save. A full disk is accepted, since room may be made before the first save.
func (s *Store) checkWritable() error {
	file, err := os.OpenFile(s.path(probeName), os.O_WRONLY|os.O_CREATE, 0o666)
	if errors.Is(err, syscall.ENOSPC) {
		return nil
	} else if err != nil {
		return unusable(err)
	}
	if err := cmp.Or(file.Close(), os.Remove(file.Name())); err != nil {
		return unusable(err)
	}
	for _, name := range []string{currentName, previousName, partialName} {
		if protectedFromUs(s.dir, s.path(name)) {
			return fmt.Errorf("%s: this is another user's file in a sticky directory, so no save could replace it; copy the directory", s.path(name))
		}
	}
	return nil
}

func unusable(err error) error { return fmt.Errorf("cannot use the checkpoint directory: %w", err) }

// Owns reports whether a store in dir would use the file at path.
func Owns(dir, path string) bool {
	own, err := os.Stat(dir)
	other, otherErr := os.Stat(filepath.Dir(path))
	return err == nil && otherErr == nil && os.SameFile(own, other) &&
		slices.Contains([]string{currentName, previousName, partialName, damagedName, journalName, probeName, lockName}, filepath.Base(path))
}

func (s *Store) path(name string) string { return filepath.Join(s.dir, name) }

func (s *Store) load(ctx context.Context, request Request) (*Saved, error) {
	damaged := ""
	var brokenProof error
	for _, name := range []string{currentName, previousName} {
		file, err := os.ReadFile(s.path(name))
		if errors.Is(err, fs.ErrNotExist) {
			continue
		} else if err != nil {
			return nil, fmt.Errorf("cannot read the checkpoint: %w", err)
		}
		state, err := decode(file, s.formula)
		culprit := s.path(name)
		if err == nil && request.Proving && state.Proof != nil {
			err = s.checkProof(ctx, state.Proof)
			if err != nil {
				culprit, brokenProof = s.path(journalName), err
			}
		}
		switch {
		case errors.Is(err, errDamaged):
			s.damaged, damaged = s.damaged || name == currentName, cmp.Or(damaged, culprit)
		case brokenProof != nil && err != nil:
			return nil, err
		case err != nil:
			return nil, fmt.Errorf("%s: cannot resume from this checkpoint: %w", culprit, err)
		default:
			if damaged != "" {
				request.Warn(damaged + " is damaged; resuming from the previous checkpoint")
			}
			return state, nil
		}
	}
	if brokenProof != nil {
		// Only the proof is damaged. Starting afresh would overwrite work that a run without a proof
		// could still resume.
		return nil, brokenProof
	}
	if damaged != "" {
		request.Warn(damaged + " is damaged, and there is no sound checkpoint before it; starting afresh")
	}
	return nil, nil
}

// Save writes a checkpoint, and keeps the one before as a fallback. After an error, the earlier
// checkpoints can still be resumed from.
func (s *Store) Save(state Saved) error {
	if s.journal != nil {
		if err := s.journal.sync(); err != nil {
			return err
		}
	}
	file, err := encode(s.formula, state)
	if err != nil {
		return err
	}
	if err := writeSynced(s.path(partialName), file); err != nil {
		_ = os.Remove(s.path(partialName)) // A partial file is useless, and the disk may be full.
		return err
	}
	aside := previousName
	if s.damaged {
		aside = damagedName
	}
	if err := os.Rename(s.path(currentName), s.path(aside)); err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	s.damaged = false
	if err := os.Rename(s.path(partialName), s.path(currentName)); err != nil {
		return err
	}
	if dir, err := os.Open(s.dir); err == nil {
		_ = dir.Sync() // Some systems cannot sync a directory.
		dir.Close()
	}
	return nil
}

func writeSynced(path string, pieces [][]byte) error {
	file, err := os.Create(path)
	if errors.Is(err, fs.ErrPermission) {
		// Another user's run has left this file. We cannot write to it, but may be able to replace it.
		if removeErr := os.Remove(path); removeErr == nil {
			file, err = os.Create(path)
		}
	}
	if err != nil {
		return err
	}
	for i := 0; i < len(pieces) && err == nil; i++ {
		_, err = file.Write(pieces[i])
	}
	return cmp.Or(err, file.Sync(), file.Close())
}

// Close unlocks the directory.
func (s *Store) Close() {
	if s.journal != nil {
		s.journal.file.Close()
	}
	_ = s.lock.Close()
}
