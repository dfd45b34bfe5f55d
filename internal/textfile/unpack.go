package textfile

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"

	"golang.org/x/text/encoding/unicode"
)

// mark is the byte-order mark, in UTF-8.
const mark = "\ufeff"

// Gzip may expand to anySize, and beyond that to maxRatio times what has been read of it.
// Edge lists come to about 4 times and GraphML to 40; the format allows 1,032.
const (
	anySize  = 16 << 20
	maxRatio = 200
)

// counter counts the bytes that pass.
type counter struct {
	io.Reader
	count int64
}

func (c *counter) Read(p []byte) (int, error) {
	n, err := c.Reader.Read(p)
	c.count += int64(n)
	return n, err
}

// expansion reads gzip up to its limit.
type expansion struct{ packed, plain *counter }

func (e expansion) Read(p []byte) (int, error) {
	if e.plain.count > max(anySize, maxRatio*e.packed.count) {
		return 0, fmt.Errorf("it unpacks to over %d times its size, which is the limit; if it is the right file, unpack it first", maxRatio)
	}
	return e.plain.Read(p)
}

// unpack undoes gzip and UTF-16. It says whether the text has shown itself to be Unicode.
func unpack(source io.Reader) (text *bufio.Reader, isUnicode bool, err error) {
	packed := &counter{Reader: source}
	text = bufio.NewReaderSize(packed, headBytes)
	head, err := text.Peek(4)
	if bytes.HasPrefix(head, []byte{0x1f, 0x8b}) {
		plain, failure := gzip.NewReader(text)
		if failure != nil {
			return nil, false, failure
		}
		text = bufio.NewReaderSize(expansion{packed, &counter{Reader: plain}}, headBytes)
		head, err = text.Peek(4)
	}
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, false, err
	}
	starts := func(s string) bool { return bytes.HasPrefix(head, []byte(s)) }
	order := unicode.LittleEndian
	switch {
	case starts("PK\x03\x04"), starts("\xd0\xcf\x11\xe0"):
		return nil, false, errors.New("it is a zip archive or a workbook; unpack it, or save it as CSV")
	case starts("\xfd7zX"), starts("\x28\xb5\x2f\xfd"), starts("BZh9"), starts("\x1f\x8b"):
		return nil, false, errors.New("it is compressed with xz, zstd or bzip2, or twice; unpack it, or pipe it in with the path -")
	case starts("\xfe\xff"), len(head) > 1 && head[0] == 0 && head[1] != 0:
		order = unicode.BigEndian
	case starts("\xff\xfe"), len(head) > 1 && head[0] != 0 && head[1] == 0:
	default:
		return text, starts(mark), nil
	}
	return bufio.NewReaderSize(unicode.UTF16(order, unicode.UseBOM).NewDecoder().Reader(text), headBytes), true, nil
}
