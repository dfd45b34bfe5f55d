package parquetfile

import (
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"
)

// part is one open file.
type part struct {
	source      *os.File
	parquet     *parquet.File
	columns     []plainColumn
	admit       func(bytes int64) error
	footerBytes int64 // in memory
}

// plainColumn is a column with at most one value in a row.
type plainColumn struct {
	title string
	index int // among all the leaves of the schema
	text  formatter
}

func openPart(path string, admit func(bytes int64) error) (*part, error) {
	source, err := os.Open(path)
	if err != nil {
		return nil, err
	}

	f := &part{source: source, admit: admit}
	if err := f.readFooter(); err != nil {
		f.close()
		return nil, err
	}
	return f, nil
}

func (f *part) readFooter() (err error) {
	defer f.recoverDamage(&err)
	info, err := f.source.Stat()
	if err != nil {
		return err
	}
	if err := f.checkFooter(info.Size()); err != nil {
		return err
	}

	f.parquet, err = parquet.OpenFile(f.source, info.Size(),
		parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true))
	if err != nil {
		return f.damaged(err)
	}
	isGroup := func(element format.SchemaElement) bool { return !element.Type.Valid }
	f.addColumns(f.parquet.Root(), slices.DeleteFunc(slices.Clone(f.parquet.Metadata().Schema), isGroup))
	if len(f.columns) < 2 {
		return fmt.Errorf("%s is Parquet, but has fewer than two columns that are no lists; "+
			"export a table with a source and a target column", f.name())
	}
	return nil
}

// addColumns adds the plain columns of a group. Those of a struct have titles like edge.source.
func (f *part) addColumns(group *parquet.Column, leaves []format.SchemaElement) {
	for _, c := range group.Columns() {
		switch {
		case c.Repeated():
		case !c.Leaf():
			f.addColumns(c, leaves)
		default:
			title := strings.ToValidUTF8(strings.Join(c.Path(), "."), "?")
			text := formatterOf(c.Type(), leaves[c.Index()])
			f.columns = append(f.columns, plainColumn{title: title, index: c.Index(), text: text})
		}
	}
}

func (f *part) name() string { return f.source.Name() }

func (f *part) close() {
	_ = f.source.Close() // nothing was written, so nothing can be lost
}

func (f *part) titles() []string {
	titles := make([]string, len(f.columns))
	for position, c := range f.columns {
		titles[position] = c.title
	}
	return titles
}

// damaged words an error of the library.
func (f *part) damaged(cause error) error {
	return fmt.Errorf("cannot read %s as Parquet: it is cut short, damaged, encrypted or packed (%.200q); "+
		"fetch it again, or write it without encryption and without packing it as a whole", f.name(), cause.Error())
}

// recoverDamage turns a panic into an error. The library trusts some of the sizes and indexes in a file.
func (f *part) recoverDamage(err *error) {
	if cause := recover(); cause != nil {
		*err = f.damaged(fmt.Errorf("%v", cause))
	}
}
