package parquetfile

import (
	"errors"
	"fmt"
	"io"

	"github.com/parquet-go/parquet-go"
)

// partRows yields some columns of each row of one file.
type partRows struct {
	file      *part
	readers   []columnReader
	nextGroup int
	groupRows int64 // that are still to come
	row       []string
}

// columnReader decodes one column of a row group.
type columnReader struct {
	plainColumn
	pages  parquet.Pages
	page   parquet.Page
	values parquet.ValueReader // of the page; nil once all are decoded
	buffer [256]parquet.Value
	batch  []parquet.Value // the decoded values that are still to come; they point into the page
}

func (f *part) rows(positions []int) (*partRows, error) {
	r := &partRows{file: f, row: make([]string, len(positions)), readers: make([]columnReader, len(positions))}
	for i, position := range positions {
		if position >= len(f.columns) {
			return nil, fmt.Errorf("%s has no column %d; it has %d that are no lists",
				f.name(), position+1, len(f.columns))
		}
		r.readers[i].plainColumn = f.columns[position]
	}
	return r, nil
}

// nextRow is like Rows.Next.
func (r *partRows) nextRow() (_ []string, err error) {
	defer r.file.recoverDamage(&err)
	for r.groupRows <= 0 {
		groups := r.file.parquet.RowGroups()
		if r.nextGroup == len(groups) {
			return nil, nil
		}
		if err := r.openGroup(groups[r.nextGroup]); err != nil {
			return nil, err
		}
	}

	r.groupRows--
	for i := range r.readers {
		reader := &r.readers[i]
		value, err := reader.next()
		if err != nil {
			return nil, r.file.damaged(err)
		}
		if value.IsNull() {
			r.row[i] = ""
		} else if r.row[i], err = reader.text(value); err != nil {
			return nil, fmt.Errorf("%s: a value in the column %.60q %w", r.file.name(), reader.title, err)
		}
	}
	return r.row, nil
}

func (r *partRows) openGroup(group parquet.RowGroup) error {
	r.closePages()
	chunks := r.file.parquet.Metadata().RowGroups[r.nextGroup].Columns
	r.groupRows = group.NumRows()
	r.nextGroup++

	var bytes int64
	for i := range r.readers {
		reader := &r.readers[i]
		chunk := &chunks[reader.index].MetaData
		if chunk.NumValues != r.groupRows || r.groupRows < 0 {
			return r.file.damaged(errors.New("a column does not have a value for each row"))
		}
		if r.groupRows == 0 {
			continue
		}
		chunkBytes, err := r.file.chunkBytes(chunk)
		if err != nil {
			return err
		}
		bytes += chunkBytes
		reader.pages = group.ColumnChunks()[reader.index].Pages()
	}
	return r.file.admitBytes(bytes)
}

func (r *partRows) closePages() {
	for i := range r.readers {
		reader := &r.readers[i]
		parquet.Release(reader.page)
		if reader.pages != nil {
			_ = reader.pages.Close() // nothing was written, so nothing can be lost
		}
		reader.pages, reader.page, reader.values, reader.batch = nil, nil, nil, nil
	}
}

// next returns the next value, which is valid until the next call.
func (c *columnReader) next() (value parquet.Value, err error) {
	for len(c.batch) == 0 {
		if c.values == nil {
			parquet.Release(c.page)
			c.page = nil
			if c.page, err = c.pages.ReadPage(); err != nil {
				return value, err
			}
			c.values = c.page.Values()
		}

		count, err := c.values.ReadValues(c.buffer[:])
		if err != nil && !errors.Is(err, io.EOF) {
			return value, err
		}
		if err != nil || count == 0 {
			c.values = nil
		}
		c.batch = c.buffer[:count]
	}

	value, c.batch = c.batch[0], c.batch[1:]
	return value, nil
}
