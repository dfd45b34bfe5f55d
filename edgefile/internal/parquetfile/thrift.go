package parquetfile

import (
	"bufio"
	"errors"

	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"
)

const (
	// maxDepth is how deep the structures that describe a file, and its columns, may be nested.
	maxDepth = 64
	// maxItems is the most items in all the lists of a footer. A column of a row group takes about ten.
	maxItems = 4 << 20
)

var errTooComplex = errors.New("its description is nested over 64 deep, or lists over 4 million items")

// thriftWalk passes over a structure in Thrift's compact encoding. The library's decoder makes room for a list before
// it has seen the items, and nests without limit, so a wrong size would end the program. This finds that out first.
type thriftWalk struct {
	source  *bufio.Reader
	reader  thrift.Reader
	items   int64 // of lists
	structs int64 // among those
}

func walkThrift(source *bufio.Reader) (*thriftWalk, error) {
	w := &thriftWalk{source: source, reader: new(thrift.CompactProtocol).NewReader(source)}
	return w, w.skip(thrift.STRUCT, 0)
}

func (w *thriftWalk) skip(t thrift.Type, depth int) (err error) {
	if depth > maxDepth {
		return errTooComplex
	}

	switch t {
	case thrift.TRUE, thrift.FALSE, thrift.I8:
		_, err = w.reader.ReadInt8()
	case thrift.I16, thrift.I32, thrift.I64:
		_, err = w.reader.ReadInt64()
	case thrift.DOUBLE:
		_, err = w.reader.ReadFloat64()
	case thrift.BINARY:
		var length int
		if length, err = w.reader.ReadLength(); err == nil {
			_, err = w.source.Discard(length)
		}
	case thrift.LIST, thrift.SET:
		err = w.skipList(depth)
	case thrift.STRUCT:
		err = w.skipStruct(depth)
	default:
		err = errors.New("its description has a type that Parquet does not use")
	}
	return err
}

func (w *thriftWalk) skipList(depth int) error {
	list, err := w.reader.ReadList()
	if w.items += int64(list.Size); w.items > maxItems {
		return errTooComplex
	}
	if list.Type == thrift.STRUCT {
		w.structs += int64(list.Size)
	}
	for i := int32(0); i < list.Size && err == nil; i++ {
		err = w.skip(list.Type, depth+1)
	}
	return err
}

func (w *thriftWalk) skipStruct(depth int) error {
	for {
		field, err := w.reader.ReadField()
		switch {
		case err != nil, field.Type == thrift.STOP:
			return err
		case field.Type == thrift.TRUE, field.Type == thrift.FALSE: // The field's type is its value.
		default:
			if err := w.skip(field.Type, depth+1); err != nil {
				return err
			}
		}
	}
}

// checkNesting refuses a schema whose groups are nested too deep. Each group is followed by its children.
func checkNesting(schema []format.SchemaElement) error {
	var open []int32 // for each group that is open, the children that are still to come
	for _, element := range schema {
		for len(open) > 0 && open[len(open)-1] <= 0 {
			open = open[:len(open)-1]
		}
		if len(open) > 0 {
			open[len(open)-1]--
		}
		if open = append(open, element.NumChildren.V); len(open) > maxDepth {
			return errTooComplex
		}
	}
	return nil
}
