package cnf

import (
	"bufio"
	"context"
	"encoding/binary"
	"io"
	"iter"
	"math"
)

// Name returns l as the input numbered it. Invented variables follow the declared ones.
func (f *Formula) Name(l Lit) Lit {
	switch v := l.Var(); {
	case v >= FirstInvented:
		return l.On(v - FirstInvented + Var(f.declared))
	case f.names == nil:
		return l
	default:
		return l.On(f.names[v])
	}
}

// Dense returns l as an index into a table, where invented variables follow the formula's.
func (f *Formula) Dense(l Lit) Lit {
	if l.Var() >= FirstInvented {
		return l - (FirstInvented - Var(f.vars)).Pos()
	}
	return l
}

// Sparse is the inverse of Dense.
func (f *Formula) Sparse(l Lit) Lit {
	if int(l.Var()) >= f.vars {
		return l + (FirstInvented - Var(f.vars)).Pos()
	}
	return l
}

// Renamed returns the same clauses under other names, which a proof will then know them by.
func (f *Formula) Renamed(name func(Var) Var) *Formula {
	renamed := *f
	renamed.names = make([]Var, f.vars)
	for v := range Var(f.vars) {
		renamed.names[v] = name(v)
	}
	return &renamed
}

// NamedClauses yields the clauses as the input numbered them. Each is valid until the next.
func (f *Formula) NamedClauses() iter.Seq[Clause] {
	return func(yield func(Clause) bool) {
		var named Clause
		for c := range f.Clauses() {
			named = named[:0]
			for _, l := range c {
				named = append(named, f.Name(l))
			}
			if !yield(named) {
				return
			}
		}
	}
}

// EncodedNames returns the number of declared variables, and the input's number for each variable.
func (f *Formula) EncodedNames() []byte {
	return appendList(binary.AppendUvarint(nil, uint64(f.declared)), f.names)
}

// EncodeNamed is Encode, followed by the number of declared variables and the names.
func (f *Formula) EncodeNamed(ctx context.Context, w io.Writer) error {
	if err := f.Encode(ctx, w); err != nil {
		return err
	}
	_, err := w.Write(f.EncodedNames())
	return err
}

// DecodeNamed reads what EncodeNamed wrote.
func DecodeNamed(ctx context.Context, r *bufio.Reader) (*Formula, error) {
	f, err := Decode(ctx, r)
	if err != nil {
		return nil, err
	}
	declared, err := binary.ReadUvarint(r)
	if err != nil || declared > 2*MaxVars || declared < uint64(f.vars) {
		return nil, errEncoding
	}
	f.declared = int(declared)
	f.names, err = readList[Var](r)
	if err != nil || f.names != nil && len(f.names) != f.vars {
		return nil, errEncoding
	}
	return f, nil
}

// appendList writes the length, then each word as the difference from the one before.
func appendList[T ~uint32](b []byte, list []T) []byte {
	b = binary.AppendUvarint(b, uint64(len(list)))
	previous := int64(0)
	for _, word := range list {
		b, previous = binary.AppendVarint(b, int64(word)-previous), int64(word)
	}
	return b
}

// readList reads what appendList wrote, and returns nil for an empty list. It allocates only for the
// data that it has read, so a damaged length cannot make it use much memory.
func readList[T ~uint32](r *bufio.Reader) (list []T, err error) {
	length, err := binary.ReadUvarint(r)
	for word := int64(0); err == nil && length > 0; length-- {
		var step int64
		step, err = binary.ReadVarint(r)
		word += step
		if word < 0 || word > math.MaxUint32 {
			return nil, errEncoding
		}
		list = append(list, T(word))
	}
	return list, err
}
