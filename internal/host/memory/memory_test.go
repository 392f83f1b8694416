package memory

import (
	"testing"
	"testing/fstest"
)

func TestParse(t *testing.T) {
	for text, want := range map[string]Size{
		"512": 512 << 20, "512M": 512 << 20, "1.5g": 3 << 29, "8GiB": 8 << 30, "2 GB": 2 << 30, "64k": 64 << 10, "1T": 1 << 40, "100B": 100,
		"": 0, "0": 0, "-1G": 0, "G": 0, "NaN": 0, "1e30": 0, "5X": 0, "much": 0,
	} {
		if got, err := Parse(text); got != want || (err != nil) != (want == 0) {
			t.Errorf("%q: got %d, error %v, want %d", text, got, err, want)
		}
	}
}

func TestTheLeastLimitCounts(t *testing.T) {
	files := fstest.MapFS{}
	for _, step := range []struct {
		name, content string
		want          Size
	}{
		{"proc/self/cgroup", "4:memory:/old\n0::/a/b\n", Unlimited},
		{"proc/meminfo", "MemTotal:  4096 kB\nMemFree: 1 kB\n", 4 << 20},
		{"sys/fs/cgroup/a/b/memory.max", "max\n", 4 << 20},
		{"sys/fs/cgroup/a/memory.max", "3000\n", 3000},
		{"sys/fs/cgroup/a/b/memory.high", "2500\n", 2500},
		{"sys/fs/cgroup/memory/memory.limit_in_bytes", "2000\n", 2000},
	} {
		files[step.name] = &fstest.MapFile{Data: []byte(step.content)}
		if got := allowed(files); got != step.want {
			t.Errorf("with %s: got %d, want %d", step.name, got, step.want)
		}
	}
	if got := defaultLimit(files); got != 1800 {
		t.Errorf("the default limit is %d of 2000", got)
	}
}

func TestTheHeapsReserveIsFoundAfterItsLastMapping(t *testing.T) {
	const maps = "1000-3000 ---p 0\n3000-5000 rw-p 0\n5000-6000 rw-p 0\n6000-9000 ---p 0\na000-b000 rw-p 0\nc000-d000 ---p 0\n"
	if got, none := reservedAfter(maps, 0x4000), reservedAfter(maps, 0xa000); got != 0x3000 || none != 0 {
		t.Errorf("got %#x and %#x", int64(got), int64(none))
	}
}

func TestTablesLeaveTheHeapRoomToGrow(t *testing.T) {
	all := addressRoom{Unlimited, Unlimited}
	for _, test := range []struct {
		free, spare Size
		want        addressRoom
	}{
		{free: 104 << 20, spare: 20 << 20, want: addressRoom{tables: 100 << 20, heap: 72 << 20}},
		{free: 104 << 20, spare: 2 << 20, want: addressRoom{tables: 36 << 20, heap: 54 << 20}},
		{free: 50 << 20, spare: 2 << 20, want: addressRoom{}},
	} {
		if got := all.within(test.free, test.spare, heapArena); got != test.want {
			t.Errorf("%v free and %v spare: got %+v, want %+v", test.free, test.spare, got, test.want)
		}
	}
}
