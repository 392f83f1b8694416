package dimacs

// This file reads the xz container and leaves what is inside to package lzma2.
// The xz library's container reader allocates any window that a block claims,
// up to 4 GiB, and takes a file that is cut between blocks for a whole one.

import (
	"bufio"
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"hash"
	"hash/crc32"
	"hash/crc64"
	"io"
	"slices"

	"github.com/ulikunitz/xz/lzma"

	"github.com/magpie-sat/magpie/internal/format/lzma2"
)

const (
	xzMagic       = "\xfd7zXZ\x00"
	xzFooterMagic = "YZ"
	xzHeaderSize  = 12
	xzAlignment   = 4
	xzPadding     = "\x00\x00\x00\x00"
	xzIndexMark   = 0x00
	xzFilterLZMA2 = "\x21\x01" // its id, and the size of its properties

	xzHasPackedSize   = 0x40
	xzHasUnpackedSize = 0x80
)

// xzCheck is the kind of checksum that follows each block of a stream.
type xzCheck byte

const (
	xzNone   xzCheck = 0x00
	xzCRC32  xzCheck = 0x01
	xzCRC64  xzCheck = 0x04
	xzSHA256 xzCheck = 0x0a
)

var (
	errXZHeader   = errors.New("a header is invalid")
	errXZChecksum = errors.New("a block's checksum is wrong")
	errXZIndex    = errors.New("its index does not match its blocks")
)

// xzStream unpacks the blocks of one stream.
type xzStream struct {
	in      *bufio.Reader
	flags   []byte
	sum     hash.Hash // nil if the stream has no checksums
	block   *xzBlock  // nil between blocks
	blocks  uint64
	records []byte // what the index must say of the blocks so far
}

type xzBlock struct {
	io.Reader
	packed   countingReader // from the start of the header
	unpacked uint64
}

type countingReader struct {
	in    *bufio.Reader
	count uint64
}

func (c *countingReader) Read(p []byte) (int, error) {
	n, err := c.in.Read(p)
	c.count += uint64(n)
	return n, cutShort(err)
}

func openXZ(_ context.Context, in *bufio.Reader) (io.Reader, error) {
	if start, _ := in.Peek(len(xzMagic)); string(start) != xzMagic {
		return nil, errTrailing
	}
	header, err := take(in, xzHeaderSize)
	if err != nil {
		return nil, err
	}
	flags, ok := verified(header[len(xzMagic):])
	if !ok || flags[0] != 0 {
		return nil, errXZHeader
	}
	s := &xzStream{in: in, flags: flags}
	switch xzCheck(flags[1]) {
	case xzNone:
	case xzCRC32:
		s.sum = crc32.NewIEEE()
	case xzCRC64:
		s.sum = crc64.New(crc64.MakeTable(crc64.ECMA))
	case xzSHA256:
		s.sum = sha256.New()
	default:
		return nil, errors.ErrUnsupported
	}
	return s, nil
}

func (s *xzStream) Read(p []byte) (int, error) {
	if s.block == nil {
		next, err := s.in.Peek(1)
		switch {
		case err != nil:
			return 0, cutShort(err)
		case next[0] == xzIndexMark:
			return 0, s.end()
		default:
			return 0, s.startBlock((int(next[0]) + 1) * xzAlignment)
		}
	}
	n, err := s.block.Read(p)
	s.block.unpacked += uint64(n)
	if s.sum != nil {
		s.sum.Write(p[:n])
	}
	if errors.Is(err, io.EOF) {
		err = s.endBlock()
	}
	return n, err
}

func (s *xzStream) startBlock(headerSize int) error {
	header, err := take(s.in, headerSize)
	if err != nil {
		return err
	}
	window, err := claimedWindow(header)
	if err != nil {
		return err
	}
	ahead, _ := s.in.Peek(s.in.Size())
	if size, ok := unpackedSize(ahead); ok {
		window = min(window, max(size, lzma.MinDictCap))
	}
	if window > maxWindow {
		return errWindow
	}
	s.block = &xzBlock{packed: countingReader{s.in, uint64(headerSize)}}
	s.block.Reader = lzma2.NewReader(&s.block.packed, int(window))
	return nil
}

func claimedWindow(blockHeader []byte) (int64, error) {
	fields, ok := verified(blockHeader)
	if !ok {
		return 0, errXZHeader
	}
	flags, rest := fields[1], fields[2:]
	for _, present := range []byte{xzHasPackedSize, xzHasUnpackedSize} {
		if flags&present != 0 { // We skip these sizes, because the index repeats them and is checked.
			_, n := binary.Uvarint(rest)
			if n <= 0 {
				return 0, errXZHeader
			}
			rest = rest[n:]
		}
	}
	rest, ok = bytes.CutPrefix(rest, []byte(xzFilterLZMA2))
	if !ok || len(rest) == 0 || flags&^(xzHasPackedSize|xzHasUnpackedSize) != 0 {
		return 0, errors.ErrUnsupported
	}
	return lzma.DecodeDictCap(rest[0])
}

// unpackedSize adds up the sizes of the LZMA2 chunks of a block, if the block ends within data. A
// block needs no window larger than its own size, whatever its header claims.
func unpackedSize(data []byte) (size int64, ok bool) {
	const (
		endMark       = 0x00
		packedFrom    = 0x80
		newPropsFrom  = 0xc0
		highSizeBits  = 0x1f
		longestHeader = 6
	)
	for len(data) >= longestHeader && data[0] != endMark {
		control, length := data[0], int(binary.BigEndian.Uint16(data[1:]))+1
		size += int64(length)
		skip := 3 + length
		if control >= packedFrom {
			size += int64(control&highSizeBits) << 16
			skip = 5 + int(binary.BigEndian.Uint16(data[3:])) + 1
		}
		if control >= newPropsFrom {
			skip++
		}
		data = data[min(skip, len(data)):]
	}
	return size, len(data) > 0 && data[0] == endMark
}

func (s *xzStream) endBlock() error {
	var sum []byte
	if s.sum != nil {
		sum = s.sum.Sum(nil)
		s.sum.Reset()
	}
	if xzCheck(s.flags[1]) != xzSHA256 {
		slices.Reverse(sum) // CRCs are stored little-endian
	}
	packed := s.block.packed.count
	s.records = binary.AppendUvarint(s.records, packed+uint64(len(sum)))
	s.records = binary.AppendUvarint(s.records, s.block.unpacked)
	s.blocks++
	s.block = nil
	return s.expect(append(paddingAfter(packed), sum...), errXZChecksum)
}

// end checks the index and the footer, both of which follow from what was
// read, skips the padding after them, and returns io.EOF.
func (s *xzStream) end() error {
	index := append(binary.AppendUvarint([]byte{xzIndexMark}, s.blocks), s.records...)
	index = append(index, paddingAfter(uint64(len(index)))...)
	footer := append(binary.LittleEndian.AppendUint32(nil, uint32(len(index)/xzAlignment)), s.flags...)
	if err := s.expect(slices.Concat(index, crcOf(index), crcOf(footer), footer, []byte(xzFooterMagic)), errXZIndex); err != nil {
		return err
	}
	for {
		if next, _ := s.in.Peek(len(xzPadding)); string(next) != xzPadding {
			return io.EOF
		}
		_, _ = s.in.Discard(len(xzPadding))
	}
}

func (s *xzStream) expect(want []byte, mismatch error) error {
	got, err := take(s.in, len(want))
	if err == nil && !bytes.Equal(got, want) {
		return mismatch
	}
	return err
}

func take(in io.Reader, size int) ([]byte, error) {
	data := make([]byte, size)
	_, err := io.ReadFull(in, data)
	return data, cutShort(err)
}

func paddingAfter(size uint64) []byte { return make([]byte, -size%xzAlignment) }

func crcOf(data []byte) []byte {
	return binary.LittleEndian.AppendUint32(nil, crc32.ChecksumIEEE(data))
}

// verified splits the CRC off the end of a header, and checks it.
func verified(header []byte) (fields []byte, ok bool) {
	fields = header[:len(header)-crc32.Size]
	return fields, bytes.Equal(header[len(fields):], crcOf(fields))
}
