package cores

import (
	"testing"
	"testing/fstest"
)

func TestQuotaIsOneCore(t *testing.T) {
	v2 := func(limits string) fstest.MapFS { return fstest.MapFS{"cpu.max": {Data: []byte(limits)}} }
	v1 := func(quota string) fstest.MapFS {
		return fstest.MapFS{"cpu/cpu.cfs_quota_us": {Data: []byte(quota)}, "cpu/cpu.cfs_period_us": {Data: []byte("100000\n")}}
	}
	for name, test := range map[string]struct {
		cgroup fstest.MapFS
		want   bool
	}{
		"no cgroup":    {fstest.MapFS{}, false},
		"unlimited":    {v2("max 100000\n"), false},
		"half a core":  {v2("50000 100000\n"), true},
		"one core":     {v2("100000 100000\n"), true},
		"more":         {v2("150000 100000\n"), false},
		"v1 one core":  {v1("100000\n"), true},
		"v1 unlimited": {v1("-1\n"), false},
	} {
		if got := quotaIsOneCore(test.cgroup); got != test.want {
			t.Errorf("%s: got %v", name, got)
		}
	}
}
