package main

import (
	"encoding/json"
	"os"
	"time"

	"github.com/magpie-sat/magpie"
	"github.com/magpie-sat/magpie/internal/format/files"
)

// runStats is the file of --stats. Scripts rely on its keys, so those that a
// run leaves at zero are there too.
type runStats struct {
	Result            string        `json:"result"`
	Strategy          string        `json:"strategy"`
	Seconds           float64       `json:"seconds"`
	SearchSeconds     float64       `json:"search_seconds"`
	Resumed           bool          `json:"resumed"`
	TerminationRounds int64         `json:"termination_rounds"`
	Reissued          int64         `json:"reissued_cubes"`
	MasterBytes       int64         `json:"master_bytes"`
	Seed              uint64        `json:"seed"`
	Version           string        `json:"version"`
	SimulatedSeconds  *float64      `json:"simulated_seconds,omitempty"`
	Models            *int64        `json:"models,omitempty"`
	AllModels         *bool         `json:"all_models,omitempty"`
	Workers           []workerStats `json:"workers"`
}

type workerStats struct {
	Host                 string  `json:"host"`
	Engine               string  `json:"engine"`
	Conflicts            int64   `json:"conflicts"`
	Decisions            int64   `json:"decisions"`
	Propagations         int64   `json:"propagations"`
	Restarts             int64   `json:"restarts"`
	Imported             int64   `json:"imported"`
	Exported             int64   `json:"exported"`
	Steals               int64   `json:"steals"`
	RestartsAfterFailure int64   `json:"restarts_after_failure"`
	WaitSeconds          float64 `json:"wait_seconds"`
	BytesSent            int64   `json:"bytes_sent"`
	Ticks                int64   `json:"ticks"`
	LoadTicks            int64   `json:"load_ticks"`
	SimplifyTicks        int64   `json:"simplify_ticks"`
	ImportTicks          int64   `json:"import_ticks"`
}

func (r *solveRun) writeStats(result magpie.Result, elapsed time.Duration) error {
	options := r.options
	stats := runStats{
		Result: map[magpie.Answer]string{
			magpie.Satisfiable: "SAT", magpie.Unsatisfiable: "UNSAT", magpie.Unknown: "UNKNOWN",
		}[result.Answer],
		Strategy:          string(options.Strategy),
		Resumed:           result.Resumed,
		TerminationRounds: result.TerminationRounds,
		Reissued:          result.Reissued,
		MasterBytes:       result.MasterBytes,
		Seconds:           elapsed.Seconds(),
		SearchSeconds:     result.Searched.Seconds(),
		Seed:              options.Seed,
		Version:           buildVersion(),
		Workers:           []workerStats{},
	}
	if options.Simulate {
		stats.SimulatedSeconds = new(result.Elapsed.Seconds())
	}
	if r.flags.listing.wanted() {
		stats.Models, stats.AllModels = new(r.listing.count.Load()), new(r.listing.complete.Load())
	}
	for _, w := range result.Workers {
		stats.Workers = append(stats.Workers, workerStats{
			Host:                 w.Host,
			Engine:               string(w.Engine),
			Steals:               w.Steals,
			Conflicts:            w.Conflicts,
			Decisions:            w.Decisions,
			Propagations:         w.Propagations,
			Restarts:             w.Restarts,
			Imported:             w.Imported,
			Exported:             w.Exported,
			RestartsAfterFailure: w.Failures,
			WaitSeconds:          w.Waited.Seconds(),
			BytesSent:            w.BytesSent,
			Ticks:                w.Ticks,
			LoadTicks:            w.LoadTicks,
			SimplifyTicks:        w.SimplifyTicks,
			ImportTicks:          w.ImportTicks,
		})
	}
	text, err := json.MarshalIndent(stats, "", "  ")
	if err != nil {
		return files.WriteError("statistics", r.flags.report.stats, err)
	}
	return r.sharing().Write(files.Output{Content: "statistics", Path: r.flags.report.stats}, func(file *os.File) error {
		_, err := file.Write(append(text, '\n'))
		return err
	})
}
