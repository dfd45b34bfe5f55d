package edgefile

import (
	"cmp"
	"slices"
	"strings"

	"github.com/venngraph/venn/internal/suggest"
	"github.com/venngraph/venn/internal/textfile"
	"github.com/venngraph/venn/internal/usage"
)

const (
	// maxTitleLines is how many rows may stand above a header.
	maxTitleLines = 5
	// maxEdgeColumns is the width of a plain edge: a source, a target and a weight.
	maxEdgeColumns = 3
)

// The names of columns that are recognized without a flag, as normalizeColumn spells them, in order of preference.
var (
	sourceNames = strings.Fields("source from src startid start sourceid fromid fromnodeid node1")
	targetNames = strings.Fields("target to dst endid end targetid toid tonodeid node2 destination")
	// headerWords are so typical of a header that they are unlikely to name a node that occurs only in the first row.
	headerWords = []string{"source", "target", "weight"}
)

// normalizeColumn returns a column's name in lower case, with no punctuation and none of neo4j-admin's annotations.
func normalizeColumn(name string) string {
	name, _, _ = strings.Cut(name, "(") // :START_ID(Person)
	if i := strings.Index(name, ":"); i > 0 {
		name = name[:i] // weight:float
	}

	dropPunctuation := func(r rune) rune {
		if strings.ContainsRune(" _-:.\u00a0", r) {
			return -1
		}
		return r
	}
	return strings.Map(dropPunctuation, strings.ToLower(name))
}

// findKnownColumn returns the position of the first of the normalized names that a header has, or noColumn.
func findKnownColumn(header []string, names ...string) int {
	for _, name := range names {
		for column, title := range header {
			if normalizeColumn(title) == name {
				return column
			}
		}
	}
	return noColumn
}

// findChosenColumn returns the position of the column that the user named, or noColumn. It prefers an exact match.
func findChosenColumn(header []string, chosen string) int {
	if column := slices.Index(header, chosen); column >= 0 {
		return column
	}
	return findKnownColumn(header, normalizeColumn(chosen))
}

// findColumn looks for the column that the user named or, if they named none, for one of the known names.
func findColumn(header []string, chosen string, known []string) int {
	if chosen != "" {
		return findChosenColumn(header, chosen)
	}
	return findKnownColumn(header, known...)
}

// findKnownHeader looks among the first rows for one that names a source and a target column under some candidate
// separator. It returns the layout, still without a weight column, and the header's position in the sample.
func findKnownHeader(sample []line, candidates []byte, opt Options) (l layout, position int, found bool) {
	for i, row := range sample[:min(len(sample), maxTitleLines+1)] {
		for _, separator := range candidates {
			header := fieldsOf(strings.TrimLeft(row.text, commentMarks), separator)
			candidate := layout{
				separator:  separator,
				header:     header,
				headerLine: row.number,
				source:     findColumn(header, opt.SourceColumn, sourceNames),
				target:     findColumn(header, opt.TargetColumn, targetNames),
				weight:     noColumn,
			}

			hasEnds := candidate.source != noColumn && candidate.target != noColumn
			if hasEnds && candidate.source != candidate.target && candidate.fitsBetween(sample[:i], sample[i+1:]) {
				return candidate, i, true
			}
		}
	}
	return layout{}, 0, false
}

// fitsBetween reports whether the rows around a supposed header agree that it is one.
func (l layout) fitsBetween(above, below []line) bool {
	// If it is as narrow as an edge and all rows above it have its shape, they are edges, and then so is it.
	hasSameWidth := func(row line) bool { return len(fieldsOf(row.text, l.separator)) == len(l.header) }
	if len(above) > 0 && len(l.header) <= maxEdgeColumns && all(above, hasSameWidth) {
		return false
	}

	// If no row below it has its source and target columns, it is a title, such as "calls from A to B".
	hasEnds := func(row line) bool { return len(fieldsOf(row.text, l.separator)) > max(l.source, l.target) }
	return len(below) == 0 || slices.ContainsFunc(below, hasEnds)
}

// checkFirstRow decides whether the first row of a file with no known header is an edge or a header, and fails if it
// cannot tell. first is that row's line, and rows has the fields of it and of the rows below it.
func checkFirstRow(f *textfile.File, first line, rows [][]string, opt Options) (isHeader bool, err error) {
	top, below := rows[0], rows[1:]

	// A column that the user named calls for a header. Report the source column unless that is the one that exists.
	if opt.SourceColumn != "" || opt.TargetColumn != "" {
		missing := cmp.Or(opt.SourceColumn, opt.TargetColumn)
		if findChosenColumn(top, missing) != noColumn {
			missing = cmp.Or(opt.TargetColumn, "target")
		}
		hint := suggest.Hint(missing, top)
		return false, usage.Errorf("%w", f.Errorf(first.number, "no column is named %q: %s", missing, hint))
	}

	hasHeaderWord := findKnownColumn(endsOf(top), headerWords...) != noColumn
	if hasHeaderWord && (len(top) < endColumns || !sharesNode(top, below)) {
		return false, f.Errorf(first.number, "%q looks like a header without a source or a target; "+
			"name its columns with --source-column and --target-column, "+
			"or if it is an edge put the line source,target above it", first.text)
	}

	isTitle := func(field string) bool { return strings.EqualFold(field, opt.Title) }
	hasTitle := opt.Title != "" && len(below) > 0 && slices.ContainsFunc(endsOf(top), isTitle)
	if !hasTitle && !differsFromRows(top, below) {
		return false, nil
	}
	if !isPlainEdgeHeader(top, below[0]) {
		return false, f.Errorf(first.number, "%q is unlike the rows below it; "+
			"if it is a header, name its columns with --source-column and --target-column, "+
			"and if it is a title, put \"# \" before it", first.text)
	}
	return true, nil
}

// endsOf returns the first two fields of a row, or fewer if it is shorter.
func endsOf(row []string) []string {
	return row[:min(endColumns, len(row))]
}

// sharesNode reports whether one of the ends of top, which must have both, is an end of a row below it.
func sharesNode(top []string, below [][]string) bool {
	return slices.ContainsFunc(below, func(row []string) bool {
		return slices.Contains(endsOf(row), top[0]) || slices.Contains(endsOf(row), top[1])
	})
}

// differsFromRows reports whether the top row is not an edge like those below it. Its ends must be words, and it must
// either call its third column weight, or have a word above a column of numbers.
func differsFromRows(top []string, below [][]string) bool {
	// With fewer rows below it, "a b" over "1 2" or an invalid first weight is as likely as a header.
	const minRowsBelow = 3

	if len(below) == 0 || slices.ContainsFunc(endsOf(top), isNumber) {
		return false
	}
	if hasWeightTitle(top) {
		return true
	}

	for column, field := range top {
		if isNumber(field) || !isNumericColumn(below, column) {
			continue
		}
		// A word after two ends that occur again is more likely an invalid weight than a title.
		return len(below) >= minRowsBelow && (column < endColumns || !sharesNode(top, below))
	}
	return false
}

// hasWeightTitle reports whether a row calls its third column weight.
func hasWeightTitle(row []string) bool {
	return len(row) > defaultWeightColumn && normalizeColumn(row[defaultWeightColumn]) == "weight"
}

// isPlainEdgeHeader reports whether a header of unknown names leaves no doubt that the first two columns are the ends.
// It must be as wide as the row below it, and have no other column but a weight.
func isPlainEdgeHeader(header, rowBelow []string) bool {
	if len(header) != len(rowBelow) {
		return false
	}
	return len(header) == endColumns || (len(header) == maxEdgeColumns && hasWeightTitle(header))
}
