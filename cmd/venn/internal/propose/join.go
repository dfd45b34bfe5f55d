package propose

import (
	"cmp"
	"slices"

	"github.com/venngraph/venn/adapter"
)

// severalOnAverage is the mean number of relationships above which the nodes at one end count as having several.
// It is a little over 1, since some counts are estimates, and real data has a few duplicates.
const severalOnAverage = 1.1

// join is the relationships of one type between two labels. A label is empty for nodes that have none.
type join struct {
	relType       string
	from, to      string
	isReversed    bool // the relationships point from to to from
	relationships int64
	// These are the mean numbers of relationships of a node at either end, among the nodes that have any.
	perStart, perEnd float64
	weights          []string
}

func (j join) startsHaveSeveral() bool { return j.perStart > severalOnAverage }
func (j join) endsAreShared() bool     { return j.perEnd > severalOnAverage }

func (j join) reversed() join {
	j.from, j.to = j.to, j.from
	j.perStart, j.perEnd = j.perEnd, j.perStart
	j.isReversed = !j.isReversed
	return j
}

// joinsOf reduces links to one label at each end, and returns the largest first.
func joinsOf(links []adapter.Link, nodes map[string]int64) []join {
	var joins []join
	for _, ofType := range groupBy(links, func(link adapter.Link) string { return link.Type }) {
		ignored := baseLabels(ofType)
		endsOf := func(link adapter.Link) [2]string {
			return [2]string{mainLabel(without(link.From, ignored), nodes), mainLabel(without(link.To, ignored), nodes)}
		}
		for _, group := range groupBy(ofType, endsOf) {
			ends := endsOf(group[0])
			joins = append(joins, mergeLinks(group, ends[0], ends[1], nodes))
		}
	}
	slices.SortStableFunc(joins, func(a, b join) int {
		return cmp.Or(cmp.Compare(b.relationships, a.relationships), cmp.Compare(nodes[b.to], nodes[a.to]))
	})
	return joins
}

func mergeLinks(links []adapter.Link, from, to string, nodes map[string]int64) join {
	j := join{relType: links[0].Type, from: from, to: to, relationships: size(links), weights: links[0].Weights}
	var sampled, starts, ends int64
	for _, link := range links {
		sampled += link.Sampled
		starts += link.Starts
		ends += link.Ends
		j.weights = common(j.weights, link.Weights)
	}
	// Both ratios err on the low side: a sample misses some of a node's relationships, and some nodes with
	// the label have none.
	j.perStart = max(ratio(sampled, starts), ratio(j.relationships, nodes[from]))
	j.perEnd = max(ratio(sampled, ends), ratio(j.relationships, nodes[to]))
	return j
}

func ratio(relationships, nodes int64) float64 {
	if nodes == 0 {
		return 0
	}
	return float64(relationships) / float64(nodes)
}

// baseLabels returns the labels that hide the two sides of a type: all its starts and ends have them, and the
// remaining labels tell every start from every end.
func baseLabels(ofType []adapter.Link) []string {
	everywhere := ofType[0].From
	for _, link := range ofType {
		everywhere = common(common(everywhere, link.From), link.To)
	}
	var atStarts, atEnds []string
	for _, link := range ofType {
		from, to := without(link.From, everywhere), without(link.To, everywhere)
		if len(from) == 0 || len(to) == 0 {
			return nil
		}
		atStarts = append(atStarts, from...)
		atEnds = append(atEnds, to...)
	}
	if len(common(atStarts, atEnds)) > 0 {
		return nil
	}
	return everywhere
}

// mainLabel returns the commonest of a node's labels, such as Person for an Actor, or "" if it has none.
func mainLabel(labels []string, nodes map[string]int64) string {
	if len(labels) == 0 {
		return ""
	}
	return slices.MaxFunc(labels, func(a, b string) int { return cmp.Compare(nodes[a], nodes[b]) })
}
