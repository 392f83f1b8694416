package bench

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"runtime"
	"strings"

	"github.com/gofrs/flock"
)

// Journal is a file of finished runs: a header, and then a line of JSON for each.
type Journal struct {
	file    *os.File
	lock    *flock.Flock
	entries map[digest]entry
}

// entry is one line of the journal. It holds a Run as it is. A new field of that type must be nil
// in earlier lines, and any other change needs a new version in the header.
type entry struct {
	Key     digest
	Program digest
	Run     Run
}

const journalHeader = `{"magpie_bench_journal":1}` + "\n"

// OpenJournal reads the journal at path, or starts one. It leaves any other file as it is.
// A journal that is open cannot be opened again, by this process or another.
func OpenJournal(path string) (*Journal, error) {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return nil, fmt.Errorf("%s: a journal must be a regular file", path)
	}
	file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE|os.O_APPEND, 0o666)
	if err != nil {
		return nil, fmt.Errorf("cannot open the journal: %w", err)
	}
	j := &Journal{file, flock.New(lockPath(path)), map[digest]entry{}}
	// The lock is taken before the file is read and truncated. Otherwise we could cut off a
	// line that another run is still writing.
	// An error means that the file system has no locks, which is no reason to refuse the journal.
	locked, err := j.lock.TryLock()
	if err == nil && !locked {
		return nil, errors.Join(fmt.Errorf("%s: the journal is in use by another run; wait for that, or name another", path), j.Close())
	}
	whole, err := j.read()
	if err == nil {
		err = os.Truncate(path, whole) // This drops a last line that a killed run has left unfinished.
	}
	if err == nil && whole == 0 {
		_, err = file.WriteString(journalHeader)
	}
	if err != nil {
		return nil, errors.Join(err, j.Close())
	}
	return j, nil
}

// lockPath is the journal itself, so that the lock holds under all its names and leaves no
// file behind. On Windows such a lock would keep out our own reads and writes.
func lockPath(journal string) string {
	if runtime.GOOS == "windows" {
		return journal + ".lock"
	}
	return journal
}

// read loads the entries, and returns the length of the whole lines.
func (j *Journal) read() (whole int64, err error) {
	in := bufio.NewReader(j.file)
	start, err := in.Peek(len(journalHeader))
	if err != nil && !errors.Is(err, io.EOF) {
		return 0, err
	}
	if len(start) > 0 && string(start) != journalHeader {
		return 0, fmt.Errorf("%s: this is not a journal of magpie bench; name a new file", j.file.Name())
	}
	for number := 1; ; number++ {
		line, err := in.ReadString('\n')
		if errors.Is(err, io.EOF) {
			return whole, nil
		} else if err != nil {
			return 0, err
		}
		whole += int64(len(line))
		if number == 1 || strings.TrimSpace(line) == "" {
			continue
		}
		var e entry
		err = json.Unmarshal([]byte(line), &e)
		if err != nil || e.Key == "" || e.Run.Status > Wrong || e.Run.Answer > Unsat {
			return 0, fmt.Errorf("%s:%d: the journal is damaged; delete this line, and its run is made again", j.file.Name(), number)
		}
		j.entries[e.Key] = e
	}
}

func (j *Journal) add(e entry) error {
	if err := errors.Join(json.NewEncoder(j.file).Encode(e), j.file.Sync()); err != nil {
		return fmt.Errorf("cannot write the journal: %w", err)
	}
	j.entries[e.Key] = e
	return nil
}

// Close closes the file, and lets other runs use it. Every run is on disk already.
func (j *Journal) Close() error { return errors.Join(j.file.Close(), j.lock.Close()) }
