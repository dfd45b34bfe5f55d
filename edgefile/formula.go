package edgefile

import (
	"strings"

	"github.com/venngraph/venn/engine/graph"
)

const (
	// formulaStarts are the characters with which a spreadsheet takes a cell for a formula.
	formulaStarts = "=+-@\t\r"
	// formulaEscape, in front of a cell, makes a spreadsheet show it as text.
	formulaEscape = "'"
)

// needsFormulaEscape reports whether a spreadsheet would run a cell as a formula. An integer such as -5 is safe. A cell
// that has apostrophes before a formula needs one more, so that ReadCover can remove exactly one.
func needsFormulaEscape(cell string) bool {
	if _, isInteger := (graph.Key{Text: cell}).Integer(); isInteger {
		return false
	}
	rest := strings.TrimLeft(cell, formulaEscape)
	return rest != "" && strings.IndexByte(formulaStarts, rest[0]) >= 0
}

// escapeFormula returns a cell that a spreadsheet shows as text.
func escapeFormula(text string) string {
	if needsFormulaEscape(text) {
		return formulaEscape + text
	}
	return text
}

// unescapeFormula undoes escapeFormula.
func unescapeFormula(cell string) string {
	if text, found := strings.CutPrefix(cell, formulaEscape); found && needsFormulaEscape(text) {
		return text
	}
	return cell
}
