package spool

import (
	"bufio"
	"context"
	"encoding/binary"
	"errors"
	"io"
	"slices"

	"github.com/magpie-sat/magpie/internal/format/lrat"
	"github.com/magpie-sat/magpie/internal/format/proof/clausehash"
)

// Trimming reads the spool from its end, and keeps the steps that the empty clause rests on. It knows only the clauses that
// later steps need and that it has not yet come to, and those were all in use at that moment of the run. So its
// memory follows the workers' and not the length of the proof (Michaelson, Schreiber, Heule, Kiesl-Reiter and Whalen).

var errIncomplete = errors.New("it lacks a step that the refutation rests on")

// Scratch is an empty file.
type Scratch interface {
	io.Writer
	io.ReaderAt
}

// Core is the steps that a refutation needs.
type Core struct {
	blocks *io.SectionReader // the last first
	// given has the clauses that no step derives, and that must so be the formula's.
	given clausehash.Map[lrat.ID]
	// Extended says that a step defines a variable.
	Extended bool
}

// Trim finds the core of a spool that has the empty clause, and keeps it in the scratch file.
func Trim(ctx context.Context, spool *io.SectionReader, scratch Scratch) (*Core, error) {
	core, out := &Core{}, bufio.NewWriterSize(scratch, 1<<18)
	wanted := &core.given
	wanted.Put(clausehash.Empty)
	var (
		encoder Encoder
		kept    []step
		spent   []clausehash.Hash
		length  int64
	)
	err := eachBlockBackward(ctx, spool, func(steps []step) error {
		kept, spent = kept[:0], spent[:0]
		for _, s := range slices.Backward(steps) {
			if needed := wanted.Delete(s.own); !needed {
				continue
			}
			core.Extended = core.Extended || s.kind == Definition
			begin := len(spent)
			for i, h := range s.hints {
				// A clause to resolve with matters only if something else needs it.
				if s.kind == Definition && (i%2 == 0 || h == Tautology) {
					continue
				}
				if _, last := wanted.Put(h); last {
					spent = append(spent, h)
				}
			}
			if len(spent) > begin && len(s.clause) > 0 {
				kept = append(kept, step{kind: lastUses, own: clausehash.Empty, hints: spent[begin:]})
			}
			kept = append(kept, s)
		}
		for _, s := range slices.Backward(kept) {
			encoder.Add(s.kind, s.clause, s.own, s.hints)
		}
		written, err := out.Write(encoder.Finish())
		length += int64(written)
		return err
	})
	if err != nil {
		return nil, err
	}
	core.blocks = io.NewSectionReader(scratch, 0, length)
	return core, out.Flush()
}

// eachBlockBackward visits the blocks from the last to the first.
func eachBlockBackward(ctx context.Context, in *io.SectionReader, visit func([]step) error) error {
	const readAhead = 1 << 20
	var (
		d      decoder
		buffer []byte // what stands before end
	)
	for end := in.Size(); end > 0; {
		if err := ctx.Err(); err != nil {
			return err
		}
		need := int64(trailerLength)
		if len(buffer) >= trailerLength {
			need += int64(binary.LittleEndian.Uint32(buffer[len(buffer)-trailerLength:]))
		}
		if need > end {
			return errDamaged
		}
		if int64(len(buffer)) < need {
			size := min(need+readAhead, end)
			buffer = slices.Grow(buffer[:0], int(size))[:size]
			if _, err := in.ReadAt(buffer, end-size); err != nil {
				return err
			}
			continue
		}
		begin := len(buffer) - int(need)
		steps, err := d.decode(buffer[begin : len(buffer)-trailerLength])
		if err == nil {
			err = visit(steps)
		}
		if err != nil {
			return err
		}
		buffer, end = buffer[:begin], end-need
	}
	return nil
}
