package external

import (
	"fmt"
	"os"
)

// tempFile returns a new file, and a path by which a child can open it. Where
// /proc offers one, the file has no other name, so that it is gone even if this
// process is killed.
func tempFile() (file *os.File, path string, remove func(), err error) {
	if file, err = os.CreateTemp("", "magpie-*.cnf"); err != nil {
		return nil, "", nil, err
	}
	path = fmt.Sprintf("/proc/%d/fd/%d", os.Getpid(), file.Fd())
	own, _ := file.Stat()
	if linked, err := os.Stat(path); err == nil && os.SameFile(own, linked) && os.Remove(file.Name()) == nil {
		return file, path, func() { file.Close() }, nil
	}
	return file, file.Name(), func() {
		file.Close()
		os.Remove(file.Name())
	}, nil
}
