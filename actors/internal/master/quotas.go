package master

// quotas divides a limit on the run's conflicts between the workers. Each pauses by itself at
// its quota, so the limit holds exactly although reports take time to arrive.
type quotas struct {
	limit   int64 // 0 if there is none
	members *membership
	orders  *dispatcher
}

func (q *quotas) left() int64 {
	left := q.limit
	for _, w := range q.members.all {
		left -= w.earlier.Counters.Conflicts + w.summary.Counters.Conflicts
	}
	return left
}

func (q *quotas) exhausted() bool { return q.limit != 0 && q.left() <= 0 }

// divideAnew gives all workers equal parts of what is left.
func (q *quotas) divideAnew() {
	if q.limit > 0 {
		q.divide(max(q.left(), 0), q.members.live)
	}
}

// refillIfStalled acts when all workers that have work have spent their quotas. They then get
// what the idle and the retired workers have left over.
func (q *quotas) refillIfStalled() {
	if q.limit == 0 {
		return
	}
	var stalled []*member
	for _, w := range q.members.live {
		if w.resting() {
			continue
		}
		if w.summary.Counters.Conflicts < w.quota {
			return
		}
		stalled = append(stalled, w)
	}
	if len(stalled) > 0 {
		q.divide(q.left(), stalled)
	}
}

// divide lets some workers spend so many more conflicts between them, and the others none.
func (q *quotas) divide(conflicts int64, between []*member) {
	for _, w := range q.members.live {
		w.quota = w.summary.Counters.Conflicts
		q.orders.markDue(w)
	}
	for i, w := range between {
		part := conflicts / int64(len(between)-i)
		w.quota += part
		conflicts -= part
	}
}
