package run

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/sirupsen/logrus"

	"github.com/magpie-sat/magpie/internal/checkpoint"
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/messages"
)

// checkpoints is a run's use of its checkpoint directory. The zero value is that of a run
// without one, which resumes from nothing and saves nothing.
type checkpoints struct {
	store    *checkpoint.Store
	log      *logrus.Logger
	requests *SaveRequests // may be nil
	// saved starts as what the run resumes from. Its Reduction and Reasoning then follow the
	// formula that the workers solve, and go into every checkpoint of this run.
	saved checkpoint.Saved

	savedAt     time.Time // of the latest save that has succeeded
	saveFailure error     // of the latest save
}

func (c *checkpoints) enabled() bool { return c.store != nil }

func (c *checkpoints) resumed() bool { return c.saved.Checkpoint != nil }

// finished reports whether the run resumes from a checkpoint that already holds the answer.
func (c *checkpoints) finished() bool { return c.resumed() && hasAnswer(c.saved.Checkpoint) }

// hasAnswer reports whether a checkpoint holds a model, or the refutation of the empty cube.
func hasAnswer(state *messages.Checkpoint) bool {
	isRoot := func(cube messages.Cube) bool { return len(cube.Literals) == 0 }
	return state.Model != nil || slices.ContainsFunc(state.Refuted, isRoot)
}

// includeReduction makes every checkpoint hold the reduction, which may be nil. It is encoded
// once, before the workers start, because they may leave no memory for that later.
func (c *checkpoints) includeReduction(reduction *cnf.Reduction) {
	if reduction != nil && len(c.saved.Reduction) == 0 {
		var encoded bytes.Buffer
		_ = reduction.Encode(context.Background(), &encoded) // Writing to a buffer cannot fail.
		c.saved.Reduction = bytes.Clone(encoded.Bytes())     // The copy has no spare capacity.
	}
}

// save only warns of a failure, since the search may still find the answer.
func (c *checkpoints) save(state *messages.Checkpoint) {
	c.requests.served()
	c.saveFailure = c.store.Save(checkpoint.Saved{Checkpoint: state, Reduction: c.saved.Reduction, Reasoning: c.saved.Reasoning})
	if errors.Is(c.saveFailure, checkpoint.ErrFenced) {
		return // The run ends with this error.
	}
	if c.saveFailure != nil {
		c.log.Warnf("cannot save a checkpoint, and the earlier ones stand: %v", c.saveFailure)
		return
	}
	c.savedAt = time.Now()
	c.log.WithField("refuted", len(state.Refuted)).Info("saved a checkpoint")
}

// proofFailed records that the proof could not be written, which loses the work since the last save.
func (c *checkpoints) proofFailed() {
	if c.enabled() {
		c.saveFailure = errors.New("a checkpoint needs its part of the proof")
	}
}

// unsaved says which work is lost because the last save has failed. It is nil if none is.
func (c *checkpoints) unsaved() error {
	switch {
	case c.saveFailure == nil:
		return nil
	case c.savedAt.IsZero():
		return fmt.Errorf("the work of this run is not saved: %w", c.saveFailure)
	default:
		return fmt.Errorf("the work since %s is not saved: %w", c.savedAt.Format(time.DateTime), c.saveFailure)
	}
}

// withUnsaved extends the error that has ended a run by a note on the work that is lost.
func (c *checkpoints) withUnsaved(err error) error {
	if lost := c.unsaved(); lost != nil {
		return fmt.Errorf("%w; %w", err, lost)
	}
	return err
}

func (c *checkpoints) close() {
	if c.enabled() {
		c.store.Close()
	}
}
