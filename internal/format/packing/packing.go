// Package packing knows what a file's name says about its compression, and writes files
// accordingly. Reading goes by content instead, and is done by package dimacs.
package packing

import (
	"fmt"
	"io"
	"path/filepath"
	"strings"

	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
	"github.com/ulikunitz/xz/lzma"
)

// window is the dictionary size of the xz and lzma writers. It is small because a larger one
// compresses more slowly, and the search has to wait for the writer of its proof.
const window = 1 << 20

type newWriter func(io.Writer) (io.WriteCloser, error)

// formats holds the extensions that promise compression. The writer is nil for archives of several
// files, and for formats that no maintained Go library writes.
var formats = map[string]newWriter{
	".gz": newGzip, ".gzip": newGzip, ".zst": newZstd, ".zstd": newZstd, ".xz": newXZ, ".lzma": newLZMA,
	".bz2": nil, ".bz": nil, ".bzip2": nil, ".lz4": nil, ".lz": nil, ".lzo": nil, ".br": nil, ".z": nil,
	".zip": nil, ".7z": nil, ".rar": nil, ".tar": nil, ".tgz": nil,
}

func newGzip(w io.Writer) (io.WriteCloser, error) { return gzip.NewWriterLevel(w, gzip.BestSpeed) }

func newZstd(w io.Writer) (io.WriteCloser, error) {
	return zstd.NewWriter(w, zstd.WithEncoderLevel(zstd.SpeedFastest), zstd.WithEncoderConcurrency(1), zstd.WithZeroFrames(true))
}

func newXZ(w io.Writer) (io.WriteCloser, error) { return xz.WriterConfig{DictCap: window}.NewWriter(w) }

func newLZMA(w io.Writer) (io.WriteCloser, error) {
	return lzma.WriterConfig{DictCap: window}.NewWriter(w)
}

// Extension returns the end of the name in lower case if it promises compression, and else "".
func Extension(name string) string {
	extension := strings.ToLower(filepath.Ext(name))
	if _, known := formats[extension]; !known {
		return ""
	}
	return extension
}

// Bare returns the name in lower case, and without the extensions that promise compression.
func Bare(name string) string {
	name = strings.ToLower(name)
	for Extension(name) != "" {
		name = strings.TrimSuffix(name, Extension(name))
	}
	return name
}

// Warning returns what to tell a user whose file [NewWriter] will not pack as its
// name promises. It returns "" for every other name.
func Warning(name string) string {
	if extension := Extension(name); extension == "" || formats[extension] != nil {
		return ""
	}
	return fmt.Sprintf("%s: the file will be plain, not compressed, since Magpie cannot write %s; end the name in .gz, .zst, .xz or .lzma",
		name, filepath.Ext(name))
}

// NewWriter returns a writer that packs into w as the name says. Closing it completes
// the packed data, and leaves w open.
func NewWriter(w io.Writer, name string) (io.WriteCloser, error) {
	if open := formats[Extension(name)]; open != nil {
		return open(w)
	}
	return plain{w}, nil
}

// Write calls write with a writer that packs into w as the name says.
func Write(w io.Writer, name string, write func(io.Writer) error) error {
	packer, err := NewWriter(w, name)
	if err != nil {
		return err
	}
	err = write(packer)
	if err != nil {
		// The packer is not closed, so that a reader will see that the data is cut short.
		return err
	}
	return packer.Close()
}

type plain struct{ io.Writer }

func (plain) Close() error { return nil }
