package columns

import (
	"errors"
	"fmt"
	"slices"
	"strconv"

	"github.com/venngraph/venn/edgefile/internal/cell"
)

// parseColumnNumber returns the position of a column that the user gave by its number, from 1.
func parseColumnNumber(chosen string) (position int, isNumber bool) {
	number, err := strconv.Atoi(chosen)
	return number - 1, err == nil && number >= 1
}

// isTitle reports whether the user gave a column, and not by its number.
func isTitle(chosen string) bool {
	_, isNumber := parseColumnNumber(chosen)
	return chosen != "" && !isNumber
}

// chosenEnds returns the ends if the user gave one of them, or both.
func chosenEnds(t Table, header []string, c Choice) (ends, error) {
	if len(t.Rows) == 0 {
		return firstTwo, nil
	}

	// A header such as ",0,1" has numbers as titles. They go first, but only if it has all that the user gave.
	numbersAreTitles := cell.All([]string{c.Source, c.Target}, func(chosen string) bool {
		return chosen == "" || isTitle(chosen) || slices.Contains(header, chosen)
	})
	width := newEvidence(t.Rows).width

	find := func(flag, chosen string, known int) (int, error) {
		position, isNumber := parseColumnNumber(chosen)
		titled := FindChosen(header, chosen)
		switch {
		case chosen == "":
			return known, nil
		case isNumber && !numbersAreTitles && position >= width:
			return None, fmt.Errorf("%s is %s, and the file has %d columns", flag, chosen, width)
		case isNumber && !numbersAreTitles:
			return position, nil
		case titled != None:
			return titled, nil
		case c.NoHeader:
			return None, fmt.Errorf("with --no-header no column is named %q; give %s a number, from 1", chosen, flag)
		case header == nil:
			return None, fmt.Errorf("no column is named %q: %s", chosen, Hint(chosen, t.Rows[0]))
		}
		return None, fmt.Errorf("no column is named %q: %s", chosen, Hint(chosen, header))
	}

	known := titledEnds(header)
	source, err := find("--source-column", c.Source, known.source)
	if err != nil {
		return firstTwo, err
	}
	target, err := find("--target-column", c.Target, known.target)
	if err != nil {
		return firstTwo, err
	}

	by := ends{source: source, target: target}
	switch {
	case by.exist():
		return by, nil
	case c.Source != "" && c.Target != "":
		return by, errors.New("--source-column and --target-column are the same column; give two")
	case width == 2 && c.Source != "":
		return ends{source: source, target: 1 - source}, nil
	case width == 2:
		return ends{source: 1 - target, target: target}, nil
	}
	return by, errors.New("the other end is not clear; give both --source-column and --target-column")
}
