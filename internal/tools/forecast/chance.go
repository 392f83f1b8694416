package forecast

import "math"

// chance holds a probability and its complement separately. With many workers one of them comes
// within 1e-16 of 1, and computing the other as 1-p would give 0. Yet that tiny chance,
// multiplied by a very long run, can make up most of an expected time.
type chance struct{ yes, no float64 }

func share(part, whole int) chance {
	return chance{float64(part) / float64(whole), float64(whole-part) / float64(whole)}
}

func (c chance) not() chance { return chance{c.no, c.yes} }

// allOf is the chance that n independent tries all succeed.
func (c chance) allOf(n int) chance {
	if n == 1 {
		return c
	}
	var log float64
	if c.yes < c.no {
		log = math.Log(c.yes)
	} else {
		log = math.Log1p(-c.no)
	}
	// The smaller side is computed, and the larger follows without loss.
	log *= float64(n)
	if log < -math.Ln2 {
		yes := math.Exp(log)
		return chance{yes, 1 - yes}
	}
	no := -math.Expm1(log)
	return chance{1 - no, no}
}

// anyOf is the chance that at least one of n independent tries succeeds.
func (c chance) anyOf(n int) chance { return c.not().allOf(n).not() }
