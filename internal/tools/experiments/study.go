package main

import (
	"gonum.org/v1/gonum/stat"

	"github.com/magpie-sat/magpie/internal/tools/bench"
)

// study is the runs of some setups on some formulas.
type study struct {
	subject string // the formulas, as a sentence names them
	plan    *bench.Plan
	names   map[setup]string // of the contenders
	rows    []bench.Row
}

// only narrows the study to one of its formulas.
func (s study) only(row bench.Row) study {
	s.subject, s.rows = label(row), []bench.Row{row}
	return s
}

func label(row bench.Row) string { return row.Formula.Name + " (" + row.Answer.String() + ")" }

func (s study) times(row bench.Row, of setup) (times []float64) {
	for _, run := range row.RunsOf(s.names[of]) {
		times = append(times, s.plan.Charge(run))
	}
	return times
}

// time is the geometric mean, over the formulas, of the mean over the seeds.
func (s study) time(of setup) float64 {
	var means []float64
	for _, row := range s.rows {
		means = append(means, stat.Mean(s.times(row, of), nil))
	}
	return stat.GeometricMean(means, nil)
}

// traffic is the mean over the runs that left statistics.
func (s study) traffic(of setup, part func(bench.Traffic) float64) float64 {
	var values []float64
	for _, row := range s.rows {
		for _, run := range row.RunsOf(s.names[of]) {
			if run.Traffic != nil {
				values = append(values, part(*run.Traffic))
			}
		}
	}
	return stat.Mean(values, nil)
}

func (s study) wait(of setup) float64 {
	return s.traffic(of, func(t bench.Traffic) float64 { return t.Wait.Seconds() })
}

func (s study) bytes(of setup) float64 {
	return s.traffic(of, func(t bench.Traffic) float64 { return float64(t.Bytes) })
}

func (s study) masterBytes(of setup) float64 {
	return s.traffic(of, func(t bench.Traffic) float64 { return float64(t.MasterBytes) })
}
