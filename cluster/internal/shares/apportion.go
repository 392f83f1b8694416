// Package shares divides a pool's workers between its runs. It keeps no state: every master computes
// the same division from the same claims, so none has to lead, and none is missed when it dies.
package shares

import (
	"cmp"
	"math"

	"github.com/magpie-sat/magpie/messages"
)

// Apportion divides workers in proportion to the claims' priorities, and gives none more than its Most. It is
// the method of Huntington and Hill, by which each gets one before any gets a second.
func Apportion(workers int, claims []messages.Claim) []int {
	counts, needs := make([]int, len(claims)), make([]float64, len(claims))
	for i := range needs {
		needs[i] = math.Inf(1)
	}
	for range workers {
		next := -1
		for i := range claims {
			if counts[i] >= Most(&claims[i]) {
				continue
			}
			if next < 0 || needs[i] > needs[next] || needs[i] == needs[next] && byPrecedence(&claims[i], &claims[next]) < 0 {
				next = i
			}
		}
		if next < 0 {
			break
		}
		counts[next]++
		n := float64(counts[next])
		needs[next] = float64(claims[next].Priority) / math.Sqrt(n*(n+1))
	}
	return counts
}

// Unlimited is the Most of a claim without a limit.
const Unlimited = math.MaxInt32

// Most returns the most workers that a claim takes.
func Most(c *messages.Claim) int { return int(min(c.Most, Unlimited)) }

func byPrecedence(a, b *messages.Claim) int {
	return cmp.Or(cmp.Compare(b.Priority, a.Priority), ByAge(*a, *b))
}

// ByAge puts the oldest claim first.
func ByAge(a, b messages.Claim) int {
	return cmp.Or(cmp.Compare(a.Since, b.Since), cmp.Compare(a.Master, b.Master))
}
