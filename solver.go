package magpie

import (
	"context"
	"errors"
	"sync"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/run"
)

// The errors of a Solver that is misused.
var (
	ErrClosed = errors.New("the solver is closed, or is not from NewSolver")
	ErrBusy   = errors.New("the solver is in another call")
)

// Solver solves incrementally, with the meaning that IPASIR gives that. Clauses stay for
// good, and assumptions hold for one call. Any variable may be mentioned at any time.
//
// An easy call is answered by one engine, on the caller's goroutine where the formula is
// small. After some milliseconds all workers join in. What they learn stays.
//
// A Solver takes one call at a time, from any goroutine. After an error it can still be used.
type Solver struct {
	session *run.Session
	scratch []cnf.Lit

	mutex  sync.Mutex // guards the rest
	open   bool
	busy   bool
	cancel context.CancelFunc // of the latest call
}

// NewSolver returns a Solver without clauses. Its workers are a portfolio of CDCL engines
// on this host, so it refuses options that ask for more. Options.Conflicts limits each call.
func NewSolver(options Options) (*Solver, error) {
	resolved, err := options.internal().Resolve()
	if err != nil {
		return nil, err
	}
	session, err := run.NewSession(resolved)
	if err != nil {
		return nil, err
	}
	return &Solver{session: session, open: true}, nil
}

// Add adds a clause, which holds if any of its literals does.
func (s *Solver) Add(clause ...Lit) error {
	return s.use(func() (err error) {
		s.scratch, err = cnf.AppendFromDimacs(s.scratch[:0], clause)
		if err != nil {
			return err
		}
		return s.session.Add(s.scratch)
	})
}

// AddFormula adds all clauses of a formula.
func (s *Solver) AddFormula(formula *Formula) error {
	if formula == nil {
		return errNoFormula
	}
	if len(formula.xors) > 0 {
		return errors.New("a Solver takes no XOR lines; write them as clauses")
	}
	return s.use(func() error { return s.session.AddFormula(formula.view()) })
}

// Prefer has the search make these literals true whenever it is free to choose, in all later calls. A later preference
// for a variable replaces the earlier one. A model may still have the opposite of any of them.
func (s *Solver) Prefer(literals ...Lit) error {
	return s.use(func() (err error) {
		s.scratch, err = cnf.AppendFromDimacs(s.scratch[:0], literals)
		if err != nil {
			return err
		}
		for _, l := range s.scratch {
			s.session.Prefer(l)
		}
		return nil
	})
}

// Solve looks for a model of the clauses so far in which all assumptions hold. The end of
// ctx, like the limit on conflicts, gives the answer Unknown and no error.
// The result's Workers count all calls so far.
func (s *Solver) Solve(ctx context.Context, assumptions ...Lit) (Result, error) {
	return s.Ask(ctx, Question{Assumptions: assumptions})
}

// Ask is Solve with more to say about the one call.
func (s *Solver) Ask(ctx context.Context, question Question) (result Result, err error) {
	if ctx == nil {
		return Result{}, errNoContext
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	err = s.useUntil(cancel, func() error {
		q, err := question.internal()
		if err != nil {
			return err
		}
		found, err := s.session.Solve(ctx, q)
		result = newResult(found)
		return err
	})
	return result, err
}

// Close frees the engines and ends their goroutines. It may be called again. If another
// call is under way, Close cancels it and returns, and that call frees all as it ends.
// The error is always nil.
func (s *Solver) Close() error {
	if s != nil {
		s.mutex.Lock()
		defer s.mutex.Unlock()
		s.open = false
		s.freeIfClosed()
	}
	return nil
}

func (s *Solver) freeIfClosed() {
	switch {
	case s.open || s.session == nil:
	case s.busy:
		s.cancel()
	default:
		s.session.Close()
		s.session = nil
	}
}

func (s *Solver) use(call func() error) error { return s.useUntil(func() {}, call) }

// useUntil makes the call unless the Solver is closed or busy. Close ends the call by cancel.
func (s *Solver) useUntil(cancel context.CancelFunc, call func() error) error {
	if err := s.enter(cancel); err != nil {
		return err
	}
	defer func() {
		s.mutex.Lock()
		defer s.mutex.Unlock()
		s.busy = false
		s.freeIfClosed()
	}()
	return call()
}

func (s *Solver) enter(cancel context.CancelFunc) error {
	if s == nil {
		return ErrClosed
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	switch {
	case !s.open:
		return ErrClosed
	case s.busy:
		return ErrBusy
	}
	s.busy, s.cancel = true, cancel
	return nil
}
