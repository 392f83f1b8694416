package bench

import (
	"cmp"
	"context"

	"github.com/magpie-sat/magpie/internal/cnf/xors"
	"github.com/magpie-sat/magpie/internal/format/answer"
	"github.com/magpie-sat/magpie/internal/format/dimacs"
)

// checkModels checks each model in the solver's v lines, and tells whether there
// was one. It reads the formula anew each time. The peak memory that the system reports for a
// child is at least that of its parent, so a formula kept here would distort the next run's.
func (w workspace) checkModels(ctx context.Context) (verified bool, err error) {
	var models *answer.Models
	err = eachTagged(w.stdout(), answer.Values, func(rest []byte) error {
		if models == nil {
			var lines []xors.XOR
			formula, err := dimacs.ReadFile(ctx, w.formula(), dimacs.Options{Name: w.formula(), XORs: &lines})
			if err != nil {
				return err
			}
			models = answer.NewModels(formula, lines)
		}
		return cmp.Or(models.Take(rest), ctx.Err())
	})
	if err != nil || models == nil {
		return false, err
	}
	_, err = models.Finish()
	return err == nil, err
}
