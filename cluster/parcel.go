package cluster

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
	"github.com/magpie-sat/magpie/messages"
)

const (
	chunkSize = 512 << 10
	maxChunks = 1 << 14
	maxJob    = 1 << 30
	// window is how many chunks a node asks for ahead.
	window       = 4
	refetchAfter = 12 // beats without a chunk
)

var castagnoli = crc32.MakeTable(crc32.Castagnoli)

// parcel is a job and its formula, compressed: the job's length, the job, the formula.
type parcel struct {
	data        []byte
	fingerprint cnf.Fingerprint
}

func packParcel(ctx context.Context, job *messages.Job, f *cnf.Formula) (*parcel, error) {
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
	fingerprint, err := f.Fingerprint(ctx)
	return &parcel{data.Bytes(), fingerprint}, err
}

// chunk returns nil past the last.
func (p *parcel) chunk(index uint32) *messages.Chunk {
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

// download is a parcel on its way. It takes chunks in order only.
type download struct {
	pieces      []io.Reader
	chunks      uint32 // 0 until the first has come
	fingerprint []byte
}

func (d *download) next() uint32 { return uint32(len(d.pieces)) }

func (d *download) complete() bool { return d.chunks > 0 && d.next() >= d.chunks }

// take reports whether the chunk was the next, and sound.
func (d *download) take(c *messages.Chunk) bool {
	if c.Index != d.next() || c.Index >= c.Chunks || c.Chunks > maxChunks || len(c.Data) > chunkSize ||
		crc32.Checksum(c.Data, castagnoli) != c.Checksum {
		return false
	}
	d.pieces, d.chunks, d.fingerprint = append(d.pieces, bytes.NewReader(c.Data)), c.Chunks, c.Fingerprint
	return true
}

func (d *download) unpack(ctx context.Context) (*messages.Job, *cnf.Formula, error) {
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
	fingerprint, err := f.Fingerprint(ctx)
	if err == nil && !bytes.Equal(fingerprint[:], d.fingerprint) {
		err = errors.New("the formula is not the master's")
	}
	return &job, f, err
}
