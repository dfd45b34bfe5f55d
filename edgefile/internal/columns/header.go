package columns

import (
	"slices"
	"strings"

	"github.com/venngraph/venn/edgefile/internal/cell"
)

// NamesEnds reports whether a row has the titles that the user chose or, if they chose none, a known title for each
// end. Such a row is a header even below a few lines of text. It also returns the last column of those ends.
func NamesEnds(row []string, c Choice) (lastColumn int, found bool) {
	by := titledEnds(row)
	if isTitle(c.Source) {
		by.source = FindChosen(row, c.Source)
	}
	if isTitle(c.Target) {
		by.target = FindChosen(row, c.Target)
	}
	return max(by.source, by.target), by.exist()
}

// FitsBetween reports whether the rows around one that NamesEnds has found agree that it is a header.
func FitsBetween(above [][]string, header []string, below [][]string, c Choice) bool {
	lastColumn, _ := NamesEnds(header, c)
	isChosen := isTitle(c.Source) || isTitle(c.Target)

	// If it is as narrow as an edge and all rows above it have its shape, they are edges, and then so is it.
	hasSameWidth := func(row []string) bool { return len(row) == len(header) && !slices.Contains(row[:2], "") }
	if len(above) > 0 && len(header) <= 3 && cell.All(above, hasSameWidth) {
		return false
	}
	if _, _, listsNodes := NodeColumns(header); listsNodes || len(below) == 0 {
		return true
	}

	// If no row below it has its source and target columns, it is a title, such as "calls from A to B".
	hasEnds := func(row []string) bool { return len(row) > lastColumn }
	return slices.ContainsFunc(below, hasEnds) && (isChosen || !isOneOfMany(header, below))
}

// isOneOfMany reports whether a row such as node1,node2 is an edge, because its nodes come again and no third column
// says otherwise. If the row itself comes again, the first one is a header.
func isOneOfMany(top []string, below [][]string) bool {
	if len(top) < 2 || !cell.All(top[2:], cell.IsNumber) || traitsOf(top[0])&traitsOf(top[1])&hasDigit == 0 {
		return false
	}
	comesAgain := slices.ContainsFunc(below, func(row []string) bool { return slices.Equal(row, top) })
	return !comesAgain && recurs(top[:2], below)
}

// checkTitlesAsEdge returns a doubt if the first edge is one that isOneOfMany has told from a header.
func checkTitlesAsEdge(rows [][]string) *Doubt {
	if len(rows) == 0 || !anyKnownEnds(rows[0]).exist() || !isOneOfMany(rows[0], rows[1:]) {
		return nil
	}
	return &Doubt{
		Reason: "this looks like a header, but was read as an edge, since its values come again",
		Advice: `if it is a header, put "# " before it, and if not, pass --no-header`,
	}
}

// IsHeader reports whether the first row is a header, though it does not have the titles that NamesEnds looks for.
func IsHeader(rows [][]string, c Choice) bool {
	top, below := rows[0], rows[1:]
	e := newEvidence(below)
	leading := top[:min(len(top), 2)]

	switch {
	case hasChosenTitle(top, c, len(below)):
		return true
	case len(top) > 2 && top[0] == "" && e.column(0).isUnique() && len(below) > 0:
		return true // A data frame gives the column of its row numbers no title.
	case countsColumns(top):
		return len(below) > 0 && e.column(0).hasWords() && !recurs(top[:2], below) && e.column(0).isUnlike(top[0])
	case slices.ContainsFunc(leading, cell.IsNumber):
		return false
	case len(below) > 0 && FindProperty(top, "weight") == 2:
		return true
	case hasWordAboveNumbers(top, e):
		return true
	case recurs(leading, below):
		return false
	case Find(leading, "source", "target", "weight") != None:
		return true
	}
	if len(below) == 0 { // as in the export of a query that found nothing
		return len(queryPairsOf(top)) > 0 && cell.All(top, isTitleWord)
	}
	return len(top) >= 2 && looksLikeTitles(top, e)
}

// hasChosenTitle reports whether a row has a title that the user gave.
func hasChosenTitle(row []string, c Choice, rowsBelow int) bool {
	if isTitle(c.Weight) && FindChosen(row, c.Weight) != None {
		return true
	}
	for _, chosen := range []string{c.Source, c.Target} {
		number, isNumber := parseColumnNumber(chosen)
		if chosen != "" && (!isNumber || number >= len(row)) && FindChosen(row, chosen) != None {
			return true
		}
	}
	isChosen := func(value string) bool { return strings.EqualFold(value, c.Title) }
	return c.Title != "" && rowsBelow > 0 && slices.ContainsFunc(row[:min(len(row), 2)], isChosen)
}

// countsColumns reports whether a row is 0,1 and so on, which is the header of a data frame without titles.
func countsColumns(row []string) bool {
	c := column{values: row}
	return len(row) >= 2 && row[0] == "0" && c.counts()
}

// recurs reports whether one of the values is also in one of the first three columns of a row. It passes over a row
// that begins with all of them, since files that were joined repeat their header.
func recurs(values []string, rows [][]string) bool {
	return slices.ContainsFunc(rows, func(row []string) bool {
		isRepeat := len(row) >= len(values) && slices.Equal(row[:len(values)], values)
		hasOne := slices.ContainsFunc(row[:min(len(row), 3)], func(v string) bool { return slices.Contains(values, v) })
		return hasOne && !isRepeat
	})
}

// hasWordAboveNumbers reports whether the top row has a word where all the rows below it have a number.
func hasWordAboveNumbers(top []string, e *evidence) bool {
	// With fewer rows below it, "a b" over "1 2" or an invalid first weight is as likely as a header.
	if len(e.rows) < minRows {
		return false
	}
	for position, value := range top[:min(len(top), maxPairedColumns)] {
		if cell.IsNumber(value) || cell.IsMissing(value) || (value == "" && position >= 2) {
			continue
		}
		if c := e.column(position); c.are(numeric) && 2*len(c.values) > len(e.rows) {
			// A word after two ends that occur again is more likely an invalid weight than a title.
			return position < 2 || !recurs(top[:2], e.rows)
		}
	}
	return false
}

// looksLikeTitles reports whether a row whose values do not come again is spelled as a header, and the others are not.
func looksLikeTitles(top []string, e *evidence) bool {
	by, isPair := firstTwo, false
	if pairs := similarPairsOf(top); len(pairs) > 0 {
		by, isPair = pairs[0], true
	}
	source, target := top[by.source], top[by.target]
	sources, targets := e.column(by.source), e.column(by.target)
	if sources.set[source] && targets.set[target] && recurs([]string{source, target}, e.rows) {
		return false
	}

	// In a graph of a schema, or of user1 and user2, the nodes have such names too.
	values := slices.Concat(sources.values, targets.values)
	if isTitleWord(source) && isTitleWord(target) {
		return 10*cell.Count(values, isTitleWord) < len(values) && !sharesStem(source, values)
	}
	if len(e.rows) < minRows || !sources.isUnlike(source) || !targets.isUnlike(target) {
		return false
	}

	// Ids and addresses have digits and marks that no title has.
	lacksMarks := func(title string, c *column) bool {
		return c.allTraits&^traitsOf(title)&(hasDigit|hasAddressMark) != 0
	}
	return isPair || (lacksMarks(source, sources) && lacksMarks(target, targets) && len(e.rows) >= minRowsForPatterns)
}

// sharesStem reports whether a value ends in a number, and one of the others differs from it only in that.
func sharesStem(value string, others []string) bool {
	stemOf := func(text string) string { return strings.TrimRight(text, "0123456789") }
	stem := stemOf(value)
	return stem != value && slices.ContainsFunc(others, func(other string) bool { return stemOf(other) == stem })
}

// hasRowNames reports whether the rows begin with their numbers, for which the header has no title. R writes that.
func hasRowNames(header []string, rows [][]string) bool {
	isWider := func(row []string) bool { return len(row) == len(header)+1 }
	if len(rows) < minRows || !cell.All(rows, isWider) || slices.ContainsFunc(header, cell.IsNumber) {
		return false
	}
	numbers := newEvidence(rows).column(0)
	return numbers.are(integral) && numbers.counts()
}
