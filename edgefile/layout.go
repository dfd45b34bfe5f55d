package edgefile

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/venngraph/venn/edgefile/internal/cell"
	"github.com/venngraph/venn/edgefile/internal/columns"
	"github.com/venngraph/venn/internal/textfile"
	"github.com/venngraph/venn/internal/usage"
)

// endColumns is the number of columns that the two ends of an edge take.
const endColumns = 2

// layout is how the rows of an edge list are arranged and spelled.
type layout struct {
	columns.Layout
	spelling
	separator byte
	// firstRow is the header, or else the first edge. The rows to parse begin on line dataLine.
	firstRow line
	dataLine int
	// hasAttributes says that each row ends in a dictionary, as NetworkX writes it.
	hasAttributes bool
	// quotesAll says that every sampled row begins with a quote, so that quotes say little about a value.
	quotesAll bool
	// isDrawn says that there is a line of dashes below the header, as in Markdown or a database's terminal.
	isDrawn bool
}

// String describes the layout, to follow the words "the file is".
func (l layout) String() string {
	header := "no header"
	if l.Header != nil {
		header = fmt.Sprintf("header on line %d", l.firstRow.number)
	}
	return fmt.Sprintf("separated by %s, %s, source in column %d, target in column %d",
		separatorNames[l.separator], header, l.Source+1, l.Target+1)
}

// detectLayout splits the sample of a file into a table, and leaves the decision about it to package columns. The file
// is needed only to word errors.
func detectLayout(f *textfile.File, s sample, opt Options) (l layout, err error) {
	choice := opt.choice()
	rows, candidates := s.rows, separators
	if separator, found := declaredSeparator(rows); found {
		l.dataLine = rows[0].number + 1
		rows, candidates = rows[1:], []byte{separator}
	}

	table := columns.Table{Complete: s.complete}
	if separator, found := separatorBeforeAttributes(rows); found {
		l.separator, l.hasAttributes = separator, true
		choice.NoHeader, choice.Weight = true, ""
	} else if separator, position, found := findHeader(rows, candidates, choice); found {
		l.separator, table.Titled = separator, true
		rows = slices.Clone(rows[position:])
		rows[0].text = strings.TrimLeft(rows[0].text, commentMarks)
	} else {
		l.separator = chooseSeparator(rows, candidates)
	}
	rows, table.Rows = l.split(rows)

	titleLines := countTitleLines(table, choice)
	rows, table.Rows = rows[titleLines:], table.Rows[titleLines:]
	if len(rows) > 0 {
		l.firstRow = rows[0]
	}
	l.isDrawn = len(rows) > 1 && isRule(rows[1].text) && !choice.NoHeader
	if l.isDrawn {
		table.Rows, table.Titled = slices.Delete(table.Rows, 1, 2), true
	}

	if l.Layout, err = columns.Decide(table, choice); err != nil {
		return l, markUsage(f.Errorf(max(l.firstRow.number, 1), "%w", err))
	}
	if l.Header != nil {
		table.Rows = table.Rows[1:]
	}
	switch {
	case l.isDrawn:
		l.dataLine = rows[1].number + 1
	case l.Header != nil:
		l.dataLine = l.firstRow.number + 1
	case hasLineBreak(l.firstRow.text): // which is an error without a header
		l.FirstRow = nil
	}
	l.quotesAll = len(rows) > 1 && cell.All(rows, func(row line) bool { return strings.HasPrefix(row.text, `"`) })
	l.spelling = detectSpelling(table.Rows, l.Layout, opt)
	return l, nil
}

// skips reports whether a line is not to be parsed in its turn. It is above the data, or it is held back.
func (l layout) skips(candidate line) bool {
	return candidate.number < l.dataLine || (l.FirstRow != nil && candidate.number == l.firstRow.number)
}

// markUsage makes a usage error of what columns.Decide says about the user's choice. A doubt is about the file.
func markUsage(err error) error {
	if _, isDoubt := errors.AsType[*columns.Doubt](err); isDoubt {
		return err
	}
	return usage.Errorf("%w", err)
}

// split returns the rows that can be split and cannot be comments, and their fields.
func (l layout) split(rows []line) (kept []line, fields [][]string) {
	for _, row := range rows {
		text := row.text
		if l.hasAttributes {
			text, _, _ = cutAttributes(text, l.separator)
		}
		if values := fieldsOf(text, l.separator); len(values) > 0 && !hasCommentMark(text) {
			kept, fields = append(kept, row), append(fields, values)
		}
	}
	return kept, fields
}

// isRule reports whether a line is only dashes, and the marks between the columns of a drawn table.
func isRule(text string) bool {
	return strings.Count(text, "--") >= endColumns && strings.Trim(text, "-+:|,; \t") == ""
}

// findHeader looks among the first rows for one that names a source and a target under some candidate separator.
func findHeader(rows []line, candidates []byte, choice columns.Choice) (separator byte, position int, found bool) {
	if choice.NoHeader {
		return 0, 0, false
	}
	for position, row := range rows[:min(len(rows), maxTitleLines+1)] {
		for _, separator := range candidates {
			header := fieldsOf(strings.TrimLeft(row.text, commentMarks), separator)
			if _, found := columns.NamesEnds(header, choice); !found {
				continue
			}

			_, above := layout{separator: separator}.split(rows[:position])
			_, below := layout{separator: separator}.split(rows[position+1:])
			if columns.FitsBetween(above, header, below, choice) {
				return separator, position, true
			}
		}
	}
	return 0, 0, false
}

// countTitleLines returns the number of rows of a single field that stand above a header with no known titles.
func countTitleLines(t columns.Table, choice columns.Choice) int {
	if t.Titled || choice.NoHeader {
		return 0
	}
	isTitle := func(row []string) bool { return len(row) == 1 && !cell.IsNumber(row[0]) }
	count := slices.IndexFunc(t.Rows, func(row []string) bool { return !isTitle(row) })
	if count <= 0 || count > maxTitleLines || !columns.IsHeader(t.Rows[count:], choice) {
		return 0
	}
	return count
}
