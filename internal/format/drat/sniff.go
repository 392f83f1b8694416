package drat

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"io"
	"slices"
	"strconv"

	"github.com/magpie-sat/magpie/internal/cnf"
)

// LRAT looks like DRAT with two clauses to a step, of which the first starts with a number past the formula's
// clauses. To mistake one for the other can only make a right proof fail, and never a wrong one pass.

const (
	// A binary proof that both grammars fit is read so far, to tell them apart.
	tieBreakSample = 1 << 16
	// The first lemma is looked for so far. LRAT may start by deleting most of a huge formula.
	longestSample = 1 << 26
)

// isLRAT reads ahead as far as it must, and leaves the steps to be read.
func (r *reader) isLRAT(ctx context.Context, f *cnf.Formula) bool {
	for {
		var isLRAT, sure bool
		sample, whole := r.buffer[r.at:], r.err != nil || len(r.buffer) >= longestSample
		if r.binary {
			isLRAT, sure = sniffBinary(ctx, sample, f, whole)
		} else {
			isLRAT, sure = sniffText(sample, f, whole)
		}
		if sure || whole {
			r.lrat = isLRAT
			return isLRAT
		}
		r.buffer = slices.Grow(r.buffer, len(r.buffer))
		for wanted := 2 * len(r.buffer); len(r.buffer) < wanted && r.err == nil; {
			r.readMore()
		}
	}
}

// sniffText goes by the first line of numbers.
func sniffText(sample []byte, f *cnf.Formula, whole bool) (isLRAT, sure bool) {
	for {
		end := bytes.IndexAny(sample, "\r\n")
		complete := end >= 0
		if !complete {
			end = len(sample)
		}
		line, _, _ := bytes.Cut(sample[:end], []byte("c"))
		words := bytes.Fields(line)
		if len(words) > 0 && startsStep(words[0][0]) {
			id, _ := strconv.ParseInt(string(words[0]), 10, 64)
			zero := slices.IndexFunc(words, func(word []byte) bool { return string(word) == "0" })
			switch {
			case len(words) > 1 && string(words[1]) == "d":
				return id >= 0 && words[0][0] != 'd', true
			case zero > 0 && zero < len(words)-1:
				return id > int64(min(f.Len(), f.Declared())) && string(words[zero+1]) != "d", true
			default:
				return false, complete || whole
			}
		}
		if !complete {
			return false, false
		}
		sample = sample[end+1:]
	}
}

// sniffBinary takes it for LRAT if the first lemma has a fitting number, and either the grammar of DRAT
// fails, or the sample's steps pass as LRAT.
func sniffBinary(ctx context.Context, sample []byte, f *cnf.Formula, whole bool) (isLRAT, sure bool) {
	lists := bytes.Split(sample, []byte{0})
	lists = lists[:len(lists)-1] // The last has no end.
	first := slices.IndexFunc(lists, func(list []byte) bool { return len(list) == 0 || list[0] != 'd' })
	if first < 0 {
		return false, false
	}
	if idOf(lists[first]) <= uint64(min(f.Len(), f.Declared())) {
		return false, true
	}
	if slices.ContainsFunc(lists, func(list []byte) bool { return len(list) == 0 || list[0] != 'a' && list[0] != 'd' }) {
		return true, true
	}
	if !whole && len(sample) < tieBreakSample {
		return false, false
	}
	return passesAsLRAT(ctx, lists, f, whole), true
}

// passesAsLRAT reports whether the whole steps of a binary sample hold, and end with the empty clause if the sample is the whole proof.
func passesAsLRAT(ctx context.Context, lists [][]byte, f *cnf.Formula, whole bool) bool {
	var steps []byte
	for i, last := 0, uint64(f.Len()); i < len(lists); i++ {
		if lists[i][0] == 'a' {
			if idOf(lists[i]) <= last {
				return false
			}
			if i+1 == len(lists) {
				break
			}
			last, steps = idOf(lists[i]), append(append(steps, lists[i]...), 0)
			i++ // These are its hints.
		}
		steps = append(append(steps, lists[i]...), 0)
	}
	_, err := checkLRAT(ctx, f, &reader{buffer: steps, err: io.EOF, binary: true, lrat: true}, Options{})
	rejection, rejected := errors.AsType[*Rejection](err)
	return err == nil || !whole && rejected && rejection.Fault == Incomplete
}

// idOf returns the number with which an addition starts, or 0 unless that is positive.
func idOf(list []byte) uint64 {
	if len(list) == 0 || list[0] != 'a' {
		return 0
	}
	code, _ := binary.Uvarint(list[1:])
	if code&1 != 0 {
		return 0
	}
	return code >> 1
}
