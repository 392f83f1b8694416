package main

import (
	"github.com/magpie-sat/magpie"
	"github.com/magpie-sat/magpie/internal/host/process"
)

// saveOnSignal has SIGUSR1 ask for a checkpoint. Without one, the warning that main has set up stays.
func (r *solveRun) saveOnSignal() {
	switch {
	case r.options.Checkpoint == "":
	case r.options.Deterministic || r.options.Simulate:
		process.OnSaveSignal(func() {
			r.log.Warn("SIGUSR1 is ignored, as a save at a time of the clock would change a repeatable search; use --checkpoint-every")
		})
	default:
		r.options.Saver = &magpie.Saver{}
		process.OnSaveSignal(r.options.Saver.SaveNow)
	}
}
