package bench

import (
	"math"
	"slices"
)

// Score sums up a contender. Times are in seconds, and a run that is not solved
// counts as twice the limit.
type Score struct {
	Contender     string
	Solved, Runs  int
	PAR2          float64 // the mean time
	GeometricMean float64
	Ratio         float64 // of the geometric mean to the baseline's
	Memory        Memory  // the largest of any run
}

// Scores returns a score for each contender, in order. There must be a row.
func (p *Plan) Scores(rows []Row) []Score {
	scores := make([]Score, len(p.Contenders))
	for i, c := range p.Contenders {
		scores[i] = p.score(c.Name, rows)
	}
	baseline := scores[max(0, slices.Index(p.names(), p.Baseline))]
	for i := range scores {
		scores[i].Ratio = scores[i].GeometricMean / baseline.GeometricMean
	}
	return scores
}

func (p *Plan) score(contender string, rows []Row) Score {
	s := Score{Contender: contender}
	var sum, logs float64
	for _, row := range rows {
		for _, run := range row.runsOf(contender) {
			seconds := 2 * p.Limit.Seconds()
			if run.Status == Solved {
				s.Solved++
				seconds = max(run.Time, 1).Seconds() // a coarse clock can give zero
			}
			s.Runs++
			sum += seconds
			logs += math.Log(seconds)
			if run.Memory.Bytes > s.Memory.Bytes {
				s.Memory = run.Memory
			}
		}
	}
	s.PAR2, s.GeometricMean = sum/float64(s.Runs), math.Exp(logs/float64(s.Runs))
	return s
}
