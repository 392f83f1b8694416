package magpie

import (
	"errors"
	"slices"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/cnf/xors"
	"github.com/magpie-sat/magpie/internal/run"
)

// XORs returns the lines that [ReadOptions].XORs has let in. Each holds if an odd number of its literals do.
// They are a part of the formula, but [Formula.Len] and [Formula.Clauses] leave them out.
func (f *Formula) XORs() (all [][]Lit) {
	if f != nil {
		for _, x := range f.xors {
			all = append(all, public(x))
		}
	}
	return all
}

// encoding is a formula as the engines get it: with clauses in place of its XORs.
type encoding struct {
	*cnf.Formula
	xors        []xors.XOR
	firstHelper cnf.Var
}

// encode keeps the helper variables clear of others that the call mentions.
func (f *Formula) encode(options run.Options, mentioned ...cnf.Var) (e encoding, err error) {
	e = encoding{Formula: f.view(), xors: f.xors}
	if len(f.xors) == 0 {
		return e, nil
	}
	if options.Proof != nil || options.Verify {
		return e, errors.New("a proof is about clauses, and the formula has XOR lines; write those as clauses, or leave out the proof")
	}
	e.firstHelper = cnf.Var(e.Declared())
	for _, v := range mentioned {
		e.firstHelper = max(e.firstHelper, v+1)
	}
	e.Formula, err = xors.Encode(e.Formula, f.xors, e.firstHelper)
	return e, err
}

// decode drops the helper variables from a result's model, and checks that against the XORs as they were read.
func (e encoding) decode(found run.Result, err error) (Result, error) {
	result := newResult(found)
	if len(e.xors) == 0 || result.Answer != Satisfiable {
		return result, err
	}
	result.Model = slices.DeleteFunc(result.Model, func(l Lit) bool { return l.Var() > Var(e.firstHelper) })
	if err := xors.Check(e.xors, func(v cnf.Var) (bool, bool) { return result.Model.Value(Var(v + 1)), true }); err != nil {
		return Result{}, err
	}
	return result, err
}

// checkListed checks a model of some variables against the XORs that have no others.
func (e encoding) checkListed(model Model, listed []cnf.Var) error {
	return xors.Check(e.xors, func(v cnf.Var) (bool, bool) {
		if int(v) < len(listed) && listed[v] == v { // So it is unless the list is projected.
			return model[v] > 0, true
		}
		i, known := slices.BinarySearch(listed, v)
		return known && model[i] > 0, known
	})
}
