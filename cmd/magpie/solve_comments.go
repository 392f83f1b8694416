package main

import (
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/magpie-sat/magpie"
)

// The pause between progress lines doubles up to a cap.
const (
	firstPause          = time.Second
	longestPause        = time.Minute
	longestVerbosePause = 5 * time.Second
)

func (r *solveRun) printPlan(formula *magpie.Formula) {
	r.out.commentf("magpie %s", buildVersion())
	r.out.commentf("read %s in %.2f s: %s, %s", inputName(r.input), time.Since(processStart).Seconds(),
		counted(int(formula.Vars()), "variable"), counted(formula.Len(), "clause"))
	if cubes := len(formula.Cubes()); cubes > 0 {
		r.out.commentf("solving under %s: UNSATISFIABLE will mean under each of them", counted(cubes, "cube"))
	}
	o := r.options
	r.out.commentf("%s with %s, seed %d", o.Strategy, counted(o.Workers, strings.TrimPrefix(string(o.Engine)+" worker", "auto ")), o.Seed)
	if o.Simulate {
		r.out.commentf("the workers are simulated, and so are the times of the progress lines")
	}
	if o.Cluster != nil {
		r.out.commentf("listening for nodes on %s", o.Cluster.Listen)
	}
	if r.proof != "" {
		r.out.commentf("writing a proof to %s", r.proof)
	}
}

// progress prints a line at growing intervals.
type progress struct {
	out     *printer
	verbose bool
	pause   time.Duration
	next    time.Duration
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
	if len(now.Search.Halves) > 0 {
		// Rounding down keeps 100% for the end.
		refuted = fmt.Sprintf(", %.2f%% refuted", math.Floor(now.Search.Refuted*1e4)/1e2)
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

func (r *solveRun) printSummary(result magpie.Result, elapsed time.Duration, stoppedBy error) {
	if r.verbose {
		for id, w := range result.Workers {
			r.out.commentf("worker %d: %d conflicts, %d decisions, %d propagations, %d restarts, %d exported, %d imported, "+
				"%d steals, %.3f s waiting",
				id, w.Conflicts, w.Decisions, w.Propagations, w.Restarts, w.Exported, w.Imported, w.Steals, w.Waited.Seconds())
		}
	}
	total := sumWorkers(result.Workers)
	r.out.commentf("%d conflicts, %d decisions and %d propagations in %.2f s",
		total.Conflicts, total.Decisions, total.Propagations, elapsed.Seconds())
	if r.options.Simulate {
		r.out.commentf("%s would have taken %.2f s (simulated)", counted(len(result.Workers), "core"), result.Elapsed.Seconds())
	}
	if total.Failures > 0 {
		r.out.commentf("%s of workers", counted(int(total.Failures), "failure"))
	}
	switch {
	case result.Answer != magpie.Unknown:
	case stoppedBy != nil:
		r.out.commentf("stopped by %v", stoppedBy)
	default:
		r.out.commentf("stopped by the limit on conflicts")
	}
}

// sumWorkers adds up what the comments show. Variables is the least of any
// worker that has begun to search.
func sumWorkers(workers []magpie.WorkerStats) (total magpie.WorkerStats) {
	for _, w := range workers {
		total.Conflicts += w.Conflicts
		total.Decisions += w.Decisions
		total.Propagations += w.Propagations
		total.Imported += w.Imported
		total.Learned += w.Learned
		total.Failures += w.Failures
		if w.Variables > 0 && (total.Variables == 0 || w.Variables < total.Variables) {
			total.Variables = w.Variables
		}
	}
	return total
}

func counted(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
