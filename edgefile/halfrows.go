package edgefile

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/venngraph/venn/edgefile/internal/cell"
)

// rowCount matches the line with which psql and sqlcmd end a table.
var rowCount = regexp.MustCompile(`^\(\d+ rows?( affected)?\)$`)

// parseRowWithoutEnds takes a row whose source or target is empty. That is an error unless the row stands for a node.
func (e *edgeList) parseRowWithoutEnds(l line, fields []string) error {
	source, target := cell.At(fields, e.Source), cell.At(fields, e.Target)

	// The export of an OPTIONAL MATCH or an outer join has an empty target, and then no weight either.
	hasTargetField := e.Header != nil && e.separator != spaces && strings.Count(l.text, string(e.separator)) >= e.Target
	switch {
	case e.isDrawn && rowCount.MatchString(l.text):
		return nil
	case e.nodeRows != nil:
		if source == "" && target == "" && e.addNodeRow(fields, l.number) {
			return nil
		}
	case source != "" && hasTargetField && cell.At(fields, e.Weight) == "":
		e.addHalfRow(e.name(source, l.text), "", l.number)
		return nil
	}
	return fmt.Errorf("%.*q lacks a source or a target; the file is %s", maxEcho, l.text, e.layout)
}

// warnOfQuotedMark warns of a node with a name like "null", if the file puts quotes around every value.
func (e *edgeList) warnOfQuotedMark(ctx context.Context) {
	if !e.quotesAll || e.extraQuotes || e.halfRows > 0 {
		return
	}
	for _, mark := range cell.Marks {
		if !slices.Contains(e.marksInUse, mark) && e.names.hasName(mark) {
			e.opt.warn(ctx, fmt.Sprintf("%q was read as the name of a node, since it is in quotes; "+
				"if it means that there is none, leave out the quotes, or its rows", mark))
		}
	}
}
