package edgefile

import (
	"slices"
	"strings"

	"github.com/venngraph/venn/edgefile/internal/cell"
	"github.com/venngraph/venn/edgefile/internal/columns"
)

// spelling is how an edge list writes its names and numbers.
type spelling struct {
	decimalComma bool     // some sampled weight, such as 0,5, shows that a comma is the decimal mark
	numericNames bool     // every sampled source is a number
	marksInUse   []string // the marks for a missing value that are names in this file
	extraQuotes  bool     // every text has a pair of quotes of its own, as Neo4j Browser writes it
	floatIDs     bool     // one end is written like 2, and the other like 2.0
}

// detectSpelling takes the sampled rows below any header.
func detectSpelling(rows [][]string, l columns.Layout, opt Options) (s spelling) {
	first := rows[:min(len(rows), sampleLines)]
	s.numericNames = len(first) > 0 && cell.All(first, func(row []string) bool {
		return len(row) > l.Source && cell.IsNumber(row[l.Source])
	})
	s.decimalComma = slices.ContainsFunc(valuesOf(first, l.Weight), func(weight string) bool {
		return strings.Contains(weight, ",") && !cell.MayGroupThousands(weight, ",")
	})

	sources, targets := valuesOf(rows, l.Source), valuesOf(rows, l.Target)
	s.marksInUse = cell.MarksInUse(sources, targets)
	sources, targets = slices.DeleteFunc(sources, cell.IsMissing), slices.DeleteFunc(targets, cell.IsMissing)

	texts := slices.DeleteFunc(slices.Concat(sources, targets), cell.IsNumber)
	s.extraQuotes = len(texts) > 0 && cell.All(texts, func(text string) bool {
		_, found := cell.CutQuotes(text)
		return found
	})
	s.floatIDs = !opt.Bipartite && (areFloatsOf(sources, targets) || areFloatsOf(targets, sources))
	return s
}

// valuesOf returns the values in a column that are not empty.
func valuesOf(rows [][]string, column int) (values []string) {
	for _, row := range rows {
		if value := cell.At(row, column); value != "" {
			values = append(values, value)
		}
	}
	return values
}

// areFloatsOf reports whether one column is like 2.0 throughout, and the other like 2.
func areFloatsOf(floats, integers []string) bool {
	isFloat := func(value string) bool {
		_, found := cell.CutZeroFraction(value)
		return found
	}
	return len(floats) > 0 && len(integers) > 0 && cell.All(integers, cell.IsDigits) && cell.All(floats, isFloat)
}

// mayChange is a quick test, which is true if name could return something other than the field.
func (s *spelling) mayChange(field string) bool {
	return s.extraQuotes || s.floatIDs || cell.MayBeMissing(field)
}

// name returns the name in a field of a row, or "" if the field says that there is none. In quotes, such a mark is a
// name like any other.
func (s *spelling) name(field, row string) string {
	if cell.IsMissing(field) && !slices.Contains(s.marksInUse, field) && !strings.Contains(row, `"`+field+`"`) {
		return ""
	}
	if s.extraQuotes {
		field, _ = cell.CutQuotes(field)
	}
	if s.floatIDs {
		field, _ = cell.CutZeroFraction(field)
	}
	return field
}

// notes says which names are not kept as they are written.
func (s *spelling) notes() (notes []string) {
	if s.extraQuotes {
		notes = append(notes, "every name has a second pair of quotes around it, which is left out")
	}
	if s.floatIDs {
		notes = append(notes, "one column writes its ids like 2.0, and they are read like 2")
	}
	return notes
}
