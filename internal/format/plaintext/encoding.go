// Package plaintext holds what every reader must know about text as editors, shells and
// spreadsheets save it: its encodings, its byte-order marks and its line ends.
package plaintext

import (
	"bytes"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// ByteOrderMark is in UTF-8, as a reader sees it after decoding any encoding.
const ByteOrderMark = "\ufeff"

// wideEncodings are recognised by a byte-order mark, or else by the positions of the zero bytes among
// the first four. That works because all our formats start with ASCII characters. In a shape, 0 stands
// for a zero byte and x for any other.
var wideEncodings = []struct {
	mark     string
	shape    string
	encoding encoding.Encoding
}{
	{"\xff\xfe\x00\x00", "x000", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
	{"\x00\x00\xfe\xff", "000x", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
	{"\xff\xfe", "x0x0", unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)},
	{"\xfe\xff", "0x0x", unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)},
}

// WideEncoding tells UTF-16 and UTF-32 from the first bytes of a text. It returns nil for
// UTF-8 and the code pages, which need no decoding: outside comments they are all ASCII.
func WideEncoding(start []byte) encoding.Encoding {
	shape := []byte("????")
	for i := range min(len(shape), len(start)) {
		shape[i] = 'x'
		if start[i] == 0 {
			shape[i] = '0'
		}
	}
	for _, wide := range wideEncodings {
		if bytes.HasPrefix(start, []byte(wide.mark)) || string(shape) == wide.shape {
			return wide.encoding
		}
	}
	return nil
}
