package main

import (
	"fmt"
	"math"
	"runtime"
	"time"

	"github.com/sirupsen/logrus"

	"github.com/magpie-sat/magpie"
	"github.com/magpie-sat/magpie/internal/host/logging"
	"github.com/magpie-sat/magpie/internal/host/memory"
	"github.com/magpie-sat/magpie/internal/tools/dashboard"
)

// The pause between progress lines doubles up to a cap.
const (
	firstPause          = time.Second
	longestPause        = time.Minute
	longestVerbosePause = 5 * time.Second
)

// openDashboard serves the live page if --dashboard asks for it. The board that holds its
// figures is made in any case, so that the other code need not ask whether there is one.
func (r *solveRun) openDashboard() (stop func(), err error) {
	o := r.options
	limits := dashboard.Limits{Time: time.Duration(r.flags.limits.time), Memory: o.Memory}
	if !r.flags.each.wanted { // There the limit is for each question, and the workers count all together.
		limits.Conflicts = o.Conflicts
	}
	r.board = dashboard.NewBoard(dashboard.Run{
		Formula: r.flags.input.Name(), Strategy: o.Strategy, Engine: o.Engine, Checkpoints: o.Checkpoint != "", Simulated: o.Simulate,
		Began: processStart, Limits: limits,
	})
	if r.flags.report.dashboard == "" {
		return func() {}, nil
	}
	server, err := dashboard.Listen(r.flags.report.dashboard, r.board)
	if err != nil {
		return nil, err
	}
	r.out.commentf("the dashboard is at %s", server.URL())
	return server.Close, nil
}

// watchedOptions has the callbacks by which a search reports.
func (r *solveRun) watchedOptions() magpie.Options {
	options := r.options
	options.Logger, options.Progress = logging.ToSlog(r.log), r.progressHandler()
	options.Explain = func(choice string) {
		r.board.Explain(choice)
		if r.flags.report.verbose {
			r.out.commentf("%s", choice)
		}
	}
	return options
}

// progressHandler returns the function for Options.Progress.
func (r *solveRun) progressHandler() func(magpie.Progress) {
	const updatesPerLogLine = 10
	lines, updates := newProgress(r.out, r.flags.report.verbose), 0
	lines.cubesOnTrial = r.options.Strategy == magpie.StrategyAuto
	return func(p magpie.Progress) {
		r.latest.Store(&p.Workers)
		r.board.Update(p)
		updates++
		if updates == 1 && p.Resumed {
			r.out.commentf("resuming from the checkpoint in %s", r.options.Checkpoint)
		} else if updates%updatesPerLogLine == 0 {
			r.log.WithFields(logrus.Fields{"memory": memory.Used().String(), "goroutines": runtime.NumGoroutine()}).Info("still solving")
		}
		if !r.options.Simulate {
			p.Elapsed = time.Since(processStart)
		} else if r.flags.limits.time > 0 && p.Elapsed >= time.Duration(r.flags.limits.time) {
			r.stop(errTimeLimit)
		}
		lines.update(p)
	}
}

// progress prints a line at growing intervals.
type progress struct {
	out     *printer
	verbose bool
	// cubesOnTrial leaves out a share refuted of 0, which would look stuck while CDCL does the work.
	cubesOnTrial bool
	pause        time.Duration
	next         time.Duration
}

func newProgress(out *printer, verbose bool) *progress {
	return &progress{out: out, verbose: verbose, pause: firstPause, next: firstPause}
}

func (p *progress) update(now magpie.Progress) {
	elapsed, workers := now.Elapsed, now.Workers
	if elapsed < p.next || len(workers) == 0 {
		return
	}
	// Updates come about once a second; one that is a little early should count.
	p.next = elapsed + p.pause - firstPause/2
	p.pause = min(2*p.pause, longestPause)
	total := sumWorkers(workers)
	refuted := ""
	// The figure is rounded down, so that it shows 100% only when all is refuted.
	if percent := math.Floor(now.Search.Refuted*1e4) / 1e2; len(now.Search.Halves) > 0 && (percent > 0 || !p.cubesOnTrial) {
		refuted = fmt.Sprintf(", %.2f%% refuted", percent)
	}
	p.out.commentf("%7.1f s: %d conflicts, %d variables left, %d clauses learned, %d imported%s",
		elapsed.Seconds(), total.Conflicts, total.Variables, total.Learned, total.Imported, refuted)
	if p.verbose {
		p.pause = min(p.pause, longestVerbosePause)
		for id, w := range workers {
			p.out.commentf("  worker %d: %d conflicts, %d variables left, %d clauses learned, in phase %s",
				id, w.Conflicts, w.Variables, w.Learned, w.Phase)
		}
	}
}
