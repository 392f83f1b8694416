package bench

import (
	"encoding/json"
	"os"
	"time"
)

// stats is the part of Magpie's --stats that a benchmark uses.
type stats struct {
	SimulatedSeconds *float64      `json:"simulated_seconds"`
	MasterBytes      int64         `json:"master_bytes"`
	SearchSeconds    *float64      `json:"search_seconds"`
	Workers          []workerStats `json:"workers"`
}

type workerStats struct {
	WaitSeconds   float64 `json:"wait_seconds"`
	BytesSent     int64   `json:"bytes_sent"`
	Conflicts     int64   `json:"conflicts"`
	Ticks         int64   `json:"ticks"`
	LoadTicks     int64   `json:"load_ticks"`
	SimplifyTicks int64   `json:"simplify_ticks"`
	ImportTicks   int64   `json:"import_ticks"`
}

// work divides each worker's busy time in proportion to its ticks. It returns nil if the
// statistics lack the figures.
func (s stats) work() *Work {
	if s.SearchSeconds == nil || len(s.Workers) == 0 {
		return nil
	}
	work := &Work{Workers: len(s.Workers)}
	for _, w := range s.Workers {
		busy := max(*s.SearchSeconds-w.WaitSeconds, 0)
		if w.Ticks == 0 {
			busy = 0
		}
		timeOf := func(ticks int64) time.Duration { return duration(busy * float64(ticks) / float64(max(w.Ticks, 1))) }
		work.Searching += timeOf(w.Ticks - w.LoadTicks - w.SimplifyTicks - w.ImportTicks)
		work.Simplifying += timeOf(w.SimplifyTicks)
		work.Importing += timeOf(w.ImportTicks)
		work.Waiting += duration(*s.SearchSeconds - busy)
		work.Conflicts += w.Conflicts
	}
	return work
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
		r.Traffic, r.Work = &Traffic{MasterBytes: s.MasterBytes}, s.work()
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
