package textfile

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"io"
	"strings"
	"unicode/utf8"
)

// lineSplitter splits lines for a Scanner, and lets its owner take further lines straight from the Scanner's buffer.
type lineSplitter struct {
	buffered []byte // what follows the last line in the buffer; valid until the next scan
	taken    int    // the bytes at the start of that which the next scan must skip

	admit   func(bytes int64) error // may be nil
	refusal error                   // from admit
}

// newScanner returns a scanner of lines that fit in a buffer of maxLine bytes.
func (s *lineSplitter) newScanner(text io.Reader, maxLine int, admit func(bytes int64) error) *bufio.Scanner {
	s.admit = admit
	scanner := bufio.NewScanner(fullReader{source: text})
	scanner.Buffer(make([]byte, min(maxLine, headBytes)), maxLine)
	scanner.Split(s.split)
	return scanner
}

func (s *lineSplitter) split(data []byte, atEOF bool) (advance int, line []byte, err error) {
	advance, line = splitLines(data[s.taken:], atEOF)
	advance += s.taken
	s.buffered, s.taken = data[advance:], 0

	// The Scanner will now double its buffer, and keeps the old one for a while. The line is then copied twice.
	const longLine, copies = 1 << 20, 1 + 2 + 2*2
	if advance == 0 && len(data) >= longLine && s.admit != nil {
		s.refusal = s.admit(copies * int64(len(data)))
	}
	return advance, line, s.refusal
}

// takePlainLines returns the whole lines that follow in the buffer, up to the first that is not plain. A plain line is
// ASCII with no NUL or Ctrl-Z, and ends in LF or CRLF. It can be called once after each scan that found a line.
func (s *lineSplitter) takePlainLines() string {
	plain := s.buffered[:countPlainBytes(s.buffered)]
	s.taken = bytes.LastIndexByte(plain, '\n') + 1
	return string(plain[:s.taken])
}

// countPlainBytes returns the number of bytes before the first that no plain line has.
func countPlainBytes(data []byte) int {
	for start := 0; start < len(data); start += wordBytes {
		word := data[start:min(start+wordBytes, len(data))]
		if len(word) == wordBytes && !mayNeedCare(binary.LittleEndian.Uint64(word)) {
			continue
		}
		for offset, b := range word {
			if i := start + offset; needsCare[b] && (b != '\r' || i+1 == len(data) || data[i+1] != '\n') {
				return i
			}
		}
	}
	return len(data)
}

const wordBytes = 8

// mayNeedCare tests eight bytes at once, and is true if one of them needsCare. Subtracting 1 from an ASCII byte sets
// its highest bit only if the byte is 0.
func mayNeedCare(word uint64) bool {
	const ones, highBits = 0x0101010101010101, 0x8080808080808080
	const returns, endMarks = '\r' * ones, '\x1a' * ones
	return (word|(word-ones)|((word^returns)-ones)|((word^endMarks)-ones))&highBits != 0
}

// needsCare marks the bytes that a plain line cannot have, apart from the CR of a CRLF.
var needsCare = func() (marked [256]bool) {
	for b := range marked {
		marked[b] = b >= utf8.RuneSelf || b == 0 || b == '\r' || b == int(dosEndOfFile[0])
	}
	return marked
}()

// cutPlainLine returns the first of the lines from takePlainLines, without its line end, and the others.
func cutPlainLine(lines string) (first, others string) {
	end := strings.IndexByte(lines, '\n')
	return strings.TrimSuffix(lines[:end], "\r"), lines[end+1:]
}

// splitLines does the work of a bufio.SplitFunc, for lines that end in LF, CRLF or a lone CR.
func splitLines(data []byte, atEOF bool) (advance int, line []byte) {
	for i, b := range data {
		if b == '\n' {
			return i + 1, data[:i]
		}
		if b != '\r' {
			continue
		}

		isLast := i+1 == len(data)
		switch {
		case isLast && !atEOF:
			return 0, nil // ask for more, since a line feed may follow
		case !isLast && data[i+1] == '\n':
			return i + 2, data[:i]
		default:
			return i + 1, data[:i]
		}
	}

	if atEOF && len(data) > 0 {
		return len(data), data
	}
	return 0, nil
}

// fullReader fills the whole buffer on each read, unless its source ends or fails. A Scanner searches a line from its
// start after each read, so on short reads a long line would take quadratic time.
type fullReader struct {
	source io.Reader
}

func (r fullReader) Read(p []byte) (n int, err error) {
	for n < len(p) && err == nil {
		var more int
		more, err = r.source.Read(p[n:])
		n += more
	}
	return n, err
}
