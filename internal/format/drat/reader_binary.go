package drat

import "github.com/magpie-sat/magpie/internal/cnf"

func (r *reader) binaryStep() error {
	if err := r.binaryKind(); err != nil {
		return err
	}
	for {
		n, err := r.binaryNumber(maxVariable)
		if err != nil || n == 0 {
			return err
		}
		r.step.clause = append(r.step.clause, cnf.FromDimacs(int(n)))
	}
}

// binaryKind begins a step.
func (r *reader) binaryKind() error {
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
	return nil
}

// binaryNumber reads a varint of twice the number's size, plus one if it is negative.
func (r *reader) binaryNumber(limit int64) (int64, error) {
	for code, shift := uint64(0), 0; ; shift += 7 {
		b, ok := r.peek()
		if !ok {
			return 0, r.cutShort()
		}
		r.at++
		code |= uint64(b&0x7f) << shift
		switch {
		case code>>1 > uint64(limit) || shift > 0 && limit>>(shift-1) == 0:
			return 0, r.tooLarge(limit)
		case b >= 0x80:
		case code == 1:
			return 0, r.malformed("-0 is no literal")
		case code&1 != 0:
			return -int64(code >> 1), nil
		default:
			return int64(code >> 1), nil
		}
	}
}
