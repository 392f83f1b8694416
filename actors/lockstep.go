package actors

import (
	"container/heap"
	"context"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/messages"
)

// A repeatable run is a simulation that is spread over the cores (conservative parallel
// simulation: Chandy and Misra). Each worker has a lane, and the other actors share one.
// Virtual time passes in windows, and what is sent in one arrives in the next but one. So a
// lane may be a window ahead of the slowest, and still knows all that will reach it.

// Long windows even out the lanes' paces, and short ones answer a waiting worker soon. A
// window is a share of the time since a worker last waited.
const (
	shortestWindow = time.Duration(sliceTicks/shortSlices) * TickTime
	longestWindow  = 3 * time.Duration(sliceTicks) * TickTime
	windowShare    = 4
)

type window struct {
	end      time.Duration
	arrivals []letter
}

type lane struct {
	*simulator
	arrivals   []letter // for its next window
	windows    chan window
	departures chan []letter
}

type lockstep struct {
	config   *Config
	lanes    []*lane
	opened   time.Duration // the end of the latest window
	urgentAt time.Duration
}

// RunRepeatably is Run for one host, with a search that depends on the Config alone.
// The actors' times are virtual, and near to seconds of work.
func RunRepeatably(ctx context.Context, config Config) (*messages.Outcome, error) {
	if err := config.check(); err != nil {
		return nil, err
	}
	ctx, budget, stop := memory.Strictly(ctx, config.Memory)
	config.budget = budget
	defer stop()
	s := &lockstep{config: &config}
	casts := make([][]placed, 1+config.Workers)
	for _, p := range config.cast() {
		casts[laneOf(p.address)] = append(casts[laneOf(p.address)], p)
	}
	var running sync.WaitGroup
	defer running.Wait()
	for _, cast := range casts {
		l := &lane{
			simulator: newSimulatorOf(cast, &config, World{Bandwidth: 1e12, Tick: TickTime}),
			windows:   make(chan window, 2), departures: make(chan []letter, 2),
		}
		s.lanes = append(s.lanes, l)
		running.Go(func() { l.work(ctx) })
		defer close(l.windows)
	}
	return config.conclude(s.run(ctx))
}

func laneOf(a address) int {
	if a.numbered() {
		return 1 + int(a.worker)
	}
	return 0
}

func (s *lockstep) run(ctx context.Context) *messages.Outcome {
	s.openWindow()
	for ended := false; ; {
		if !ended && ctx.Err() != nil {
			ended = true
			s.route(letter{to: toMaster, message: interruption(ctx)})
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

func (s *lockstep) route(l letter) {
	if l.to == toClient {
		s.config.hear(l.message)
		return
	}
	if urgent(l.message) {
		s.urgentAt = s.opened
	}
	to := s.lanes[laneOf(l.to)]
	l.at = max(l.at, s.opened)
	to.arrivals = append(to.arrivals, l)
}

// urgent reports whether a message shows that a worker waits, or that the run ends.
func urgent(m messages.Message) bool {
	switch m := m.(type) {
	case *messages.Probe, *messages.Steal, *messages.Loot, *messages.ModelChunk, *messages.Stop:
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
func (l *lane) pass(ctx context.Context, w window) (departures []letter) {
	defer func() {
		if reason := recover(); reason != nil {
			departures = []letter{{message: &messages.Outcome{Error: fmt.Sprint("internal error: ", reason)}}}
		}
	}()
	for _, a := range w.arrivals {
		l.schedule(a.at, a.to, a.message)
	}
	for len(l.post) > 0 && l.post[0].at < w.end {
		next := heap.Pop(&l.post).(letter)
		_, slice := next.message.(*messages.Slice)
		switch l.now = next.at; {
		case l.stations[next.to] == nil:
			departures = append(departures, next)
		case slice && ctx.Err() != nil: // A run that is cancelled need not repeat, and must not wait.
		default:
			l.deliver(next)
		}
	}
	l.post = slices.DeleteFunc(l.post, func(later letter) bool {
		leaves := l.stations[later.to] == nil
		if leaves {
			departures = append(departures, later)
		}
		return leaves
	})
	heap.Init(&l.post)
	return departures
}
