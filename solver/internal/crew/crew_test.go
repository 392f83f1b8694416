package crew

import (
	"testing"
	"time"

	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/solver/internal/store"
)

// A task's steps reach the proof after its slice, so the script must not build on it before that.
func TestTheScriptGoesOnOnlyAfterTheSliceInWhichATaskEnds(t *testing.T) {
	c := New(2)
	defer c.Close()
	passedOn, wentOn, ending := false, false, make(chan struct{})
	awaited := &Task{Meter: &store.Meter{}, AfterSlice: func() { passedOn = true }}
	c.Start(awaited, func() { close(ending) })

	var script store.Meter
	defer script.Slices.Close()
	script.Slices.Start(func() {
		<-ending
		time.Sleep(10 * time.Millisecond) // The task can then return, though the test holds without that.
		c.Await(&script, awaited)
		if wentOn = true; !passedOn {
			t.Error("the script went on within the task's slice")
		}
		script.Slices.Suspend()
	})
	for !wentOn {
		c.RunSlice(engine.Limit{Ticks: 100}, 2, func(limit engine.Limit) { script.Slices.Run(&script.Stats, limit) })
	}
}
