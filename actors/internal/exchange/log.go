package exchange

import (
	"github.com/magpie-sat/magpie/actors/internal/clausepool"
	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/messages"
)

const (
	// A worker that falls further behind than keptWords misses clauses.
	keptWords = 4 * clausepool.MaxBatch
	// The log moves to new memory when it has this size.
	fullLog = 4 * keptWords
)

// clauseLog holds the latest clauses in the order of their arrival. It never overwrites a word,
// so all workers can read the same memory while it grows.
type clauseLog struct {
	words cnf.Batch
	first messages.Round // the position of words[0]
}

func (l *clauseLog) end() messages.Round { return l.first + messages.Round(len(l.words)) }

func (l *clauseLog) add(glue cnf.Glue, c cnf.Clause) {
	if len(l.words) >= fullLog {
		l.dropOldest()
	}
	l.words = l.words.Append(glue, c)
}

func (l *clauseLog) dropOldest() {
	dropped := 0
	for _, c := range l.words.All() {
		if len(l.words)-dropped <= keptWords {
			break
		}
		dropped += cnf.BatchOverhead + len(c)
	}
	l.words = append(make(cnf.Batch, 0, fullLog+clausepool.MaxBatch), l.words[dropped:]...)
	l.first += messages.Round(dropped)
}

// since returns what is left of the clauses after an earlier end. The result must not be changed.
func (l *clauseLog) since(position messages.Round) cnf.Batch {
	begin := min(max(position, l.first), l.end()) - l.first
	return l.words[begin:len(l.words):len(l.words)]
}
