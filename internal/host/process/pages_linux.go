package process

import (
	"os"
	"strconv"
	"strings"
	"unsafe"

	"golang.org/x/sys/unix"
)

// dropStartUpPages unmaps the program's code and constants. Initialising the libraries has brought nearly
// all of them in, about 20 MB, and a search needs few of them again. Those come back from the page cache.
func dropStartUpPages() {
	for _, r := range programRanges() {
		pages := unsafe.Slice((*byte)(unsafe.Add(nil, r.begin)), r.end-r.begin)
		_ = unix.Madvise(pages, unix.MADV_DONTNEED) // After a failure they only stay.
	}
}

type addressRange struct{ begin, end uint64 }

func programRanges() []addressRange {
	program, err := os.Executable()
	if err != nil {
		return nil
	}
	smaps, err := os.ReadFile("/proc/self/smaps")
	if err != nil {
		return nil
	}
	return untouchedRanges(string(smaps), program)
}

// untouchedRanges returns the read-only mappings of a file that still equal it. A loader or a debugger may have changed others.
func untouchedRanges(smaps, file string) (ranges []addressRange) {
	var present addressRange
	for line := range strings.Lines(smaps) {
		fields := strings.Fields(line)
		if len(fields) < 2 {
			continue
		}
		if from, to, isHeader := strings.Cut(fields[0], "-"); isHeader {
			present = addressRange{}
			begin, beginErr := strconv.ParseUint(from, 16, 64)
			end, endErr := strconv.ParseUint(to, 16, 64)
			if beginErr == nil && endErr == nil && !strings.Contains(fields[1], "w") && strings.HasSuffix(line, " "+file+"\n") {
				present = addressRange{begin, end}
			}
		}
		// The line on swap comes after that on anonymous pages, and a changed page is counted in one of them.
		switch changed := fields[1] != "0"; {
		case changed && (fields[0] == "Anonymous:" || fields[0] == "Swap:"):
			present = addressRange{}
		case fields[0] == "Swap:" && present.end > present.begin:
			ranges = append(ranges, present)
		}
	}
	return ranges
}
