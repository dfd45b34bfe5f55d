package parquetfile

import (
	"errors"
	"fmt"
	"io"

	"github.com/parquet-go/parquet-go"
)

const (
	// batchRows is how many values of a column are decoded at once.
	batchRows = 256
	// maxValueBytes is the longest text in a column that is read, as for a line of an edge list.
	maxValueBytes = 1 << 20
)

// partRows yields some columns of each row of one file.
type partRows struct {
	file      *part
	readers   []columnReader
	nextGroup int
	groupRows int64 // that are still to be decoded
	next      int   // in the batch
	row       []string
}

// columnReader decodes one column of a row group.
type columnReader struct {
	plainColumn
	pages  parquet.Pages
	page   parquet.Page
	values parquet.ValueReader // of the page
	batch  []string
}

func (f *part) rows(positions []int) (*partRows, error) {
	r := &partRows{file: f, row: make([]string, len(positions))}
	for _, position := range positions {
		if position >= len(f.columns) {
			return nil, fmt.Errorf("%s has no column %d; it has %d that are no lists",
				f.name(), position+1, len(f.columns))
		}
		r.readers = append(r.readers, columnReader{plainColumn: f.columns[position]})
	}
	return r, nil
}

// nextRow is like Rows.Next.
func (r *partRows) nextRow() ([]string, error) {
	if r.next == len(r.readers[0].batch) {
		if err := r.decodeBatch(); err != nil || len(r.readers[0].batch) == 0 {
			return nil, err
		}
	}
	for i := range r.readers {
		r.row[i] = r.readers[i].batch[r.next]
	}
	r.next++
	return r.row, nil
}

func (r *partRows) closePages() {
	for i := range r.readers {
		r.readers[i].close()
	}
}

// decodeBatch decodes the next values of each column. At the end of the file there are none.
func (r *partRows) decodeBatch() (err error) {
	defer r.file.recoverDamage(&err)
	groups := r.file.parquet.RowGroups()
	for r.groupRows <= 0 && r.nextGroup < len(groups) {
		if err := r.openGroup(groups[r.nextGroup]); err != nil {
			return err
		}
	}

	count := int(max(min(r.groupRows, batchRows), 0))
	r.groupRows -= int64(count)
	r.next = 0
	for i := range r.readers {
		if err := r.readers[i].decode(r.file, count); err != nil {
			return err
		}
	}
	return nil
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
		if chunk.NumValues != r.groupRows {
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

// decode replaces the batch with the next count values.
func (c *columnReader) decode(f *part, count int) error {
	var values [batchRows]parquet.Value
	c.batch = c.batch[:0]
	for len(c.batch) < count {
		if c.values == nil {
			if err := c.nextPage(); err != nil {
				return f.damaged(err)
			}
		}

		n, err := c.values.ReadValues(values[:count-len(c.batch)])
		if err != nil && !errors.Is(err, io.EOF) {
			return f.damaged(err)
		}
		if err != nil || n == 0 {
			c.values = nil
		}
		for _, value := range values[:n] {
			text, err := c.textOf(value)
			if err != nil {
				return fmt.Errorf("%s: a value in the column %.60q %w", f.name(), c.title, err)
			}
			c.batch = append(c.batch, text)
		}
	}
	return nil
}

// textOf returns a value as text. Its error continues a sentence about the value.
func (c *columnReader) textOf(value parquet.Value) (string, error) {
	if value.IsNull() {
		return "", nil
	}
	return c.text(value)
}

func (c *columnReader) nextPage() (err error) {
	parquet.Release(c.page)
	if c.page, err = c.pages.ReadPage(); err != nil {
		return err
	}
	c.values = c.page.Values()
	return nil
}

func (c *columnReader) close() {
	parquet.Release(c.page)
	if c.pages != nil {
		_ = c.pages.Close() // nothing was written, so nothing can be lost
	}
	c.pages, c.page, c.values = nil, nil, nil
}
