package checkpoint

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"time"
)

// beat is what the holder of a lease says of itself. It has no time, since the clocks of hosts differ.
type beat struct {
	Host    string `json:"host"`
	Process int    `json:"process"`
	// Locks is equal for two runs only if each surely sees the other's file locks.
	Locks string `json:"locks"`
	Count uint64 `json:"count"`
}

func newBeat(dir string) beat {
	host, _ := os.Hostname() // It is only for messages, unless the system has no better name.
	locks := host + " " + deviceOf(dir)
	if isLocal(dir) {
		locks = "local" // One kernel has it at a time, so this holds across a reboot, or a move of the disk.
	} else if boot, err := os.ReadFile("/proc/sys/kernel/random/boot_id"); err == nil {
		locks = strings.TrimSpace(string(boot)) + " " + deviceOf(dir)
	}
	return beat{Host: host, Process: os.Getpid(), Locks: locks}
}

// write overwrites in place, which needs no room on the disk. The text never gets shorter.
// The file is opened anew each time, because NFS shows a change to others when it is closed.
func (b beat) write(path string) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_CREATE, 0o666)
	if err != nil {
		return err
	}
	return cmp.Or(json.NewEncoder(file).Encode(b), file.Close())
}

// watcher judges the holder of a lease by whether its beat changes.
type watcher struct {
	timing  timing
	standby bool

	term, text string // as last seen
	seenAt     time.Time
	silence    time.Duration
}

// observe reports whether the same term has beaten since the last look.
func (w *watcher) observe(term, text string, now time.Time) (beating bool) {
	beating = term == w.term && text != w.text
	if term != w.term || beating {
		w.silence = 0
	} else {
		// A long gap means that this process was frozen, or the file system stalled. The holder is not to blame for that.
		w.silence += min(now.Sub(w.seenAt), 2*w.timing.poll)
	}
	w.term, w.text, w.seenAt = term, text, now
	return beating
}

// vacate looks once at the directory in which l is to begin, and ends the term there if its time has come.
// Otherwise it returns the holder, or "" if it is too early to say whether there is one.
func (w *watcher) vacate(l *Lease) (holder string, vacant bool, err error) {
	terms, err := os.ReadDir(l.path(leaseName))
	if isGone(err) || err == nil && len(terms) == 0 {
		return "", true, nil
	} else if err != nil {
		return "", false, err
	}
	term := terms[0].Name()
	private := filepath.Join(l.path(leaseName), term)
	text, err := os.ReadFile(filepath.Join(private, beatName))
	if errors.Is(err, fs.ErrPermission) { // Any other failure counts as silence.
		return "", false, err
	}
	beating := w.observe(term, string(text), time.Now())

	var theirs beat
	state := lockUnknown
	if json.Unmarshal(text, &theirs) == nil {
		state = probeLock(filepath.Join(private, aliveName))
		holder = fmt.Sprintf("process %d on %s", theirs.Process, theirs.Host)
	}
	switch {
	case state == lockFree && theirs.Locks == newBeat(l.dir).Locks: // It is dead.
		err = l.end(term)
	case state == lockHeld && (!w.standby || w.silence < w.timing.patiently), beating:
		return holder, false, nil
	case state != lockHeld && w.silence < w.timing.briefly:
		// Some file systems keep each host's locks to itself, so a free one is no proof of death.
		return "", false, nil
	default:
		err = l.fence(term)
	}
	return "", err == nil, err
}

// fence ends the term of a run that may be alive. The mark comes first, so that whoever gets the lease next finds it.
func (l *Lease) fence(term string) error {
	l.timing.step()
	mark, err := os.OpenFile(l.path(fencedPrefix+term), os.O_RDONLY|os.O_CREATE, 0o666)
	if err != nil {
		return err
	}
	mark.Close()
	return l.end(term)
}
