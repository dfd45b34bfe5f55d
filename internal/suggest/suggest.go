// Package suggest finds what a mistyped name was meant to be.
package suggest

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/agnivade/levenshtein"
)

const (
	mostNear   = 3
	mostListed = 12
)

// Hint returns a clause to end an error about the unknown word: the known words
// near it, or failing that the known words themselves.
func Hint(word string, known []string) string {
	if near := near(word, known); len(near) > 0 {
		return "did you mean " + quoted(near, " or ") + "?"
	}
	if len(known) == 0 {
		return "there are none to choose from"
	}
	known = slices.Sorted(slices.Values(known))
	if len(known) > mostListed {
		return fmt.Sprintf("choose from %s and %d more", quoted(known[:mostListed], ", "), len(known)-mostListed)
	}
	return "choose from " + quoted(known, ", ")
}

func near(word string, known []string) []string {
	word = strings.ToLower(word)
	distance := map[string]int{}
	var found []string
	for _, k := range known {
		lower := strings.ToLower(k)
		d := levenshtein.ComputeDistance(word, lower)
		if d == 2 && slices.Equal(letters(word), letters(lower)) { // two letters that changed places are one slip
			d = 1
		}
		part := min(len(word), len(lower)) >= 3 && (strings.Contains(lower, word) || strings.Contains(word, lower))
		if part || d <= min(3, (len([]rune(word))+2)/3) {
			distance[k] = d
			found = append(found, k)
		}
	}
	slices.SortFunc(found, func(a, b string) int { return cmp.Or(cmp.Compare(distance[a], distance[b]), cmp.Compare(a, b)) })
	return found[:min(len(found), mostNear)]
}

func letters(word string) []rune { return slices.Sorted(slices.Values([]rune(word))) }

func quoted(words []string, separator string) string {
	out := make([]string, len(words))
	for i, w := range words {
		out[i] = strconv.Quote(w)
	}
	return strings.Join(out, separator)
}
