package sim

import (
	"context"
	"fmt"
	"sync"
	"time"

	"github.com/magpie-sat/magpie/actors/internal/actor"
	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/internal/runconfig"
	"github.com/magpie-sat/magpie/messages"
)

// A run in lockstep is a simulation that is spread over the cores (conservative parallel
// simulation, after Chandy and Misra). A lane is a Simulator with a goroutine of its own. Each
// worker has a lane, together with its thief, and the other actors share one.
//
// Virtual time passes in windows. A message that is sent to another lane in one window arrives
// in the next but one. So a lane may run one window ahead of the slowest lane, and still knows
// every message that will reach it.

// Long windows let lanes of different speeds run without waiting for each other, while short
// ones get an answer to an idle worker soon. So the length of a window is the time since a
// worker was last idle, divided by windowShare, and kept within these bounds.
const (
	shortestWindow = time.Duration(runconfig.DefaultSlice/runconfig.ShortSlices) * searchTick
	longestWindow  = 2 * time.Duration(runconfig.DefaultSlice) * searchTick
	windowShare    = 4
)

type window struct {
	end      time.Duration
	arrivals []event
}

type lane struct {
	*Simulator
	arrivals   []event // for its next window
	windows    chan window
	departures chan []event
}

type lockstep struct {
	config   *runconfig.Config
	lanes    []*lane
	opened   time.Duration // the end of the latest window
	urgentAt time.Duration // when a worker was last seen to wait
}

// RunInLockstep solves a formula on all cores of this host, as a runconfig.Runner does, with a
// search that depends on the config alone. The actors' times are virtual, but near to the
// seconds that their work takes.
func RunInLockstep(ctx context.Context, config runconfig.Config, newActors actor.Factory) (*messages.Outcome, error) {
	if err := config.Check(); err != nil {
		return nil, err
	}
	ctx, budget, stop := memory.Strictly(ctx, config.Memory)
	defer stop()
	config.Lockstep = true
	s := &lockstep{config: &config}
	byLane := make([][]actor.Placed, 1+config.Workers)
	for _, p := range newActors(&config, budget) {
		byLane[laneOf(p.Address)] = append(byLane[laneOf(p.Address)], p)
	}
	var running sync.WaitGroup
	defer running.Wait()
	for _, actors := range byLane {
		l := &lane{
			Simulator: newEmpty(&config, World{Bandwidth: 1e12}),
			windows:   make(chan window, 2), departures: make(chan []event, 2),
		}
		l.start(actors)
		s.lanes = append(s.lanes, l)
		running.Go(func() { l.work(ctx) })
		defer close(l.windows)
	}
	return actor.Conclude(&config, s.run(ctx))
}

func laneOf(a actor.Address) int {
	if a.PerWorker() {
		return 1 + int(a.Worker)
	}
	return 0
}

// run keeps two windows open, and routes what the lanes send in the earlier one.
func (s *lockstep) run(ctx context.Context) *messages.Outcome {
	s.openWindow()
	for ended := false; ; {
		if !ended && ctx.Err() != nil {
			ended = true
			s.route(event{to: actor.Master, message: interruption(ctx)})
		}
		s.openWindow()
		for _, l := range s.lanes {
			for _, departure := range <-l.departures {
				if outcome, ok := departure.message.(*messages.Outcome); ok {
					return outcome
				}
				s.route(departure)
			}
		}
	}
}

func (s *lockstep) openWindow() {
	s.opened += min(max((s.opened-s.urgentAt)/windowShare, shortestWindow), longestWindow)
	for _, l := range s.lanes {
		l.windows <- window{s.opened, l.arrivals}
		l.arrivals = nil
	}
}

// route passes an event that has left its lane to the next window of its receiver's lane.
func (s *lockstep) route(e event) {
	if e.to == actor.Client {
		actor.NotifyClient(s.config, e.message)
		return
	}
	if urgent(e.message) {
		s.urgentAt = s.opened
	}
	to := s.lanes[laneOf(e.to)]
	e.at = max(e.at, s.opened)
	to.arrivals = append(to.arrivals, e)
}

// urgent reports whether a message shows that a worker waits, or that the run ends.
func urgent(m messages.Message) bool {
	switch m := m.(type) {
	case *messages.Probe, *messages.Steal, *messages.StolenCube, *messages.ModelChunk, *messages.Stop:
		return true
	case *messages.Report:
		return len(m.Refuted) > 0 && len(m.Holding) == 0
	default:
		return false
	}
}

func (l *lane) work(ctx context.Context) {
	defer l.closeEngines()
	for w := range l.windows {
		l.departures <- l.pass(ctx, w)
	}
}

// pass runs the lane's actors up to the end of a window, and returns what they sent to others.
func (l *lane) pass(ctx context.Context, w window) (departures []event) {
	defer func() {
		if reason := recover(); reason != nil {
			departures = []event{{message: &messages.Outcome{Error: fmt.Sprint("internal error: ", reason)}}}
		}
	}()
	for _, a := range w.arrivals {
		l.Schedule(a.at, a.to, a.message)
	}
	leavesLane := func(e event) bool { return l.actors[e.to] == nil }
	for l.events.hasEventBefore(w.end) {
		next := l.events.pop()
		l.now = next.at
		_, slice := next.message.(*messages.Slice)
		switch {
		case leavesLane(next):
			departures = append(departures, next)
		case slice && ctx.Err() != nil:
			// A cancelled run need not be repeatable, so its slices are skipped to end it sooner.
		default:
			l.deliver(next)
		}
	}
	return append(departures, l.events.extract(leavesLane)...)
}
