// Package textfile is the one place where files become lines of text. It undoes
// gzip, byte-order marks, UTF-16 and any kind of line end.
package textfile

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"
	"unicode/utf8"

	"github.com/dustin/go-humanize"
	"golang.org/x/text/encoding/unicode"
)

// maxWhole bounds a file that is read whole: a script, a secret or a configuration.
const maxWhole = 64 << 20

// File yields the lines of a text file.
type File struct {
	name    string
	closer  io.Closer
	scanner *bufio.Scanner
	maxLine int
	line    int
	err     error
}

// Open opens a file, or standard input if path is "-". A line of over maxLine
// bytes is an error.
func Open(path string, maxLine int) (*File, error) {
	f := &File{name: path, maxLine: maxLine}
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
	text, err := decode(bufio.NewReaderSize(source, 1<<16))
	if err != nil {
		f.Close()
		return nil, f.unreadable(err)
	}
	f.scanner = bufio.NewScanner(text)
	f.scanner.Buffer(make([]byte, min(maxLine, 1<<16)), maxLine)
	f.scanner.Split(splitLines)
	return f, nil
}

func (f *File) unreadable(err error) error {
	if path, ok := errors.AsType[*fs.PathError](err); ok {
		return fmt.Errorf("cannot read %s: %w; check the path", f.name, path.Err)
	}
	if errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, gzip.ErrChecksum) {
		return fmt.Errorf("cannot read %s: it is cut short or damaged (%w); fetch or compress it again", f.name, err)
	}
	return fmt.Errorf("cannot read %s: %w", f.name, err)
}

func decode(r *bufio.Reader) (io.Reader, error) {
	head, err := r.Peek(4)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	if bytes.HasPrefix(head, []byte{0x1f, 0x8b}) {
		plain, err := gzip.NewReader(r)
		if err != nil {
			return nil, err
		}
		r = bufio.NewReaderSize(plain, 1<<16)
		if head, err = r.Peek(4); err != nil && !errors.Is(err, io.EOF) {
			return nil, err
		}
	}
	starts := func(s string) bool { return bytes.HasPrefix(head, []byte(s)) }
	switch {
	case starts("PK\x03\x04"), starts("\xd0\xcf\x11\xe0"):
		return nil, errors.New("it is a zip archive or a workbook; unpack it, or save it as CSV")
	case starts("\xff\xfe"), len(head) > 1 && head[0] != 0 && head[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewDecoder().Reader(r), nil
	case starts("\xfe\xff"), len(head) > 1 && head[0] == 0 && head[1] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewDecoder().Reader(r), nil
	}
	return r, nil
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

// Next returns the next line and its number, from 1. At the end, or on an
// error that Err then reports, the number is 0.
func (f *File) Next() (text string, number int) {
	if f.err != nil || !f.scanner.Scan() || f.scanner.Err() != nil {
		return "", 0
	}
	f.line++
	// A mark can begin any line of files that were joined, and DOS ends a file with Ctrl-Z.
	text = strings.TrimSuffix(strings.TrimPrefix(f.scanner.Text(), "\ufeff"), "\x1a")
	if !utf8.ValidString(text) || strings.IndexByte(text, 0) >= 0 {
		f.err = f.Errorf(f.line, "this is not UTF-8 or UTF-16 text, and its encoding cannot be told; save the file as UTF-8")
		return "", 0
	}
	return text, f.line
}

// Err returns what ended the lines early, if anything did.
func (f *File) Err() error {
	switch err := f.scanner.Err(); {
	case f.err != nil:
		return f.err
	case errors.Is(err, bufio.ErrTooLong):
		return f.Errorf(f.line+1, "the line is longer than the limit of %s; check that this is the right file", humanize.IBytes(uint64(f.maxLine)))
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

// Read returns a whole file, with a line feed after each line.
func Read(path string) (string, error) {
	f, err := Open(path, maxWhole)
	if err != nil {
		return "", err
	}
	defer f.Close()
	var all strings.Builder
	for text, line := f.Next(); line > 0; text, line = f.Next() {
		if all.Len()+len(text) > maxWhole {
			return "", f.Errorf(line, "the file is larger than the limit of %s; check that it is the right one, or split it", humanize.IBytes(maxWhole))
		}
		all.WriteString(text + "\n")
	}
	return all.String(), f.Err()
}

// Exists returns the error that Open would for a file that is not there. It reads
// nothing, so a pipe is left whole.
func Exists(path string) error {
	if _, err := os.Stat(path); err != nil && path != "-" {
		return (&File{name: path}).unreadable(err)
	}
	return nil
}
