package parquetfile

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	"github.com/parquet-go/parquet-go/encoding/thrift"
	"github.com/parquet-go/parquet-go/format"
)

// The library takes whatever memory a file asks for, so the sizes that a file declares are checked first.
const (
	maxFooterBytes = 64 << 20
	// maxPageBytes is the most memory for one page. Writers aim at 1 MiB, or with DuckDB at 100 MB.
	maxPageBytes = 1 << 30
	// maxValueBytes is the longest text in a column that is read, as for a line of an edge list.
	maxValueBytes = 1 << 20
	// bytesPerValue is the most that a value takes once it is decoded, besides any text: 16 bytes and its levels.
	bytesPerValue = 18
)

// checkFooter checks the size of the description at the end of a file.
func (f *part) checkFooter(fileSize int64) error {
	const trailerBytes = 8 // the footer's size, and the letters PAR1
	var trailer [trailerBytes]byte
	if _, err := f.source.ReadAt(trailer[:], max(fileSize-trailerBytes, 0)); err != nil {
		return f.damaged(err)
	}
	if string(trailer[4:]) != "PAR1" {
		return f.damaged(errors.New("it does not end in PAR1"))
	}

	size := int64(binary.LittleEndian.Uint32(trailer[:4]))
	if size > maxFooterBytes {
		return fmt.Errorf("%s has a Parquet footer of over 64 MiB, which is the limit; "+
			"write it with fewer columns or larger row groups", f.name())
	}
	footer := func() *bufio.Reader {
		return bufio.NewReader(io.NewSectionReader(f.source, fileSize-trailerBytes-size, size))
	}

	const bytesPerStruct = 1 << 10 // once it is decoded, here and by the library
	walk, err := walkThrift(footer())
	if err != nil {
		return f.damaged(err)
	}
	f.footerBytes = 4*size + bytesPerStruct*walk.structs
	if err := f.admitBytes(0); err != nil {
		return err
	}

	var metadata format.FileMetaData
	if err = decodeThrift(footer(), &metadata); err == nil {
		err = checkNesting(metadata.Schema)
	}
	if err != nil {
		return f.damaged(err)
	}
	return nil
}

func decodeThrift[T format.FileMetaData | format.PageHeader](source io.Reader, into *T) error {
	return thrift.NewDecoder(new(thrift.CompactProtocol).NewReader(source)).Decode(into)
}

// admitBytes asks for so much memory besides that of the footer.
func (f *part) admitBytes(bytes int64) error {
	if f.admit == nil {
		return nil
	}
	return f.admit(f.footerBytes + bytes)
}

// chunkBytes returns the memory that reading a column of a row group takes: its dictionary, and its two largest pages.
func (f *part) chunkBytes(chunk *format.ColumnMetaData) (int64, error) {
	start := chunk.DataPageOffset
	if chunk.DictionaryPageOffset != 0 {
		start = chunk.DictionaryPageOffset
	}

	var dictionary, largest int64
	buffered := bufio.NewReader(nil)
	for offset := int64(0); offset < chunk.TotalCompressedSize; {
		section := io.NewSectionReader(f.source, start+offset, chunk.TotalCompressedSize-offset)
		buffered.Reset(section)
		var header format.PageHeader
		_, err := walkThrift(buffered)
		if err == nil {
			_, _ = section.Seek(0, io.SeekStart) // which cannot fail
			buffered.Reset(section)
			err = decodeThrift(buffered, &header)
		}
		if err != nil {
			return 0, f.damaged(err)
		}
		if header.CompressedPageSize < 0 {
			return 0, f.damaged(errors.New("a page has a negative size"))
		}
		read, _ := section.Seek(0, io.SeekCurrent) // which cannot fail
		offset += read - int64(buffered.Buffered()) + int64(header.CompressedPageSize)

		values := max(header.DataPageHeader.V.NumValues, header.DataPageHeaderV2.V.NumValues,
			header.DictionaryPageHeader.V.NumValues)
		bytes := int64(header.CompressedPageSize) + 2*int64(header.UncompressedPageSize) + bytesPerValue*int64(values)
		if bytes > maxPageBytes {
			return 0, fmt.Errorf("%s has a Parquet page that takes over 1 GiB to read, which is the limit; "+
				"write it with smaller pages or row groups", f.name())
		}
		if header.Type == format.DictionaryPage {
			dictionary = max(dictionary, bytes)
		} else {
			largest = max(largest, bytes)
		}
	}
	return dictionary + 2*largest, nil
}
