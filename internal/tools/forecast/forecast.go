package forecast

import "slices"

// MaxWorkers is the most workers that a forecast is made for.
const MaxWorkers = 1_000_000_000

// Row is the forecast for one strategy on one number of workers.
type Row struct {
	Workers      int          `json:"workers"`
	Strategy     Strategy     `json:"strategy"`
	Partitioning Partitioning `json:"partitioning"`
	Figures
	// LowerBound says that the sample has censored runs, so each figure is at least what is given.
	LowerBound bool `json:"lower_bound"`
}

// Forecast compares the strategies on some numbers of workers.
type Forecast struct {
	sample  *Sample
	assumed Case
	workers []int
	rows    []Row
	alone   Figures // of one worker
}

// New computes a forecast. It needs at least one number of workers, each from 1 to MaxWorkers. It drops repeats.
func New(sample *Sample, c Case, workers []int) *Forecast {
	f := &Forecast{sample: sample, assumed: c, alone: sample.figures(portfolio.layout(1), c)}
	for _, n := range workers {
		if !slices.Contains(f.workers, n) {
			f.workers = append(f.workers, n)
			f.rows = append(f.rows, sample.rows(c, n)...)
		}
	}
	return f
}

// rows gives portfolio first, and then each other strategy as ideal and as void.
func (s *Sample) rows(c Case, workers int) []Row {
	bound := s.censored > 0
	rows := []Row{{workers, portfolio, none, s.figures(portfolio.layout(workers), c), bound}}
	for _, strategy := range splitting {
		l := strategy.layout(workers)
		figures := s.figures(l, c)
		rows = append(rows,
			Row{workers, strategy, ideal, figures.dividedBy(l.parts), bound},
			Row{workers, strategy, void, figures, bound})
	}
	return rows
}

// expected looks up a row that the forecast has.
func (f *Forecast) expected(workers int, s Strategy, p Partitioning) Seconds {
	return f.rows[slices.IndexFunc(f.rows, func(r Row) bool {
		return r.Workers == workers && r.Strategy == s && r.Partitioning == p
	})].Expected
}
