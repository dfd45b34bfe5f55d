// Package parquetfile reads the plain columns of a Parquet table as text. It leaves out lists and maps, and gives a
// null as an empty text.
//
// A table is one file, or a folder of parts as Spark and the data warehouses write it. part.go opens a file, limits.go
// checks the sizes that it declares, rows.go decodes its columns, and values.go writes each type as text.
package parquetfile

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// Begins reports whether a file that starts with head is Parquet. An edge list can start with the same letters, which
// also name a protein, but it has no NUL.
func Begins(head string) bool {
	return (strings.HasPrefix(head, "PAR1") || strings.HasPrefix(head, "PARE")) && strings.Contains(head, "\x00")
}

// Table is a list of files with the same columns.
type Table struct {
	paths  []string
	first  *part // stays open, since a sample reads it once for each column
	titles []string
	admit  func(bytes int64) error
}

// Open finds the files of a table, which the caller must close. admit, if not nil, is asked before memory is taken for
// a large piece of one.
func Open(path string, admit func(bytes int64) error) (*Table, error) {
	t := &Table{paths: []string{path}, admit: admit}
	info, err := os.Stat(path)
	switch {
	case err != nil, !info.IsDir() && !info.Mode().IsRegular():
		return nil, errors.New("the input is Parquet, which is read from its end, and so not from a pipe; " +
			"save it, and give the path of the file")
	case info.IsDir():
		if t.paths, err = partsIn(path); err != nil {
			return nil, err
		}
	}

	if t.first, err = openPart(t.paths[0], admit); err != nil {
		return nil, err
	}
	t.titles = t.first.titles()
	return t, nil
}

// Close releases the table.
func (t *Table) Close() { t.first.close() }

// open returns a part by its position. The caller must pass it to release.
func (t *Table) open(position int) (*part, error) {
	if position == 0 {
		return t.first, nil
	}
	return openPart(t.paths[position], t.admit)
}

func (t *Table) release(f *part) {
	if f != t.first {
		f.close()
	}
}

// partsIn lists the files in and below a folder. Names that begin with "_" or "." are the writer's own notes.
func partsIn(folder string) (paths []string, err error) {
	err = fs.WalkDir(os.DirFS(folder), ".", func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return fmt.Errorf("cannot read %s: %w", folder, err)
		case path == ".":
		case entry.Name() == "_delta_log", strings.HasSuffix(entry.Name(), ".metadata.json"):
			return fmt.Errorf("%s is a Delta or Iceberg table, whose files may hold rows that were deleted; "+
				"export it as plain Parquet", folder)
		case strings.ContainsAny(entry.Name()[:1], "_.") && entry.IsDir():
			return fs.SkipDir
		case strings.ContainsAny(entry.Name()[:1], "_."), entry.IsDir():
		case !strings.Contains(strings.ToLower(entry.Name()), ".parq"):
			return fmt.Errorf("%s is a directory, and holds %.60q, which is not named like a Parquet file; "+
				"give the path of one file, or of a directory of Parquet files alone", folder, path)
		default:
			paths = append(paths, filepath.Join(folder, path))
		}
		return nil
	})
	if err == nil && len(paths) == 0 {
		err = fmt.Errorf("%s is a directory, and holds no Parquet file; give the path of a file", folder)
	}
	return paths, err
}

// Titles returns the names of the plain columns.
func (t *Table) Titles() []string { return t.titles }

// Rows yields some columns of each row of a table. It is not safe for concurrent use.
type Rows struct {
	table     *Table
	positions []int
	nextPart  int
	current   *partRows // nil between two parts
}

// Rows returns a reader of the plain columns at these positions. The caller must close it.
func (t *Table) Rows(positions []int) *Rows {
	return &Rows{table: t, positions: positions}
}

// Next returns the next row, which is valid until the next call. It returns nil at the end, and with an error.
func (r *Rows) Next() ([]string, error) {
	for r.current != nil || r.nextPart < len(r.table.paths) {
		if r.current == nil {
			if err := r.openNextPart(); err != nil {
				return nil, err
			}
		}
		if row, err := r.current.nextRow(); row != nil || err != nil {
			return row, err
		}
		r.Close()
	}
	return nil, nil
}

func (r *Rows) openNextPart() error {
	f, err := r.table.open(r.nextPart)
	if err != nil {
		return err
	}
	r.nextPart++

	if slices.Equal(f.titles(), r.table.titles) {
		r.current, err = f.rows(r.positions)
	} else {
		err = fmt.Errorf("%s has other columns than %s, so they are not parts of one table; give the path of one file",
			f.name(), r.table.paths[0])
	}
	if err != nil {
		r.table.release(f)
	}
	return err
}

// Close releases the file that is being read.
func (r *Rows) Close() {
	if r.current != nil {
		r.current.closePages()
		r.table.release(r.current.file)
		r.current = nil
	}
}

// Sample returns the first rows, with long values cut short. It leaves out the columns past the hundredth, and leaves
// empty those that cannot be read, since they may not be needed.
func (t *Table) Sample(ctx context.Context, count int) (sample [][]string, err error) {
	const maxColumns, maxValueBytes = 100, 200
	width := min(len(t.titles), maxColumns)
	for position := range width {
		if err := ctx.Err(); err != nil {
			return nil, err
		}

		rows := t.Rows([]int{position}) // One column at a time needs the memory of one page.
		for number := range count {
			row, _ := rows.Next()
			if row == nil {
				break
			}
			if number == len(sample) {
				sample = append(sample, make([]string, width))
			}
			sample[number][position] = strings.Clone(row[0][:min(len(row[0]), maxValueBytes)])
		}
		rows.Close()
	}
	return sample, nil
}
