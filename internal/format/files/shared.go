package files

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
)

// Fence says whether a run still has the right to its outputs, which another run may take over.
type Fence interface {
	// Confirm returns an error if a later run has begun.
	Confirm() error
	// Contested reports whether an earlier run may still have the outputs open.
	Contested() bool
}

// Sharing opens outputs that other runs may have been given too. The zero value is for a run that has its outputs to itself.
//
// A run that is frozen may thaw at any point, and go on with a file that it has open or a rename that it
// was about to make. So each run confirms its right after it has opened a file, and the one that takes over
// replaces that file by a draft of its own, once it has removed the drafts of the others.
type Sharing struct {
	Fence Fence
	// Replace asks for a draft even if nothing is contested, so that nobody who reads the file sees it half written.
	Replace bool
}

var errIrreplaceable = errors.New("after a take-over it must be replaced, so name a file in a directory that can be written to, " +
	"or remove checkpoint.fenced if the earlier run has surely ended")

// Open opens the file that the output's path has now, for writing only, and keeps its content.
func (s Sharing) Open(o Output) (*os.File, error) {
	if err := s.confirm(); err != nil {
		return nil, err
	}
	file, err := os.OpenFile(o.Path, os.O_WRONLY|os.O_CREATE, 0o666)
	if err != nil {
		return nil, WriteError(o.Content, o.Path, err)
	}
	if err := s.confirm(); err != nil {
		file.Close()
		return nil, err
	}
	return file, nil
}

func (s Sharing) confirm() error {
	if s.Fence == nil {
		return nil
	}
	return s.Fence.Confirm()
}

// Write gives the output the content that render writes.
func (s Sharing) Write(o Output, render func(*os.File) error) error {
	draft, err := s.Create(o)
	if err != nil {
		return err
	}
	defer draft.Discard()
	if err = cmp.Or(render(draft.File), draft.Close()); err == nil {
		err = draft.Publish()
	}
	if err != nil {
		return WriteError(o.Content, o.Path, err)
	}
	return nil
}

// Create returns an empty file for the output. One that cannot be replaced is written where it is, since
// an earlier run has it open only for a moment.
func (s Sharing) Create(o Output) (*Draft, error) {
	if draft, err := s.Replacement(o); draft != nil || err != nil && !errors.Is(err, errIrreplaceable) {
		return draft, err
	}
	file, err := s.Open(o)
	if err != nil {
		return nil, err
	}
	if err := Empty(file); err != nil {
		file.Close()
		return nil, WriteError(o.Content, o.Path, err)
	}
	return &Draft{File: file}, nil
}

// Empty drops the content of a file, unless that is a pipe or a device.
func Empty(file *os.File) error {
	// An empty file is not truncated, because on ext4 that would make closing it wait for the disk.
	info, err := file.Stat()
	if err == nil && info.Mode().IsRegular() && info.Size() > 0 {
		return file.Truncate(0)
	}
	return nil
}

// Replacement returns a new file that is to take the output's place, or nil if the output is to be written where it is.
func (s Sharing) Replacement(o Output) (*Draft, error) {
	// Windows renames no open file. For the same reason, no run there takes over from one that is alive.
	if s.Fence == nil || !s.Replace && !s.Fence.Contested() || runtime.GOOS == "windows" {
		return nil, nil
	}
	target, replaceable := finalTarget(o.Path)
	if !replaceable {
		return nil, nil
	}
	file, err := createBeside(target)
	if err != nil && !s.Fence.Contested() {
		return nil, nil
	} else if err != nil {
		return nil, fmt.Errorf("%w; %w", WriteError(o.Content, o.Path, err), errIrreplaceable)
	}
	draft := &Draft{File: file, target: target}
	if info, err := os.Stat(target); err == nil {
		_ = file.Chmod(info.Mode()) // Some file systems have no modes.
	}
	if err := s.removeOtherDrafts(draft); err != nil {
		draft.Close()
		draft.Discard()
		return nil, err
	}
	return draft, nil
}

// removeOtherDrafts lists before it confirms, so that it never removes a later run's draft.
func (s Sharing) removeOtherDrafts(own *Draft) error {
	dir := filepath.Dir(own.target)
	entries, listErr := os.ReadDir(dir)
	if err := cmp.Or(s.confirm(), listErr); err != nil {
		return err
	}
	for _, entry := range entries {
		if name := entry.Name(); strings.HasPrefix(name, draftPrefix(own.target)) && name != filepath.Base(own.Name()) {
			if err := os.Remove(filepath.Join(dir, name)); err != nil && !errors.Is(err, fs.ErrNotExist) {
				return err
			}
		}
	}
	return nil
}
