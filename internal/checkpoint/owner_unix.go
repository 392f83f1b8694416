//go:build unix

package checkpoint

import (
	"fmt"
	"io/fs"
	"os"
	"syscall"
)

// protectedFromUs reports whether a file lies in a sticky directory, such as /tmp, where
// only its owner, the directory's owner and root may replace it.
func protectedFromUs(dir, path string) bool {
	parent, parentErr := os.Stat(dir)
	file, fileErr := os.Lstat(path)
	if parentErr != nil || fileErr != nil || parent.Mode()&fs.ModeSticky == 0 || os.Geteuid() == 0 {
		return false
	}
	return !ours(parent) && !ours(file)
}

func ours(info fs.FileInfo) bool {
	stat, known := info.Sys().(*syscall.Stat_t)
	return !known || int(stat.Uid) == os.Geteuid()
}

// shareLike gives a new directory the owners and the mode of its parent, as far as we may. Whoever
// can write to the checkpoint directory must be able to end a term there.
func shareLike(parent, dir string) {
	info, err := os.Stat(parent)
	if err != nil {
		return
	}
	// The directory is changed by its descriptor, since another user could put a link in its place.
	file, err := os.OpenFile(dir, os.O_RDONLY|syscall.O_DIRECTORY|syscall.O_NOFOLLOW, 0)
	if err != nil {
		return
	}
	defer file.Close()
	if stat, known := info.Sys().(*syscall.Stat_t); known && file.Chown(int(stat.Uid), int(stat.Gid)) != nil {
		_ = file.Chown(-1, int(stat.Gid))
	}
	_ = file.Chmod(info.Mode() | 0o700)
}

// deviceOf tells apart two mounts that may not share their locks.
func deviceOf(dir string) string {
	var stat syscall.Stat_t
	_ = syscall.Stat(dir, &stat) // A directory that cannot be seen fails at the next step.
	return fmt.Sprint(stat.Dev)
}
