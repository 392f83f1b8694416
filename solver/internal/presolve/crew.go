package presolve

import (
	"slices"
	"sync"

	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/solver/internal/store"
)

// The cores wait for each other at the end of a slice, so slices with tasks are longer by this factor.
const sharedSlices = 2

// task is a step that may run on another core than the script. It is a coroutine like an engine,
// and changes nothing but its own data.
type task struct {
	meter *store.Meter
	// afterSlice, if set, is called while nothing else runs.
	afterSlice func()
	// free, if set, is called once, when the task is done or is given up.
	free func()
	// returned is the task's own. The script may run at the same time, so it looks only at done,
	// which changes between slices.
	returned, done bool
}

// crew runs the simplifier's tasks. Each gets whole slices of ticks, so the results do not
// depend on how fast the cores are.
type crew struct {
	tasks   []*task // those that are not done, the oldest first
	awaited *task   // the script can do nothing until this is done
}

// start queues a task whose work charges its meter.
func (c *crew) start(t *task, work func()) {
	t.meter.Slices.Start(func() {
		work()
		t.returned = true
		t.meter.Slices.Suspend()
	})
	c.tasks = append(c.tasks, t)
}

// await suspends the script, whose meter it takes, until a task is done.
func (c *crew) await(script *store.Meter, t *task) {
	for c.awaited = t; !t.done; {
		script.Slices.Suspend()
	}
	c.awaited = nil
}

func (c *crew) scriptCanRun() bool { return c.awaited == nil || c.awaited.done }

func (c *crew) wantsCores() bool { return len(c.tasks) > 1 || len(c.tasks) == 1 && c.scriptCanRun() }

// runSlice gives the script a slice unless it waits, and the oldest tasks one each, as far as
// the cores go. It returns the most ticks that a task has spent.
func (c *crew) runSlice(limit engine.Limit, cores int, script func(engine.Limit)) (longest ticks) {
	var slice []func()
	if c.scriptCanRun() {
		slice = append(slice, func() { script(limit) })
	}
	running := slices.Clone(c.tasks[:min(len(c.tasks), cores-len(slice))])
	if len(running) > 0 {
		limit.Ticks = max(limit.Ticks, limit.Ticks*sharedSlices)
	}
	spent := make([]ticks, len(running))
	for i, t := range running {
		slice = append(slice, func() {
			before := t.meter.Stats.Ticks
			t.meter.Slices.Run(&t.meter.Stats, engine.Limit{Ticks: limit.Ticks})
			spent[i] = t.meter.Stats.Ticks - before
		})
	}
	inParallel(slice)
	for i, t := range running {
		longest = max(longest, spent[i])
		if t.afterSlice != nil {
			t.afterSlice()
		}
		if t.returned {
			t.done = true
			c.tasks = slices.DeleteFunc(c.tasks, func(other *task) bool { return other == t })
			t.close()
		}
	}
	return longest
}

func (t *task) close() {
	if t.free != nil {
		defer t.free()
	}
	t.meter.Slices.Close()
}

func (c *crew) close() {
	for _, t := range c.tasks {
		defer t.close()
	}
	c.tasks = nil
}

// inParallel returns when all calls have. It passes on the first panic among them.
func inParallel(calls []func()) {
	if len(calls) == 1 {
		calls[0]()
		return
	}
	failures := make([]any, len(calls))
	guarded := func(i int) {
		defer func() { failures[i] = recover() }()
		calls[i]()
	}
	var others sync.WaitGroup
	for i := 1; i < len(calls); i++ {
		others.Go(func() { guarded(i) })
	}
	guarded(0)
	others.Wait()
	for _, reason := range failures {
		if reason != nil {
			panic(reason)
		}
	}
}
