// Package textfile turns files into lines of UTF-8 text. Every file that a user hands to Venn is read through it, so
// all of them may be gzipped, in UTF-16 or a code page, with a byte-order mark, and with any kind of line end.
//
// The bytes pass through three stages: unpack.go undoes gzip and UTF-16, lines.go splits the result into lines, and
// charset.go decodes each line that is in a code page. File, in textfile.go, joins the stages and enforces the limits.
package textfile

import (
	"bufio"
	"compress/gzip"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"

	"github.com/dustin/go-humanize"
)

const (
	// headBytes is how much of a file is examined before its first line is returned.
	headBytes = 1 << 16
	// stdinPath is the path that stands for standard input.
	stdinPath = "-"
	// dosEndOfFile is Ctrl-Z, with which DOS programs end a file.
	dosEndOfFile = "\x1a"
)

// File yields the lines of a text file. It is not safe for concurrent use.
type File struct {
	// MaxLine is the most bytes in a line. MaxSize is the most in the whole text, or 0 for no limit. Both can be
	// changed until the first call of Next.
	MaxLine int
	MaxSize int64
	// ShareMemory makes Next much faster on ASCII text, by cutting many lines from one string. A caller that sets it
	// must clone what it keeps of a line. It has no effect together with MaxSize.
	ShareMemory bool
	// AdmitLine, if not nil, is called with the memory that a very long line is about to take. An error from it stops
	// the read. It can be set until the first call of Next.
	AdmitLine func(bytes int64) error

	name    string // for messages
	closer  io.Closer
	text    *bufio.Reader // the content, with gzip and UTF-16 undone
	head    string        // the first headBytes of text
	charset charset
	scanner *bufio.Scanner // nil until the first call of Next
	lines   lineSplitter
	plain   string // lines that are still to be returned, and that need no decoding
	line    int    // the number of the last line read
	size    int64  // the bytes of the decoded lines so far, with one for each line end
	err     error
}

// Open opens a file, or standard input if path is "-". The caller must close it.
// Waiting for input, here or in Next, ends with ctx.
func Open(ctx context.Context, path string, maxLine int) (*File, error) {
	f := &File{name: path, MaxLine: maxLine}
	if path == stdinPath {
		f.name = "standard input"
	}

	source, err := openSource(ctx, path)
	if err != nil {
		return nil, readError(f.name, err)
	}
	f.closer = source

	if err := f.readHead(source); err != nil {
		f.Close()
		return nil, readError(f.name, err)
	}
	return f, nil
}

// readHead sets up the unpacking of source, and copies the start of the text without consuming it.
func (f *File) readHead(source io.Reader) (err error) {
	f.text, f.charset.isUnicode, err = unpack(source)
	if err != nil {
		return err
	}

	head, err := f.text.Peek(headBytes)
	if err != nil && !errors.Is(err, io.EOF) {
		return err
	}
	f.head = string(head)
	return nil
}

// Head returns the start of the text, from which a caller can tell its format. It may end within a character, and no
// code page has been decoded in it.
func (f *File) Head() string {
	return strings.TrimPrefix(f.head, byteOrderMark)
}

// readError says why the named file cannot be read, and what to do about it.
func readError(name string, err error) error {
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return fmt.Errorf("cannot read %s: %w; check the path", name, pathErr.Err)
	}
	if errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, gzip.ErrChecksum) {
		return fmt.Errorf("cannot read %s: it is cut short or damaged (%w); fetch or compress it again", name, err)
	}
	return fmt.Errorf("cannot read %s: %w", name, err)
}

// Next returns the next line, without its line end, and its number, from 1. The number is 0 at the end of the file,
// and after an error, which Err then returns.
func (f *File) Next() (text string, number int) {
	if f.plain != "" {
		text, f.plain = cutPlainLine(f.plain)
		f.line++
		return text, f.line
	}

	text, number = f.scanLine()
	if number > 0 && f.ShareMemory && f.MaxSize == 0 {
		f.plain = f.lines.takePlainLines()
	}
	return text, number
}

// scanLine is Next for a line of any kind.
func (f *File) scanLine() (text string, number int) {
	if f.scanner == nil {
		f.scanner = f.lines.newScanner(f.text, f.MaxLine, f.AdmitLine)
	}
	// After a read error, a Scanner still yields the part of a line that it has. That part is not returned.
	if f.err != nil || !f.scanner.Scan() || f.scanner.Err() != nil {
		return "", 0
	}
	f.line++

	// In files that were concatenated, any line can begin with a byte-order mark.
	text = strings.TrimPrefix(f.scanner.Text(), byteOrderMark)
	text = strings.TrimSuffix(text, dosEndOfFile)
	text, err := f.charset.decode(text, f.line, f.head)

	f.size += int64(len(text)) + 1
	if f.MaxSize > 0 && f.size > f.MaxSize {
		err = f.sizeError()
	}
	if err != nil {
		f.err = f.Errorf(f.line, "%w", err)
		return "", 0
	}
	return text, f.line
}

// LimitSize sets MaxSize. It fails at once if the file on disk is larger than that.
func (f *File) LimitSize(bytes int64) error {
	f.MaxSize = bytes
	if file, isRegular := f.closer.(*os.File); isRegular {
		if info, err := file.Stat(); err == nil && info.Size() > bytes {
			return fmt.Errorf("%s: %w", f.name, f.sizeError())
		}
	}
	return nil
}

func (f *File) sizeError() error {
	limit := humanize.IBytes(uint64(f.MaxSize))
	return fmt.Errorf("the file is larger than the limit of %s; check that it is the right one", limit)
}

// Err returns the error that ended the lines early, or nil.
func (f *File) Err() error {
	if f.err != nil || f.scanner == nil {
		return f.err
	}

	err := f.scanner.Err()
	switch {
	case errors.Is(err, bufio.ErrTooLong):
		limit := humanize.IBytes(uint64(f.MaxLine))
		return f.Errorf(f.line+1, "the line is longer than the limit of %s; check that this is the right file", limit)
	case f.lines.refusal != nil:
		return f.Errorf(f.line+1, "the line is very long, so %w", err)
	case err != nil:
		return readError(f.name, err)
	}
	return nil
}

// Errorf returns an error that begins with the file's name and the given line number.
func (f *File) Errorf(line int, format string, args ...any) error {
	return fmt.Errorf("%s, line %d: %w", f.name, line, fmt.Errorf(format, args...))
}

// Close releases the file. It leaves standard input open.
func (f *File) Close() {
	_ = f.closer.Close() // nothing was written, so nothing can be lost
}

// The size limits, in bytes, that callers pass to Read.
const (
	Settings = 4 << 20  // a configuration, a secret or a certificate
	Script   = 64 << 20 // a Cypher script
)

// Read returns a whole file of at most limit bytes, with a line feed after each line. Neither its errors nor its
// warnings quote the text, which may be secret.
func Read(path string, limit int) (text string, warnings []string, err error) {
	f, err := Open(context.Background(), path, limit)
	if err != nil {
		return "", nil, err
	}
	defer f.Close()
	f.MaxSize = int64(limit)

	var all strings.Builder
	for line, number := f.Next(); number > 0; line, number = f.Next() {
		all.WriteString(line + "\n")
	}
	return all.String(), f.Warnings(), f.Err()
}

// Exists returns the error that Open would return for a file that is not there, or else nil. It reads nothing, so it
// takes nothing out of a pipe.
func Exists(path string) error {
	if path == stdinPath {
		return nil
	}
	if _, err := os.Stat(path); err != nil {
		return readError(path, err)
	}
	return nil
}
