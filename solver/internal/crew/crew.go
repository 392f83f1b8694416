// Package crew runs steps of the simplifier on other cores.
package crew

import (
	"slices"
	"sync"

	"github.com/magpie-sat/magpie/internal/engine"
	"github.com/magpie-sat/magpie/solver/internal/store"
)

// The cores wait for each other at the end of a slice, so slices with tasks are longer by this factor.
const sharedSlices = 2

// Task is a step that may run on another core than the script. It is a coroutine like an engine,
// and changes nothing but its own data.
type Task struct {
	Meter *store.Meter
	// AfterSlice, if set, is called while nothing else runs.
	AfterSlice func()
	// Free, if set, is called once, when the task is done or is given up.
	Free func()
	// returned is the task's own. The script may run at the same time, so it looks only at done,
	// which changes between slices.
	returned, done bool
}

// Crew runs the simplifier's tasks. Each gets whole slices of ticks, so the results do not
// depend on how fast the cores are.
type Crew struct {
	tasks   []*Task // those that are not done, the oldest first
	awaited []*Task // the script can do nothing until one of these is done
	cores   int
	keeping bool
}

// New returns a crew that will get at most so many cores, the script's included.
func New(cores int) *Crew { return &Crew{cores: max(cores, 1)} }

// Cores returns that number.
func (c *Crew) Cores() int { return c.cores }

// Done reports whether the task's work has returned, in an earlier slice.
func (t *Task) Done() bool { return t.done }

// Start queues a task whose work charges its meter.
func (c *Crew) Start(t *Task, work func()) {
	t.Meter.Slices.Start(func() {
		work()
		t.returned = true
		t.Meter.Slices.Suspend()
	})
	c.tasks = append(c.tasks, t)
}

// Await suspends the script, whose meter it takes, until one of the tasks is done.
func (c *Crew) Await(script *store.Meter, tasks ...*Task) {
	for c.awaited = tasks; !c.scriptCanRun(); {
		script.Slices.Suspend()
	}
	c.awaited = nil
}

func (c *Crew) scriptCanRun() bool {
	return c.awaited == nil || slices.ContainsFunc(c.awaited, (*Task).Done)
}

// KeepCores sets whether short tasks come so often that the cores should not be given back between them.
func (c *Crew) KeepCores(keep bool) { c.keeping = keep }

// WantsCores reports whether there is work for more than one.
func (c *Crew) WantsCores() bool {
	return c.keeping || len(c.tasks) > 1 || len(c.tasks) == 1 && c.scriptCanRun()
}

// RunSlice gives the script a slice unless it waits, and the oldest tasks one each, as far as
// the cores go. It returns the most ticks that a task has spent.
func (c *Crew) RunSlice(limit engine.Limit, cores int, script func(engine.Limit)) (longest engine.Ticks) {
	var slice []func()
	if c.scriptCanRun() {
		slice = append(slice, func() { script(limit) })
	}
	running := slices.Clone(c.tasks[:min(len(c.tasks), cores-len(slice))])
	if len(running) > 0 {
		limit.Ticks = max(limit.Ticks, limit.Ticks*sharedSlices)
	}
	spent := make([]engine.Ticks, len(running))
	for i, t := range running {
		slice = append(slice, func() {
			before := t.Meter.Stats.Ticks
			t.Meter.Slices.Run(&t.Meter.Stats, engine.Limit{Ticks: limit.Ticks})
			spent[i] = t.Meter.Stats.Ticks - before
		})
	}
	inParallel(slice)
	for i, t := range running {
		longest = max(longest, spent[i])
		if t.AfterSlice != nil {
			t.AfterSlice()
		}
		if t.returned {
			t.done = true
			c.tasks = slices.DeleteFunc(c.tasks, func(other *Task) bool { return other == t })
			t.close()
		}
	}
	return longest
}

func (t *Task) close() {
	if t.Free != nil {
		defer t.Free()
	}
	t.Meter.Slices.Close()
}

// Close gives up all tasks.
func (c *Crew) Close() {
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
