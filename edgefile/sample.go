package edgefile

import (
	"cmp"
	"errors"
	"slices"
	"strings"

	"github.com/venngraph/venn/edgefile/internal/cell"
	"github.com/venngraph/venn/internal/textfile"
)

const (
	// evidenceLines is how many lines decide the header and the columns of a file, unless they have over evidenceBytes.
	// It allows for a first row with a value of maxContinuationLines.
	evidenceLines = 2000
	evidenceBytes = 4 << 20
	// sampleLines is how many rows decide the separator, and how numbers are written.
	sampleLines = 200
	// maxTitleLines is how many rows may stand above a header.
	maxTitleLines = 5
)

// sample is the start of a file.
type sample struct {
	rows     []line // a row with a value of several lines has all of them
	lines    []line // from the first row on; a comment or a blank line may be part of a value
	complete bool   // the file ends here
}

func readSample(f *textfile.File) (s sample) {
	const bytesPerLine = 24
	for rows, bytes := 0, 0; rows < evidenceLines && bytes < evidenceBytes; {
		text, number := f.Next()
		if number == 0 {
			s.complete = true
			break
		}

		if isRow(text) {
			rows++
		} else if rows == 0 {
			continue
		}
		s.lines = append(s.lines, line{text: text, number: number})
		bytes += bytesPerLine + len(text)
	}

	s.rows = joinRows(s.lines)
	return s
}

// joinRows returns the rows among some lines. The separator is not known yet, so it tries each.
func joinRows(lines []line) (rows []line) {
	for len(lines) > 0 {
		row, taken := lines[0], 1
		if isRow(row.text) {
			mayContinue := len(row.text) <= maxEdgeLine && strings.Contains(row.text, `"`)
			for _, separator := range separators {
				// Between commas, a quote after a space opens nothing.
				mayApply := separator != spaces || !strings.ContainsAny(row.text, "\t;|,")
				if taken == 1 && mayContinue && mayApply {
					row.text, taken = joinLines(lines, separator)
				}
			}
			rows = append(rows, row)
		}
		lines = lines[taken:]
	}
	return rows
}

// joinLines returns the row that begins on the first of the lines, and the number of lines that it takes.
func joinLines(lines []line, separator byte) (text string, taken int) {
	if _, err := splitFields(nil, lines[0].text, separator); !errors.Is(err, errUnclosedQuote) {
		return lines[0].text, 1
	}

	rest := lineQueue(lines[1:])
	joined, closed := continueRow(lines[0].text, separator, rest.next)
	if !closed {
		return lines[0].text, 1
	}
	return joined, len(lines) - len(rest)
}

// lineQueue holds lines that have been read, and are still to be parsed.
type lineQueue []line

// next returns the next line, or the zero line if there is none.
func (q *lineQueue) next() line {
	if len(*q) == 0 {
		return line{}
	}
	first := (*q)[0]
	*q = (*q)[1:]
	return first
}

// lineSource yields the lines of a sample that are still to be parsed, and then the rest of their file.
type lineSource struct {
	file    *textfile.File
	pending lineQueue
}

// nextLine returns the next line, or the zero line at the end.
func (s *lineSource) nextLine() line {
	if len(s.pending) > 0 {
		return s.pending.next()
	}
	text, number := s.file.Next()
	return line{text: text, number: number}
}

// declaredSeparator reads a first line such as "sep=;", with which a file tells spreadsheets its separator.
func declaredSeparator(rows []line) (separator byte, found bool) {
	const prefix = "sep="
	if len(rows) == 0 {
		return 0, false
	}

	text := strings.Trim(rows[0].text, `"`)
	if len(text) <= len(prefix) || !strings.EqualFold(text[:len(prefix)], prefix) {
		return 0, false
	}
	separator = text[len(prefix)]
	return separator, slices.Contains(separators, separator)
}

// chooseSeparator returns the first candidate that splits over half of the first rows, or else the one that splits the
// most. Rows of numbers with spaces between them are an exception, and go first.
func chooseSeparator(rows []line, candidates []byte) byte {
	rows = rows[:min(len(rows), sampleLines)]
	splitRows := map[byte]int{} // by separator
	spacedNumberRows := 0
	for _, l := range rows {
		for _, separator := range candidates {
			fields := fieldsOf(l.text, separator)
			if len(fields) < endColumns {
				continue
			}
			splitRows[separator]++
			if separator == spaces && cell.All(fields, cell.IsNumber) {
				spacedNumberRows++
			}
		}
	}
	isMajority := func(count int) bool { return count*2 > len(rows) }

	// In "1 2 0,5" the comma is no separator, and nor is the tab in a file that mixes tabs and spaces.
	if isMajority(spacedNumberRows) && spacedNumberRows > splitRows['\t'] {
		return spaces
	}
	for _, separator := range candidates {
		if isMajority(splitRows[separator]) {
			return separator
		}
	}
	return slices.MaxFunc(candidates, func(a, b byte) int { return cmp.Compare(splitRows[a], splitRows[b]) })
}
