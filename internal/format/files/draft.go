package files

import (
	"cmp"
	"crypto/rand"
	"errors"
	"os"
	"path/filepath"
	"strings"
	"syscall"
)

// Draft is an output that is being written. It may not have its name until Publish.
type Draft struct {
	*os.File
	target string // empty once it has its name
}

// Publish gives the draft its name. It fails if a later run has begun its own.
func (d *Draft) Publish() error {
	if d.target == "" {
		return nil
	}
	err := os.Rename(d.Name(), d.target)
	if err == nil {
		d.target = ""
	}
	return err
}

// Discard removes the draft, unless it is published.
func (d *Draft) Discard() {
	if d.target != "" {
		_ = os.Remove(d.Name()) // If it stays, the next run removes it.
	}
}

func draftPrefix(target string) string { return "." + filepath.Base(target) + ".magpie-" }

func createBeside(target string) (*os.File, error) {
	path := filepath.Join(filepath.Dir(target), draftPrefix(target)+rand.Text()[:12])
	// No rename replaces a file that is mounted by itself, as containers have them. A link finds that out beforehand.
	if err := os.Link(target, path+"-link"); errors.Is(err, syscall.EXDEV) {
		return nil, syscall.EBUSY
	}
	_ = os.Remove(path + "-link")
	return os.OpenFile(path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
}

// finalTarget follows links, even to a file that is yet to be made. Pipes, devices and the names of open descriptors cannot be replaced.
func finalTarget(path string) (target string, replaceable bool) {
	const mostLinks = 40
	for range mostLinks {
		parent, name := filepath.Split(path)
		dir, err := filepath.EvalSymlinks(cmp.Or(parent, "."))
		if err != nil || dir == "/dev/fd" || strings.HasPrefix(dir, "/proc/") {
			break
		}
		path = filepath.Join(dir, name)
		link, err := os.Readlink(path)
		if err != nil {
			info, err := os.Stat(path)
			return path, err != nil || info.Mode().IsRegular()
		}
		if path = link; !filepath.IsAbs(link) {
			path = dir + string(filepath.Separator) + link
		}
	}
	return "", false
}
