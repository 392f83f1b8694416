// Package transfer gets a job and its formula from a master to a node. It compresses them and cuts
// them into chunks that fit in a message, and checks them on arrival. It sends nothing itself.
package transfer

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"

	"github.com/klauspost/compress/zstd"

	"github.com/magpie-sat/magpie/internal/cnf"
	"github.com/magpie-sat/magpie/internal/cnf/digest"
	"github.com/magpie-sat/magpie/messages"
)

const (
	chunkSize = 512 << 10
	maxChunks = 1 << 14
	maxJob    = 1 << 30
)

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// Payload is a job and its formula, ready to be sent. The compressed data holds the job's length, the
// job, and then the formula.
type Payload struct {
	data        []byte
	fingerprint digest.Fingerprint
}

// Pack encodes and compresses a job and its formula.
func Pack(ctx context.Context, job *messages.Job, f *cnf.Formula) (*Payload, error) {
	encoded, err := job.Marshal()
	if err != nil {
		return nil, err
	}
	var data bytes.Buffer
	w, err := zstd.NewWriter(&data, zstd.WithEncoderLevel(zstd.SpeedFastest), zstd.WithEncoderConcurrency(1))
	if err != nil {
		return nil, err
	}
	_, err = w.Write(append(binary.AppendUvarint(nil, uint64(len(encoded))), encoded...))
	if err := cmp.Or(err, f.EncodeNamed(ctx, w), w.Close()); err != nil {
		return nil, err
	}
	fingerprint, err := digest.OfClauses(ctx, f)
	return &Payload{data.Bytes(), fingerprint}, err
}

// Chunk returns the chunk with the given index, or nil if there is none.
func (p *Payload) Chunk(index uint32) *messages.Chunk {
	chunks := uint32((len(p.data) + chunkSize - 1) / chunkSize)
	if index >= chunks {
		return nil
	}
	data := p.data[int(index)*chunkSize:]
	data = data[:min(len(data), chunkSize)]
	return &messages.Chunk{
		Index: index, Chunks: chunks, Data: data, Checksum: crc32.Checksum(data, castagnoli), Fingerprint: p.fingerprint[:],
	}
}

// Download collects the chunks of a Payload, which it accepts only in order. The zero value is ready.
type Download struct {
	pieces      []io.Reader
	chunks      uint32 // 0 until the first has come
	fingerprint []byte
}

// Next returns the index of the chunk that is needed next.
func (d *Download) Next() uint32 { return uint32(len(d.pieces)) }

// Complete reports whether all chunks have arrived.
func (d *Download) Complete() bool { return d.chunks > 0 && d.Next() >= d.chunks }

// Take adds a chunk if it is the next one and is undamaged, and reports whether it did.
func (d *Download) Take(c *messages.Chunk) bool {
	if c.Index != d.Next() || c.Index >= c.Chunks || c.Chunks > maxChunks || len(c.Data) > chunkSize ||
		crc32.Checksum(c.Data, castagnoli) != c.Checksum {
		return false
	}
	d.pieces, d.chunks, d.fingerprint = append(d.pieces, bytes.NewReader(c.Data)), c.Chunks, c.Fingerprint
	return true
}

// Unpack decodes a complete download, and checks that the formula has the master's fingerprint.
func (d *Download) Unpack(ctx context.Context) (*messages.Job, *cnf.Formula, error) {
	unpacked, err := zstd.NewReader(io.MultiReader(d.pieces...), zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(64<<20))
	if err != nil {
		return nil, nil, err
	}
	defer unpacked.Close()
	r := bufio.NewReaderSize(unpacked, 1<<16)
	length, err := binary.ReadUvarint(r)
	if err != nil || length > maxJob {
		return nil, nil, errors.New("the job is damaged")
	}
	var job messages.Job
	encoded, err := io.ReadAll(io.LimitReader(r, int64(length)))
	if err := cmp.Or(err, job.Unmarshal(encoded)); err != nil {
		return nil, nil, fmt.Errorf("the job is damaged: %w", err)
	}
	f, err := cnf.DecodeNamed(ctx, r)
	if err != nil {
		return nil, nil, err
	}
	fingerprint, err := digest.OfClauses(ctx, f)
	if err == nil && !bytes.Equal(fingerprint[:], d.fingerprint) {
		err = errors.New("the formula is not the master's")
	}
	return &job, f, err
}
