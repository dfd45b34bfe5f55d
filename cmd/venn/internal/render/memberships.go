package render

import (
	"io"
	"slices"
	"strconv"

	"github.com/venngraph/venn/engine/cover"
	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/job"
)

// Memberships prints one row for each membership of a cover. keys has the name of each node. A node's label
// and its caption get a column only if that tells the reader something.
func Memberships(w io.Writer, c *cover.Cover, keys []graph.Key, naming job.Naming) error {
	const significantDigits = 4
	names, captions := namesAndCaptions(keys, naming)
	showsCaptions := slices.ContainsFunc(captions, func(caption string) bool { return caption != "" })
	showsLabels := slices.ContainsFunc(naming.Labels, func(label string) bool { return label != naming.Labels[0] })

	t := table{{"node"}}
	if showsCaptions {
		t[0] = append(t[0], "caption")
	}
	if showsLabels {
		t[0] = append(t[0], "label")
	}
	t[0] = append(t[0], "community", "coefficient")

	for node, name := range names {
		for _, m := range c.Of(uint32(node)) {
			row := []string{name}
			if showsCaptions {
				row = append(row, captions[node])
			}
			if showsLabels {
				row = append(row, naming.Labels[node])
			}
			coefficient := strconv.FormatFloat(m.Coefficient, 'g', significantDigits, 64)
			t.add(append(row, strconv.Itoa(int(m.Community)), coefficient)...)
		}
	}
	return Table(w, t)
}

// namesAndCaptions returns what to call each node, and its caption if that says more. A caption takes the
// place of an element id.
func namesAndCaptions(keys []graph.Key, naming job.Naming) (names, captions []string) {
	names = make([]string, len(keys))
	captions = make([]string, len(keys))
	for node, key := range keys {
		names[node] = key.Text
		switch {
		case naming.Captions == nil || naming.Captions[node] == "" || naming.Captions[node] == key.Text:
		case naming.Keyless != nil && naming.Keyless[node]:
			names[node] = naming.Captions[node]
		default:
			captions[node] = naming.Captions[node]
		}
	}
	return names, captions
}
