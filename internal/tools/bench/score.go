package bench

import (
	"math"
)

// Score sums up a contender. Times are in seconds, and a run that is not solved
// counts as twice the limit.
type Score struct {
	Contender     string
	Solved, Runs  int
	PAR2          float64 // the mean time
	GeometricMean float64
	Ratio         float64 // of the geometric mean to the baseline's
	Mixed         bool    // the ratio is between simulated and measured times
	Memory        Memory  // the largest of any run
}

// Scores returns a score for each contender, in order. There must be a row.
func (p *Plan) Scores(rows []Row) []Score {
	scores := make([]Score, len(p.Contenders))
	for i, c := range p.Contenders {
		scores[i] = p.score(c.Name, rows)
	}
	baseline := scores[p.baseline()]
	for i := range scores {
		scores[i].Ratio = scores[i].GeometricMean / baseline.GeometricMean
		scores[i].Mixed = p.Contenders[i].simulated != p.Contenders[p.baseline()].simulated
	}
	return scores
}

// Charge returns the seconds that a run counts as.
func (p *Plan) Charge(run Run) float64 {
	if run.Status != Solved {
		return 2 * p.Limit.Seconds()
	}
	return max(run.Time, 1).Seconds() // a coarse clock can give zero
}

func (p *Plan) score(contender string, rows []Row) Score {
	s := Score{Contender: contender}
	var sum, logs float64
	for _, row := range rows {
		for _, run := range row.RunsOf(contender) {
			seconds := p.Charge(run)
			if run.Status == Solved {
				s.Solved++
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
