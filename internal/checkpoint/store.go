// Package checkpoint keeps a run's progress in a directory, so that a crash at any
// moment loses at most the save that was under way.
package checkpoint

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"

	"github.com/gofrs/flock"

	"github.com/magpie-sat/magpie/internal/cnf"
)

const (
	currentName  = "checkpoint"
	previousName = "checkpoint.previous"
	partialName  = "checkpoint.partial"
	damagedName  = "checkpoint.damaged"
	journalName  = "checkpoint.proof"
	lockName     = "checkpoint.lock"
)

// Store is a directory that this process has to itself.
type Store struct {
	dir     string
	formula cnf.Fingerprint
	lock    *flock.Flock
	journal *journal // nil without a proof
	damaged bool     // the current file is, and must not replace the previous one
}

// Open locks the directory, and makes it if need be. It returns the latest sound
// checkpoint there, or nil, and tells warn of damaged ones. It changes none.
func Open(dir string, formula cnf.Fingerprint, warn func(string)) (*Store, *Saved, error) {
	s := &Store{dir: dir, formula: formula, lock: flock.New(filepath.Join(dir, lockName))}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, nil, fmt.Errorf("cannot use the checkpoint directory: %w", err)
	}
	if locked, err := s.lock.TryLock(); err != nil {
		return nil, nil, fmt.Errorf("cannot use the checkpoint directory: %w", err)
	} else if !locked {
		return nil, nil, fmt.Errorf("%s: the checkpoint directory is in use by another run; wait for that, or name another", dir)
	}
	state, err := s.load(warn)
	if err != nil {
		s.Close()
		return nil, nil, err
	}
	return s, state, nil
}

// Owns reports whether a store in dir would use the file at path.
func Owns(dir, path string) bool {
	own, err := os.Stat(dir)
	other, otherErr := os.Stat(filepath.Dir(path))
	return err == nil && otherErr == nil && os.SameFile(own, other) &&
		slices.Contains([]string{currentName, previousName, partialName, damagedName, journalName, lockName}, filepath.Base(path))
}

func (s *Store) path(name string) string { return filepath.Join(s.dir, name) }

func (s *Store) load(warn func(string)) (*Saved, error) {
	damaged := ""
	for _, name := range []string{currentName, previousName} {
		file, err := os.ReadFile(s.path(name))
		if errors.Is(err, fs.ErrNotExist) {
			continue
		} else if err != nil {
			return nil, fmt.Errorf("cannot read the checkpoint: %w", err)
		}
		state, err := decode(file, s.formula)
		switch {
		case errors.Is(err, errDamaged):
			s.damaged, damaged = s.damaged || name == currentName, cmp.Or(damaged, s.path(name))
		case err != nil:
			return nil, fmt.Errorf("%s: cannot resume from this checkpoint: %w", s.path(name), err)
		default:
			if damaged != "" {
				warn(damaged + " is damaged; resuming from the previous checkpoint")
			}
			return state, nil
		}
	}
	if damaged != "" {
		warn(damaged + " is damaged, and there is no sound checkpoint before it; starting afresh")
	}
	return nil, nil
}

// Save writes a checkpoint, and keeps the one before. After an error the earlier ones stand.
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
		_ = os.Remove(s.path(partialName)) // It only takes room.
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

func writeSynced(path string, content []byte) error {
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	_, err = file.Write(content)
	return cmp.Or(err, file.Sync(), file.Close())
}

// Close unlocks the directory.
func (s *Store) Close() {
	if s.journal != nil {
		s.journal.file.Close()
	}
	_ = s.lock.Close()
}
