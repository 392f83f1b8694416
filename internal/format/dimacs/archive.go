package dimacs

import (
	"bytes"
	"fmt"
)

// archives are the container formats that we recognise but do not unpack, so that an error can name
// them.
var archives = []struct {
	name   string
	offset int
	magic  string
}{
	{"a zip", 0, "PK\x03\x04"},
	{"a zip", 0, "PK\x05\x06"},
	{"a tar", 257, "ustar\x00"},
	{"a tar", 257, "ustar  \x00"},
	{"a 7z", 0, "7z\xbc\xaf\x27\x1c"},
	{"a rar", 0, "Rar!\x1a\x07"},
	{"an lz4", 0, "\x04\x22\x4d\x18"},
	{"an lzip", 0, "LZIP"},
	{"an lzop", 0, "\x89LZO"},
	{"a compress (.Z)", 0, "\x1f\x9d"},
}

func refuseArchive(start []byte) error {
	for _, a := range archives {
		if len(start) > a.offset && bytes.HasPrefix(start[a.offset:], []byte(a.magic)) {
			return fmt.Errorf("this is %s archive; unpack the formula first (gzip, bzip2, xz, lzma and zstd are read as they are)", a.name)
		}
	}
	return nil
}
