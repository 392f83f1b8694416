package drat

import "github.com/magpie-sat/magpie/internal/cnf"

// A literal is a varint of twice its DIMACS variable, plus one if it is negated.
const (
	firstCode    = 2
	lastCode     = 2*maxVariable + 1
	maxCodeShift = 28
)

func (r *reader) binaryStep() error {
	r.begin()
	kind, ok := r.peek()
	if !ok {
		return r.err
	}
	if kind != 'a' && kind != 'd' {
		return r.malformed("a step of a binary proof starts with \"a\" or \"d\", not with byte %#02x", kind)
	}
	r.at++
	r.step.deletes = kind == 'd'
	for code, shift := uint64(0), 0; ; {
		b, ok := r.peek()
		if !ok {
			return r.cutShort()
		}
		r.at++
		code |= uint64(b&0x7f) << shift
		switch {
		case shift > maxCodeShift || code > lastCode:
			return r.tooLarge()
		case b >= 0x80:
			shift += 7
		case code == 0:
			return nil
		case code < firstCode:
			return r.malformed("-0 is no literal")
		default:
			r.step.clause = append(r.step.clause, cnf.Lit(code-firstCode))
			code, shift = 0, 0
		}
	}
}
