package edgefile

import (
	"fmt"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/venngraph/venn/engine/graph"
)

// Lookalikes returns one warning if some names differ only in letter case, Unicode form, spacing or a final full stop,
// and otherwise none. Such names are often one node spelled in two ways, but the readers keep them apart.
func Lookalikes(keys []graph.Key) (warnings []string) {
	return Nodes{Keys: keys}.Lookalikes()
}

// Lookalikes is like the function [Lookalikes], but compares only the keys of nodes that have the same label.
func (n Nodes) Lookalikes() (warnings []string) {
	type foldedName struct{ label, key string }
	firstSpelling := map[foldedName]string{}
	var count int
	var example string
	for u, key := range n.Keys {
		if key.Number {
			continue
		}
		folded := foldedName{label: n.label(u), key: foldName(key.Text)}
		first, seen := firstSpelling[folded]
		if !seen {
			firstSpelling[folded] = key.Text
			continue
		}

		if count == 0 {
			example = fmt.Sprintf("%+q and %+q", first, key.Text)
		}
		count++
	}

	if count == 0 {
		return nil
	}
	return []string{fmt.Sprintf("names that look like another but were read as a node of their own: %d, such as %s; "+
		"if they are one node, spell them alike", count, example)}
}

// foldName removes the differences that Lookalikes disregards.
func foldName(name string) string {
	name = strings.ToLower(norm.NFKC.String(name))
	name = strings.Join(strings.Fields(name), " ")
	return strings.TrimSuffix(name, ".")
}
