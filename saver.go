package magpie

import "github.com/magpie-sat/magpie/internal/run"

// Saver asks one run at a time for checkpoints between those of Options.CheckpointEvery.
// Its zero value is ready for use as Options.Saver.
type Saver struct{ requests run.SaveRequests }

// SaveNow has the run save a checkpoint as soon as it can, and go on. It returns at once, and any goroutine
// may call it at any time. Progress.Saved tells when the save is done. A run that is Deterministic or
// under Simulate ignores it, since a save affects the search.
func (s *Saver) SaveNow() {
	if s != nil {
		s.requests.Ask()
	}
}
