package report

import (
	"cmp"
	"maps"
	"slices"
)

// maxCommunitiesPerVia is the most communities that one via node connects. Without a
// limit, a hub would connect every pair, in quadratic time.
const maxCommunitiesPerVia = 4

// pairCounts has a count for pairs of communities. The count of a and b is at both [a][b] and [b][a].
type pairCounts []map[int]int

func newPairCounts(communities int) pairCounts {
	counts := make(pairCounts, communities)
	for c := range counts {
		counts[c] = map[int]int{}
	}
	return counts
}

// highest returns up to n communities that have the highest counts, highest first.
func highest(counts map[int]int, n int) []int {
	return firstN(slices.SortedFunc(maps.Keys(counts), func(p, q int) int {
		return cmp.Or(cmp.Compare(counts[q], counts[p]), cmp.Compare(p, q))
	}), n)
}

// strongestNeighbours returns up to n communities whose connections and overlap with c have the
// highest sum. Each is followed by those two counts.
func strongestNeighbours(connections, overlaps pairCounts, c, n int) [][3]int {
	sums := maps.Clone(connections[c])
	for other, shared := range overlaps[c] {
		sums[other] += shared
	}
	var strongest [][3]int
	for _, other := range highest(sums, n) {
		strongest = append(strongest, [3]int{other, connections[c][other], overlaps[c][other]})
	}
	return strongest
}

// lines returns the n largest pairs of every community, as far as both ends are among the first mapped.
// Each is there once, as the lower number, the higher number and the count.
func (counts pairCounts) lines(mapped, n int) [][3]int {
	lines := [][3]int{}
	for c := range mapped {
		for _, other := range highest(counts[c], n) {
			if other < mapped {
				lines = append(lines, [3]int{min(c, other), max(c, other), counts[c][other]})
			}
		}
	}
	slices.SortFunc(lines, func(p, q [3]int) int { return slices.Compare(p[:], q[:]) })
	return slices.Compact(lines)
}

// countOverlaps counts the nodes that each two of the largest communities share.
func (r *ranking) countOverlaps(communities int) pairCounts {
	counts := newPairCounts(communities)
	for c, members := range r.byCentrality[:communities] {
		for _, u := range members {
			for _, membership := range r.Cover.Of(u) {
				if other := int(membership.Community); other != c && other < communities {
					counts[c][other]++
				}
			}
		}
	}
	return counts
}

// countConnections counts what runs between each two of the largest communities: the edges, or in a
// graph that has few, the via nodes. A node counts for its strongest community only. That keeps the
// time linear, and keeps an overlap from being counted again as a connection.
func (r *ranking) countConnections(communities int) pairCounts {
	if r.connectsByVia() {
		return r.countViaBetween(communities)
	}
	return r.countEdgesBetween(communities)
}

// strongestAmong returns a node's strongest community, and whether it has one that is among the largest.
func (r *ranking) strongestAmong(communities int, u uint32) (c int, ok bool) {
	memberships := r.Cover.Of(u)
	if len(memberships) == 0 {
		return 0, false
	}
	c = int(memberships[0].Community)
	return c, c < communities
}

func (r *ranking) countEdgesBetween(communities int) pairCounts {
	counts := newPairCounts(communities)
	for u := range uint32(r.Cover.NodeCount()) {
		c, ok := r.strongestAmong(communities, u)
		if !ok {
			continue
		}
		for _, neighbours := range r.neighbourLists(u) {
			for _, v := range neighbours {
				if other, ok := r.strongestAmong(communities, v); ok && other != c {
					counts[c][other]++
				}
			}
		}
	}
	return counts
}

// countViaBetween counts a via node for the communities in which it is most prominent: those with the
// highest product of the number and the share of their members that it joins. One that joins
// most of the graph says nothing about any two communities, and is not counted.
func (r *ranking) countViaBetween(communities int) pairCounts {
	counts := newPairCounts(communities)
	joined := make([]int, communities)
	prominence := func(c int) float64 { return float64(joined[c]) * float64(joined[c]) / float64(r.communitySize(c)) }
	var touched []int

	first, end := r.viaRange()
	for v := first; v < end; v++ {
		if 2*r.viaDegree(v) > r.nodesWithVia {
			continue
		}
		for _, u := range r.viaNeighbours(v) {
			if c, ok := r.strongestAmong(communities, u); ok {
				if joined[c] == 0 {
					touched = append(touched, c)
				}
				joined[c]++
			}
		}

		slices.SortFunc(touched, func(p, q int) int {
			return cmp.Or(cmp.Compare(prominence(q), prominence(p)), cmp.Compare(p, q))
		})
		for i, c := range firstN(touched, maxCommunitiesPerVia) {
			for _, other := range touched[:i] {
				counts[c][other]++
				counts[other][c]++
			}
		}

		for _, c := range touched {
			joined[c] = 0
		}
		touched = touched[:0]
	}
	return counts
}
