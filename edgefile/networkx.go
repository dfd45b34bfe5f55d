package edgefile

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/venngraph/venn/edgefile/internal/cell"
)

// By default, NetworkX ends each row of an edge list with the edge's attributes: Ada Ben {'weight': 2}.

// separatorBeforeAttributes returns the separator of a file whose rows all end in a dictionary.
func separatorBeforeAttributes(rows []line) (separator byte, found bool) {
	rows = slices.DeleteFunc(slices.Clone(rows), func(row line) bool { return hasCommentMark(row.text) })
	for _, separator := range separators {
		hasAttributes := func(row line) bool {
			ends, _, found := cutAttributes(row.text, separator)
			return found && len(fieldsOf(ends, separator)) >= endColumns
		}
		if len(rows) > 0 && cell.All(rows, hasAttributes) {
			return separator, true
		}
	}
	return 0, false
}

// cutAttributes splits a row before the dictionary with which it ends.
func cutAttributes(row string, separator byte) (ends, dictionary string, found bool) {
	row = strings.TrimRight(row, " \t")
	start := strings.Index(row, string(separator)+"{")
	if start < 0 || !strings.HasSuffix(row, "}") {
		return row, "", false
	}
	return row[:start], row[start+1:], true
}

// weightAttribute returns the key of the weight in a row's dictionary.
func (opt Options) weightAttribute() string {
	return cmp.Or(opt.WeightColumn, "weight")
}

// allHaveWeights reports whether each of the rows has a weight in its dictionary.
func (e *edgeList) allHaveWeights(rows []line) bool {
	return cell.All(rows, func(row line) bool {
		_, dictionary, found := cutAttributes(row.text, e.separator)
		if found {
			_, found = cell.Lookup(dictionary, e.opt.weightAttribute())
		}
		return found || hasCommentMark(row.text)
	})
}

// splitAttributeRow returns the fields of a row as those of a plain edge: its ends and its weight, which may be empty.
func (e *edgeList) splitAttributeRow(text string) (fields []string, err error) {
	ends, dictionary, found := cutAttributes(text, e.separator)
	if e.fields, err = splitFields(e.fields[:0], ends, e.separator); err != nil {
		return nil, err
	}
	if len(e.fields) > endColumns {
		return nil, fmt.Errorf("%.*q has more than two names before its attributes; "+
			"write the file with delimiter='\\t'", maxEcho, text)
	}
	if found && e.opt.Rules.Weighted && len(e.fields) == endColumns {
		weight, _ := cell.Lookup(dictionary, e.opt.weightAttribute())
		e.fields = append(e.fields, weight)
	}
	return e.fields, nil
}
