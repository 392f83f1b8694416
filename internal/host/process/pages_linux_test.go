package process

import (
	"slices"
	"testing"
)

func TestOnlyUnchangedPagesOfTheProgramAreDropped(t *testing.T) {
	const smaps = `00400000-01045000 r-xp 00000000 fe:00 12 /opt/my tools/magpie
Anonymous:             0 kB
Swap:                  0 kB
01045000-01d91000 r--p 00c45000 fe:00 12 /opt/my tools/magpie
Anonymous:             4 kB
Swap:                  0 kB
01d91000-01d92000 r--p 01991000 fe:00 12 /opt/my tools/magpie
Anonymous:             0 kB
Swap:                  4 kB
01d92000-01f4f000 rw-p 01992000 fe:00 12 /opt/my tools/magpie
Anonymous:             0 kB
Swap:                  0 kB
7f0000000000-7f0000001000 r--p 00000000 fe:00 13 /usr/lib/libc.so
Anonymous:             0 kB
Swap:                  0 kB
VmFlags: rd mr
`
	if got := untouchedRanges(smaps, "/opt/my tools/magpie"); !slices.Equal(got, []addressRange{{0x400000, 0x1045000}}) {
		t.Errorf("got %x", got)
	}
}

func TestTheProgramHasPagesToDropAndRunsOnWithoutThem(t *testing.T) {
	dropStartUpPages()
	if ranges := programRanges(); len(ranges) == 0 {
		t.Error("no mapping of the program was found")
	}
}
