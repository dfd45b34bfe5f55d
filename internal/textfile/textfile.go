// Package textfile is the one place where files become lines of text. It undoes
// gzip, byte-order marks, UTF-16, code pages and any kind of line end.
package textfile

import (
	"bufio"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"

	"github.com/dustin/go-humanize"
)

// headBytes is how much of a file is looked at before its first line is given out.
const headBytes = 1 << 16

// File yields the lines of a text file.
type File struct {
	// MaxLine is the most bytes in a line, and MaxSize in the whole text unless it
	// is 0. They can be changed until the first call of Next.
	MaxLine int
	MaxSize int64

	name    string
	closer  io.Closer
	text    *bufio.Reader
	head    string
	charset charset
	scanner *bufio.Scanner
	line    int
	size    int64
	err     error
}

// Open opens a file, or standard input if path is "-".
func Open(path string, maxLine int) (*File, error) {
	f := &File{name: path, MaxLine: maxLine}
	var source io.ReadCloser
	if path == "-" {
		f.name, source = "standard input", io.NopCloser(os.Stdin)
	} else {
		file, err := os.Open(path)
		if err != nil {
			return nil, f.unreadable(err)
		}
		source = file
	}
	f.closer = source
	var head []byte
	var err error
	if f.text, f.charset.sure, err = unpack(source); err == nil {
		head, err = f.text.Peek(headBytes)
	}
	if err != nil && (f.text == nil || !errors.Is(err, io.EOF)) {
		f.Close()
		return nil, f.unreadable(err)
	}
	f.head = string(head)
	return f, nil
}

// Head returns the start of the text, to tell its format by. It may end within a character.
func (f *File) Head() string { return strings.TrimPrefix(f.head, mark) }

func (f *File) unreadable(err error) error {
	if path, ok := errors.AsType[*fs.PathError](err); ok {
		return fmt.Errorf("cannot read %s: %w; check the path", f.name, path.Err)
	}
	if errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, gzip.ErrChecksum) {
		return fmt.Errorf("cannot read %s: it is cut short or damaged (%w); fetch or compress it again", f.name, err)
	}
	return fmt.Errorf("cannot read %s: %w", f.name, err)
}

func splitLines(data []byte, atEOF bool) (advance int, line []byte, err error) {
	for i, b := range data {
		switch {
		case b == '\n':
			return i + 1, data[:i], nil
		case b != '\r':
		case i+1 == len(data) && !atEOF:
			return 0, nil, nil // a line feed may follow
		case i+1 < len(data) && data[i+1] == '\n':
			return i + 2, data[:i], nil
		default:
			return i + 1, data[:i], nil
		}
	}
	if atEOF && len(data) > 0 {
		return len(data), data, nil
	}
	return 0, nil, nil
}

// filling fills the buffer that it is given. The scanner looks through a line
// again after each read, which on short reads would take quadratic time.
type filling struct{ io.Reader }

func (r filling) Read(p []byte) (n int, err error) {
	for n < len(p) && err == nil {
		var more int
		more, err = r.Reader.Read(p[n:])
		n += more
	}
	return n, err
}

// Next returns the next line and its number, from 1. At the end, or on an
// error that Err then reports, the number is 0.
func (f *File) Next() (text string, number int) {
	if f.scanner == nil {
		f.scanner = bufio.NewScanner(filling{f.text})
		f.scanner.Buffer(make([]byte, min(f.MaxLine, headBytes)), f.MaxLine)
		f.scanner.Split(splitLines)
	}
	if f.err != nil || !f.scanner.Scan() || f.scanner.Err() != nil {
		return "", 0
	}
	f.line++
	// A mark can begin any line of files that were joined, and DOS ends a file with Ctrl-Z.
	text = strings.TrimSuffix(strings.TrimPrefix(f.scanner.Text(), mark), "\x1a")
	text, err := f.charset.decode(text, f.line, f.head)
	if f.size += int64(len(text)) + 1; f.MaxSize > 0 && f.size > f.MaxSize {
		err = fmt.Errorf("the file is larger than the limit of %s; check that it is the right one", humanize.IBytes(uint64(f.MaxSize)))
	}
	if err != nil {
		f.err = f.Errorf(f.line, "%w", err)
		return "", 0
	}
	return text, f.line
}

// Err returns what ended the lines early, if anything did.
func (f *File) Err() error {
	if f.err != nil || f.scanner == nil {
		return f.err
	}
	switch err := f.scanner.Err(); {
	case errors.Is(err, bufio.ErrTooLong):
		return f.Errorf(f.line+1, "the line is longer than the limit of %s; check that this is the right file", humanize.IBytes(uint64(f.MaxLine)))
	case err != nil:
		return f.unreadable(err)
	}
	return nil
}

// Errorf returns an error that names the file and a line.
func (f *File) Errorf(line int, format string, args ...any) error {
	return fmt.Errorf("%s, line %d: %w", f.name, line, fmt.Errorf(format, args...))
}

// Close releases the file.
func (f *File) Close() { _ = f.closer.Close() }

// The limits of a file that is read whole.
const (
	Settings = 4 << 20 // a configuration, a secret or a certificate
	Script   = 64 << 20
)

// Read returns a whole file of at most limit bytes, with a line feed after each
// line. Neither its errors nor its warnings quote the text, which may be secret.
func Read(path string, limit int) (text string, warnings []string, err error) {
	f, err := Open(path, limit)
	if err != nil {
		return "", nil, err
	}
	defer f.Close()
	f.MaxSize = int64(limit)
	var all strings.Builder
	for text, line := f.Next(); line > 0; text, line = f.Next() {
		all.WriteString(text + "\n")
	}
	return all.String(), f.Warnings(), f.Err()
}

// Exists returns the error that Open would for a file that is not there. It reads
// nothing, so a pipe is left whole.
func Exists(path string) error {
	if _, err := os.Stat(path); err != nil && path != "-" {
		return (&File{name: path}).unreadable(err)
	}
	return nil
}
