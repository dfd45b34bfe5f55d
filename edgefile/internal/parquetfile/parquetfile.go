// Package parquetfile reads the plain columns of a Parquet file as text. It leaves out lists and maps, and gives a null
// as an empty text.
package parquetfile

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/parquet-go/parquet-go"
)

// Begins reports whether a file that starts with head is Parquet. An edge list can start with the same letters, which
// also name a protein, but it has no NUL.
func Begins(head string) bool {
	return (strings.HasPrefix(head, "PAR1") || strings.HasPrefix(head, "PARE")) && strings.Contains(head, "\x00")
}

// File is an open Parquet file.
type File struct {
	source  *os.File
	parquet *parquet.File
	columns []plainColumn
	admit   func(bytes int64) error
}

// plainColumn is a column with at most one value in a row.
type plainColumn struct {
	title string
	index int // among all the leaves of the schema
	text  formatter
}

// Open opens a regular file, which the caller must close. admit, if not nil, is asked before memory is taken for a
// large part of it.
func Open(path string, admit func(bytes int64) error) (_ *File, err error) {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return nil, errors.New("the input is Parquet, which is read from its end, and so not from a pipe; " +
			"save it, and give the path of the file")
	}
	source, err := os.Open(path)
	if err != nil {
		return nil, err
	}

	f := &File{source: source, admit: admit}
	if err := f.readFooter(); err != nil {
		f.Close()
		return nil, err
	}
	return f, nil
}

func (f *File) readFooter() (err error) {
	defer f.recoverDamage(&err)
	info, err := f.source.Stat()
	if err != nil {
		return err
	}
	if err := f.checkFooter(info.Size()); err != nil {
		return err
	}

	f.parquet, err = parquet.OpenFile(f.source, info.Size(), parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true))
	if err != nil {
		return f.damaged(err)
	}
	f.addColumns(f.parquet.Root())
	if len(f.columns) < 2 {
		return fmt.Errorf("%s is Parquet, but has fewer than two columns that are no lists; "+
			"export a table with a source and a target column", f.Name())
	}
	return nil
}

// addColumns adds the plain columns of a group. Those of a struct have titles like edge.source.
func (f *File) addColumns(group *parquet.Column) {
	for _, c := range group.Columns() {
		switch {
		case c.Repeated():
		case !c.Leaf():
			f.addColumns(c)
		default:
			title := strings.ToValidUTF8(strings.Join(c.Path(), "."), "?")
			f.columns = append(f.columns, plainColumn{title: title, index: c.Index(), text: formatterOf(c.Type())})
		}
	}
}

// Name returns the file's path, for messages.
func (f *File) Name() string { return f.source.Name() }

// Close releases the file.
func (f *File) Close() {
	_ = f.source.Close() // nothing was written, so nothing can be lost
}

// Titles returns the names of the plain columns.
func (f *File) Titles() []string {
	titles := make([]string, len(f.columns))
	for position, c := range f.columns {
		titles[position] = c.title
	}
	return titles
}

// Sample returns the first rows, with long values cut short. It leaves the columns past the hundredth empty, and those
// that cannot be read, since they may not be needed.
func (f *File) Sample(ctx context.Context, count int) (sample [][]string, err error) {
	const maxColumns, maxValueBytes = 100, 200
	for position := range min(len(f.columns), maxColumns) {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		// One column at a time needs the memory of one page.
		rows, err := f.Rows([]int{position})
		if err != nil {
			return nil, err
		}
		for number := range count {
			row, _ := rows.Next()
			if row == nil {
				break
			}
			if number == len(sample) {
				sample = append(sample, make([]string, min(len(f.columns), maxColumns)))
			}
			sample[number][position] = strings.Clone(row[0][:min(len(row[0]), maxValueBytes)])
		}
		rows.Close()
	}
	return sample, nil
}

// damaged words an error of the library.
func (f *File) damaged(cause error) error {
	return fmt.Errorf("cannot read %s as Parquet: it is cut short, damaged, encrypted or packed (%.200q); "+
		"fetch it again, or write it without encryption and without packing it as a whole", f.Name(), cause.Error())
}

// recoverDamage turns a panic into an error. The library trusts some of the sizes and indexes in a file.
func (f *File) recoverDamage(err *error) {
	if cause := recover(); cause != nil {
		*err = f.damaged(fmt.Errorf("%v", cause))
	}
}
