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
	if err == nil {
		err = json.Unmarshal(data, &s)
	}
	return s, err == nil
}

// takeStats adds the figures from the file that Magpie wrote for --stats. A missing file is an
// error only for a simulated run, whose time is found nowhere else.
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
		return
	}
	r.Time = duration(*s.SimulatedSeconds)
	if r.Time >= limit {
		r.Status, r.Answer = TimedOut, Unknown
	}
}

func duration(seconds float64) time.Duration { return time.Duration(seconds * float64(time.Second)) }
