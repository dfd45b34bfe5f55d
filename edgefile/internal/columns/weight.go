package columns

import (
	"errors"
	"fmt"
	"slices"

	"github.com/venngraph/venn/edgefile/internal/cell"
)

// findWeight returns the position of the weights, or None. It prefers the column that the user chose, then one named
// weight, and then the one after the ends.
func findWeight(header []string, e *evidence, by ends, c Choice) (int, error) {
	header = withoutNodeProperties(header)
	if c.Weight != "" {
		if position := FindChosen(header, c.Weight); position != None {
			return position, nil
		}
		if position, isNumber := parseColumnNumber(c.Weight); isNumber {
			return position, nil
		}
		if position := FindProperty(header, normalize(c.Weight)); position != None {
			return position, nil
		}
		if header != nil {
			return None, fmt.Errorf("no column is named %q: %s", c.Weight, Hint(c.Weight, header))
		}
		// Without a header, the name "weight" stands for the column after the ends.
		if c.Weight != "weight" {
			return None, fmt.Errorf("there is no header, so no column is named %q; "+
				"use --weighted for the third column, or give --weight a column number", c.Weight)
		}
	}
	if position := FindProperty(header, "weight"); position != None {
		return position, nil
	}

	// Under a header, a column of another name is a weight only on request.
	next := max(by.source, by.target) + 1
	hasNumbers := slices.ContainsFunc(e.rows, func(row []string) bool { return cell.IsNumber(cell.At(row, next)) })
	switch {
	case header == nil && (c.Weighted || hasNumbers):
		return next, nil
	case !c.Weighted:
		return None, nil
	case next != 2 || isNoWeight(cell.At(header, next)):
		return None, errors.New(`no column is named "weight"; name one with --weight: ` + Hint("weight", header))
	}
	return next, nil
}

// isNoWeight reports whether a title says that its numbers are ids or dates.
func isNoWeight(title string) bool {
	words := wordsOf(title)
	return len(words) > 0 && slices.Contains([]string{"id", "timestamp", "date", "year"}, words[len(words)-1])
}

// NodeColumns finds the columns that describe nodes in a file of APOC's, which lists nodes and relationships under one
// header. They run from _id up to _start.
func NodeColumns(header []string) (first, end int, found bool) {
	by, isReserved := reservedPair(header)
	first = Find(header, "id")
	found = isReserved && first != None && first < by.source && header[first][0] == '_' &&
		normalize(header[by.source]) == "start"
	return first, by.source, found
}

// withoutNodeProperties blanks the titles of NodeColumns, since a node may have a weight too.
func withoutNodeProperties(header []string) []string {
	first, end, found := NodeColumns(header)
	if !found {
		return header
	}
	header = slices.Clone(header)
	clear(header[first:end])
	return header
}
