package cell

import (
	"slices"
	"strings"
)

// At returns a row's value in a column. It is empty for a negative position, and past the end of the row.
func At(row []string, column int) string {
	if column < 0 || column >= len(row) {
		return ""
	}
	return row[column]
}

// SeparatesItems reports whether a character can stand between the items of a list in one field, as in 0;1.
func SeparatesItems(r rune) bool {
	return strings.ContainsRune(",;| ", r)
}

// All reports whether every item satisfies a predicate. It is true of no items.
func All[T any](items []T, satisfies func(T) bool) bool {
	return !slices.ContainsFunc(items, func(item T) bool { return !satisfies(item) })
}

// Count returns the number of values that satisfy a predicate.
func Count(values []string, satisfies func(string) bool) (n int) {
	for _, value := range values {
		if satisfies(value) {
			n++
		}
	}
	return n
}
