package main

import (
	"fmt"
	"strings"
	"time"

	"github.com/magpie-sat/magpie"
)

func (r *solveRun) printInput(formula *magpie.Formula) {
	r.out.commentf("magpie %s", buildVersion())
	r.out.commentf("read %s in %.2f s: %s, %s", r.flags.input.Name(), time.Since(processStart).Seconds(),
		counted(int(formula.Vars()), "variable"), counted(formula.Len(), "clause"))
	if xors := len(formula.XORs()); xors > 0 {
		r.out.commentf("it also has %s", counted(xors, "XOR line"))
	}
	if cubes := len(formula.Cubes()); cubes > 0 {
		r.out.commentf("solving under %s: UNSATISFIABLE will mean under each of them", counted(cubes, "cube"))
	}
}

func (r *solveRun) printPlan() {
	o := r.options
	r.out.commentf("%s with %s, seed %d", o.Strategy, counted(o.Workers, strings.TrimPrefix(string(o.Engine)+" worker", "auto ")), o.Seed)
	if o.Simulate {
		r.out.commentf("the workers are simulated, and so are the times of the progress lines")
	}
	if o.Cluster != nil {
		r.out.commentf("listening for nodes on %s", o.Cluster.Listen)
	}
	if r.flags.proof.path != "" {
		r.out.commentf("writing a proof to %s", r.flags.proof.path)
	}
}

func (r *solveRun) printSummary(result magpie.Result, elapsed time.Duration, stoppedBy error) {
	if r.flags.report.verbose {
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
