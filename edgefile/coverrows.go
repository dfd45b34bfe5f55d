package edgefile

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/venngraph/venn/edgefile/internal/cell"
	"github.com/venngraph/venn/edgefile/internal/columns"
)

// addMembership adds the memberships in a row below a header. text is the row as it was written.
func (r *coverReader) addMembership(fields []string, text string) error {
	at := r.columns
	fields = joinLists(fields, at.count)
	if len(fields) > at.count {
		return fmt.Errorf("there are %d columns, and the header has %d; "+
			"put double quotes around a value that holds the separator", len(fields), at.count)
	}
	value := func(column int) string { return cell.At(fields, column) }

	if err := r.admitFields(value(at.community)+value(at.coefficient), ','); err != nil {
		return err
	}
	communities := r.communitiesIn(value(at.community), text)
	if len(communities) == 0 { // exports also list the nodes that are in no community
		return nil
	}
	coefficients, err := parseCoefficients(value(at.coefficient), len(communities))
	if err != nil {
		return err
	}

	r.hasLabels = r.hasLabels || (at.label != columns.None && r.isLabel(value(at.label)))
	label := ""
	if r.hasLabels {
		label = unescapeFormula(value(at.label))
	}
	name := unescapeFormula(value(at.node))
	if name == "" {
		return r.addUnknown(name)
	}
	if err := r.checkLevel(label, name, value(at.level)); err != nil {
		return err
	}

	return r.eachCommunity(communities, func(position int, community int64) error {
		return r.addLabelled(label, name, community, coefficients[position])
	})
}

// communitiesIn returns the labels in a field of a row.
func (r *coverReader) communitiesIn(field, row string) []string {
	if field == "" {
		return nil
	}
	if cell.IsMissing(field) && !slices.Contains(r.marksInUse, field) {
		if field == "null" || !strings.Contains(row, `"`+field+`"`) {
			return nil
		}
	}
	return splitList(field, r.columns.hasLists)
}

// splitList returns the items of a list such as [0, 1] or 0;1, or else the field itself. Without brackets, it splits
// only a list of integers, unless isList says that the field is one.
func splitList(field string, isList bool) []string {
	items := []string{field}

	hasBrackets := len(field) >= 2 && slices.Contains([]string{"[]", "{}"}, field[:1]+field[len(field)-1:])
	if hasBrackets {
		field = field[1 : len(field)-1]
		items = nil
		for item := range cell.Items(field) {
			items = append(items, cell.CutNumPy(cell.Unquote(item)))
		}
	} else if isList {
		items = strings.FieldsFunc(field, func(r rune) bool { return r != ' ' && cell.SeparatesItems(r) })
	}

	if len(items) == 1 && strings.ContainsFunc(field, cell.SeparatesItems) {
		isItem := cell.IsDigits
		if hasBrackets {
			isItem = cell.IsNumber // NumPy prints an array without commas
		}
		numbers := strings.FieldsFunc(field, cell.SeparatesItems)
		if len(numbers) > 0 && cell.All(numbers, isItem) {
			return numbers
		}
	}
	for i, item := range items {
		items[i] = strings.TrimSpace(item)
	}
	return slices.DeleteFunc(items, func(item string) bool { return item == "" })
}

// parseCoefficients returns a coefficient for each of a row's communities. They are 1 if the field has none.
func parseCoefficients(field string, communities int) ([]float64, error) {
	if field == "" || (cell.IsMissing(field) && field != "NaN") {
		return slices.Repeat([]float64{1}, communities), nil
	}

	items := []string{field} // which may have a decimal comma
	if communities > 1 || strings.HasPrefix(field, "[") {
		items = splitList(field, true)
	}
	if len(items) != communities {
		return nil, fmt.Errorf("there are %d coefficients for %d communities; give one for each",
			len(items), communities)
	}

	coefficients := make([]float64, len(items))
	for i, item := range items {
		coefficient, err := cell.ParseWeight(item, false)
		inRange := coefficient > 0 && coefficient <= 1 // false for NaN
		if err != nil || !inRange {
			return nil, fmt.Errorf("the coefficient is %.*q, want a number above 0 and at most 1", maxEcho, item)
		}
		coefficients[i] = coefficient
	}
	return coefficients, nil
}

// checkLevel refuses a row that gives its node a second level. In a file without coefficients, which Venn did not
// write, the column may mean something else, so that gets only a warning.
func (r *coverReader) checkLevel(label, name, level string) error {
	if r.columns.level == columns.None {
		return nil
	}
	if err := r.hold(r.levels.see(label, name, level)); err != nil {
		return err
	}
	if r.levels.isMixed() && r.columns.coefficient != columns.None {
		return errors.New("the file " + r.levels.advice())
	}
	return nil
}
