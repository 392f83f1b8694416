package factor

import "github.com/magpie-sat/magpie/internal/cnf"

// entry is stale once its literal has another count.
type entry struct {
	literal cnf.Lit
	count   int
}

// queue implements heap.Interface, most frequent literal first.
type queue []entry

func (q queue) Len() int      { return len(q) }
func (q queue) Swap(i, j int) { q[i], q[j] = q[j], q[i] }
func (q queue) Less(i, j int) bool {
	return q[i].count > q[j].count || q[i].count == q[j].count && q[i].literal < q[j].literal
}
func (q *queue) Push(e any) { *q = append(*q, e.(entry)) }
func (q *queue) Pop() any {
	last := (*q)[len(*q)-1]
	*q = (*q)[:len(*q)-1]
	return last
}
