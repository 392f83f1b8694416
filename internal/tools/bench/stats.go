package bench

import (
	"encoding/json"
	"os"
	"time"
)

// stats is the part of Magpie's --stats that a benchmark uses.
type stats struct {
	SimulatedSeconds *float64 `json:"simulated_seconds"`
	MasterBytes      int64    `json:"master_bytes"`
	Workers          []struct {
		WaitSeconds float64 `json:"wait_seconds"`
		BytesSent   int64   `json:"bytes_sent"`
	} `json:"workers"`
}

func readStats(path string) (s stats, ok bool) {
	// A configuration may send its statistics to a pipe, where reading would block.
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return s, false
	}
	data, err := os.ReadFile(path)
	ok = err == nil && json.Unmarshal(data, &s) == nil
	return s, ok
}

// takeStats adds the figures in the file, which only a simulated run cannot do without.
func (r *Run) takeStats(path string, simulated bool, limit time.Duration) {
	s, ok := readStats(path)
	if ok {
		r.Traffic = &Traffic{MasterBytes: s.MasterBytes}
		for _, w := range s.Workers {
			r.Traffic.Wait += duration(w.WaitSeconds)
			r.Traffic.Bytes += w.BytesSent
		}
	}
	if !simulated {
		return
	}
	if s.SimulatedSeconds == nil {
		r.Status, r.Answer, r.Detail = Crashed, Unknown, "it left no simulated time in its --stats"
	} else if r.Time = duration(*s.SimulatedSeconds); r.Time >= limit {
		r.Status, r.Answer = TimedOut, Unknown
	}
}

func duration(seconds float64) time.Duration { return time.Duration(seconds * float64(time.Second)) }
