//go:build unix

package checkpoint

import (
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
