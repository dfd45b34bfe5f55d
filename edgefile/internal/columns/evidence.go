package columns

import (
	"regexp"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/venngraph/venn/edgefile/internal/cell"
)

// evidence measures the rows of a table, without any header.
type evidence struct {
	rows    [][]string
	width   int // of the widest row
	columns map[int]*column
}

func newEvidence(rows [][]string) *evidence {
	e := &evidence{rows: rows, columns: map[int]*column{}}
	for _, row := range rows {
		e.width = max(e.width, len(row))
	}
	return e
}

// column describes the values of one column, without those that are missing.
type column struct {
	values []string
	set    map[string]bool
	// The traits that all the values have, and those that any has.
	allTraits, anyTraits traits
}

// column measures a column when it is first asked for, since a table may have very many.
func (e *evidence) column(position int) *column {
	if c := e.columns[position]; c != nil {
		return c
	}

	c := &column{set: map[string]bool{}, allTraits: ^traits(0)}
	for _, row := range e.rows {
		value := cell.At(row, position)
		if value == "" || cell.IsMissing(value) {
			continue
		}
		c.values = append(c.values, value)
		c.set[value] = true
		found := traitsOf(value)
		c.allTraits &= found
		c.anyTraits |= found
	}
	c.allTraits &= c.anyTraits // An empty column has none.
	e.columns[position] = c
	return c
}

func (c *column) distinct() int { return len(c.set) }

// are reports whether all the values have a trait.
func (c *column) are(t traits) bool { return c.allTraits&t != 0 }

// isUnique reports whether no value is there twice.
func (c *column) isUnique() bool { return c.distinct() == len(c.values) }

// hasFewValues reports whether the values repeat as those of a type do: three times or more, on average.
func (c *column) hasFewValues() bool { return c.distinct() > 0 && 3*c.distinct() <= len(c.values) }

// isUnlike reports whether a value lacks a trait that the whole column has, or has one that none of it has.
func (c *column) isUnlike(value string) bool {
	found := traitsOf(value)
	return len(c.values) > 0 && (c.allTraits&^found != 0 || found&^c.anyTraits != 0)
}

// counts reports whether the values number the rows from 0 or 1, perhaps after a prefix, as e0, e1 and e2 do.
func (c *column) counts() bool {
	if len(c.values) == 0 {
		return false
	}
	prefix := strings.TrimRight(c.values[0], "0123456789")
	first, err := strconv.Atoi(c.values[0][len(prefix):])
	if err != nil || first > 1 {
		return false
	}
	for i, value := range c.values {
		digits, hasPrefix := strings.CutPrefix(value, prefix)
		if number, err := strconv.Atoi(digits); !hasPrefix || err != nil || number != first+i {
			return false
		}
	}
	return true
}

// largest returns the largest number in the column, or 0.
func (c *column) largest() (largest float64) {
	for value := range c.set {
		largest = max(largest, number(value))
	}
	return largest
}

// shared counts the values that two columns both have.
func (e *evidence) shared(by ends) (count int) {
	other := e.column(by.target).set
	for value := range e.column(by.source).set {
		if other[value] {
			count++
		}
	}
	return count
}

// loops counts the rows that have the same value in two columns.
func (e *evidence) loops(by ends) (count int) {
	for _, row := range e.rows {
		if source := cell.At(row, by.source); source != "" && source == cell.At(row, by.target) {
			count++
		}
	}
	return count
}

// repeats counts the rows whose values in two columns are those of an earlier row.
func (e *evidence) repeats(by ends) int {
	pairs := map[[2]string]bool{}
	for _, row := range e.rows {
		pairs[[2]string{cell.At(row, by.source), cell.At(row, by.target)}] = true
	}
	return len(e.rows) - len(pairs)
}

// ascends reports whether no row has a larger number in the first of two columns than in the second.
func (e *evidence) ascends(by ends) bool {
	if !e.column(by.source).are(numeric) || !e.column(by.target).are(numeric) {
		return false
	}
	return cell.All(e.rows, func(row []string) bool {
		low, high := cell.At(row, by.source), cell.At(row, by.target)
		return !cell.IsNumber(low) || !cell.IsNumber(high) || number(low) <= number(high)
	})
}

// sharesNames reports whether two columns of words draw on one set of names: a twentieth of their values are in both,
// and the one is no copy of the other.
func (e *evidence) sharesNames(by ends) bool {
	source, target := e.column(by.source), e.column(by.target)
	if !source.hasWords() || !target.hasWords() {
		return false
	}
	sharesEnough := 20*e.shared(by) >= max(source.distinct(), target.distinct()) || e.sharesHubs(by)
	return sharesEnough && 2*e.loops(by) < len(e.rows)
}

// sharesHubs reports whether a quarter of the sources are targets too, and no fewer than five. The start of a large
// file that is sorted by source has few sources and very many targets.
func (e *evidence) sharesHubs(by ends) bool {
	const fewest = 5
	sources, shared := e.column(by.source).distinct(), e.shared(by)
	return shared >= fewest && 4*shared >= sources && e.column(by.target).distinct() > 3*sources
}

// sharesNodes reports whether two columns draw on one set of names or of numbers.
func (e *evidence) sharesNodes(by ends) bool { return e.sharesNames(by) || e.sharesNumbers(by) }

// hasWords reports whether a column holds text other than numbers and times.
func (c *column) hasWords() bool {
	return len(c.values) > 0 && !c.are(numeric) && !c.are(temporal)
}

// sharesNumbers is sharesNames for integers. Small numbers of any meaning overlap, so it asks for more: a third of the
// values are in both columns, and next to no row is a loop or a repeat, as many would be between a node and a weight.
// In a sample of a large graph few nodes come twice, so there the same range of numbers will do.
func (e *evidence) sharesNumbers(by ends) bool {
	const largeSample = 100
	source, target := e.column(by.source), e.column(by.target)
	if !source.are(integral) || !target.are(integral) || 20*(e.loops(by)+e.repeats(by)) > len(e.rows) {
		return false
	}
	shared := e.shared(by)
	if (shared >= 3 && 3*shared >= max(source.distinct(), target.distinct())) || e.sharesHubs(by) {
		return true
	}

	areSpread := 2*min(source.distinct(), target.distinct()) > len(e.rows)
	haveOneRange := 2*min(source.largest(), target.largest()) > max(source.largest(), target.largest())
	return len(e.rows) >= largeSample && areSpread && haveOneRange
}

// traits are the features of a value's spelling.
type traits uint16

const (
	numeric traits = 1 << iota
	integral
	temporal
	hasDigit
	hasCapital
	hasSmallLetter
	hasOtherScript // a letter that has no case
	hasSpace
	hasPoint
	hasUnderscore
	hasBracket
	hasAddressMark // of a path, a URL or an e-mail address
	singleLetter
)

// timePattern matches the start of a date or of a time of day.
var timePattern = regexp.MustCompile(
	`^(\d{4}[-/]\d\d?([-/]\d\d?)?|\d\d?[-/.]\d\d?[-/.]\d{4}|\d\d?/\d\d?/\d\d|\d\d?:\d\d(:\d\d)?)($|[T ])`)

func traitsOf(value string) (found traits) {
	for _, r := range value {
		found |= traitOfRune(r)
	}

	switch {
	case cell.IsDigits(value):
		found |= numeric | integral
	case found&hasDigit != 0 && cell.IsNumber(value):
		found |= numeric
	case found&hasDigit != 0 && timePattern.MatchString(value):
		found |= temporal
	case found&(hasCapital|hasSmallLetter) != 0 && utf8.RuneCountInString(value) == 1:
		found |= singleLetter
	}
	return found
}

func traitOfRune(r rune) traits {
	switch {
	case unicode.IsDigit(r):
		return hasDigit
	case unicode.IsUpper(r):
		return hasCapital
	case unicode.IsLower(r):
		return hasSmallLetter
	case unicode.IsLetter(r):
		return hasOtherScript
	case unicode.IsSpace(r):
		return hasSpace
	case r == '.':
		return hasPoint
	case r == '_':
		return hasUnderscore
	case strings.ContainsRune("([{", r):
		return hasBracket
	case strings.ContainsRune("@/:", r):
		return hasAddressMark
	}
	return 0
}

// number returns the value of a field, or 0 if it is no number.
func number(field string) float64 {
	value, _ := cell.ParseDecimal(field)
	return value
}
