// Package checkpoint keeps a run's progress in a directory, so that a crash at any
// moment loses at most the save that was under way. A [Lease] says which run may work there.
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
	"strings"

	"github.com/magpie-sat/magpie/internal/cnf/digest"
)

const (
	currentName  = "checkpoint"
	previousName = "checkpoint.previous"
	partialName  = "checkpoint.partial"
	damagedName  = "checkpoint.damaged"
	journalName  = "checkpoint.proof"
	// probeName is a file that releases without leases make and remove at their start.
	probeName = "checkpoint.probe"
	// asideName is the latest checkpoint on its way to being the previous one.
	asideName = "checkpoint.aside"
)

// Store is a checkpoint directory whose lease this process holds.
type Store struct {
	dir     string
	formula digest.Fingerprint
	lease   *Lease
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

// Open returns the latest intact checkpoint in the lease's directory, or nil if there is none. It does not change any checkpoint.
func Open(ctx context.Context, lease *Lease, request Request) (*Store, *Saved, error) {
	s := &Store{dir: lease.dir, formula: request.Formula, lease: lease}
	if err := s.checkReplaceable(); err != nil {
		return nil, nil, err
	}
	state, err := s.load(ctx, request)
	if err != nil {
		return nil, nil, err
	}
	return s, state, nil
}

// checkReplaceable keeps a run from working for days and then finding that it cannot save.
// The lease has shown that new files can be made.
func (s *Store) checkReplaceable() error {
	for _, name := range []string{currentName, previousName, partialName} {
		if protectedFromUs(s.dir, s.path(name)) {
			return fmt.Errorf("%s: this is another user's file in a sticky directory, so no save could replace it; copy the directory", s.path(name))
		}
	}
	return nil
}

func unusable(err error) error {
	if errors.Is(err, fs.ErrPermission) {
		return fmt.Errorf("cannot use the checkpoint directory: %w; it and all that is in it must be writable, or else copy it", err)
	}
	return fmt.Errorf("cannot use the checkpoint directory: %w", err)
}

// Owns reports whether a store in dir would use the file at path.
func Owns(dir, path string) bool {
	own, err := os.Stat(dir)
	other, otherErr := os.Stat(filepath.Dir(path))
	name := filepath.Base(path)
	isPrefix := func(prefix string) bool { return strings.HasPrefix(name, prefix) }
	return err == nil && otherErr == nil && os.SameFile(own, other) &&
		(slices.Contains([]string{currentName, previousName, partialName, asideName, damagedName, journalName, probeName, lockName, leaseName, fencedName}, name) ||
			slices.ContainsFunc([]string{newPrefix, endedPrefix, fencedPrefix, lockerPrefix}, isPrefix))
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
	if err := s.save(state); err != nil {
		return s.lease.Explain(err)
	}
	return nil
}

func (s *Store) save(state Saved) error {
	if s.journal != nil {
		if err := s.journal.sync(); err != nil {
			return err
		}
	}
	file, err := encode(s.formula, state)
	if err != nil {
		return err
	}
	partial := s.lease.privatePath(partialName)
	// A release without leases may have left its partial file, whose room we take over.
	_ = s.lease.rename(s.path(partialName), partial)
	s.lease.timing.step()
	err = writeSynced(partial, file)
	if err == nil {
		err = s.setAside()
	}
	if err == nil {
		err = s.lease.rename(partial, s.path(currentName))
	}
	if err != nil {
		_ = os.Remove(partial) // A partial file is useless, and the disk may be full.
		if failed, ok := errors.AsType[*fs.PathError](err); ok && failed.Path == partial {
			failed.Path = s.path(partialName) // The term's directory is gone by the time that anyone looks.
		}
		return err
	}
	s.damaged = false
	if dir, err := os.Open(s.dir); err == nil {
		_ = dir.Sync() // Some systems cannot sync a directory.
		dir.Close()
	}
	return nil
}

// setAside gives the current checkpoint the previous one's name too. A rename from the one to the other
// would not pass through the term's directory, so a fenced run could still make it.
func (s *Store) setAside() error {
	aside, name := s.lease.privatePath(asideName), previousName
	if s.damaged {
		name = damagedName
	}
	defer os.Remove(aside) // A rename leaves it if both names are of one file, as after a crash.
	s.lease.timing.step()
	err := os.Link(s.path(currentName), aside)
	if err != nil {
		// Some file systems have no links, and Linux makes none to another user's file.
		_ = os.Remove(aside)
		var content []byte
		if content, err = os.ReadFile(s.path(currentName)); errors.Is(err, fs.ErrNotExist) {
			return nil
		} else if err == nil {
			err = writeSynced(aside, [][]byte{content})
		}
	}
	if err != nil {
		return err
	}
	return s.lease.rename(aside, s.path(name))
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

// Close must come before the lease is released.
func (s *Store) Close() {
	if s.journal != nil {
		s.journal.file.Close()
	}
}
