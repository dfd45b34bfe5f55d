package mixture

import (
	"cmp"
	"slices"

	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/engine/internal/algo"
	"github.com/venngraph/venn/engine/internal/partition"
)

// hubs are nodes that link to far more communities than a node can be in. Their edges to
// the others can only be background, and would swell the volumes of those that they join.
type hubs struct {
	anchored []bool     // by node: whether it has a neighbour in its own community
	of       []uint32   // the start partition
	index    []int32    // by node: its place in best, plus one; nil if there is no hub
	best     [][]uint32 // the communities that each hub has most weight to, ascending
}

func findHubs(g *graph.Graph, p partition.Partition) *hubs {
	h := &hubs{of: p.Of}
	link, unit := algo.NewTally(p.Count), g.MaxWeight()
	for u := range uint32(g.NodeCount()) {
		nodes, weights := g.Out(u)
		if len(nodes) < partition.HubDegree {
			continue
		}
		link.Clear()
		for i, v := range nodes {
			link.Add(p.Of[v], rounded(graph.Weight(weights, i)/unit))
		}
		if len(link.Met) <= 2*maxMemberships {
			continue
		}
		slices.SortStableFunc(link.Met, func(a, b uint32) int { return cmp.Compare(link.Weight[b], link.Weight[a]) })
		if h.index == nil {
			h.index = make([]int32, g.NodeCount())
		}
		h.best = append(h.best, slices.Sorted(slices.Values(link.Met[:maxMemberships])))
		h.index[u] = int32(len(h.best))
	}
	h.anchored = make([]bool, len(h.index))
	for u := range h.anchored {
		nodes, _ := g.Out(uint32(u))
		h.anchored[u] = slices.ContainsFunc(nodes, func(v uint32) bool { return p.Of[v] == p.Of[u] })
	}
	return h
}

// drops reports whether the search does without an edge. It is the same from either
// end, and leaves every node an edge.
func (h *hubs) drops(u, v uint32) bool {
	return h.index != nil && (h.beyond(u, v) || h.beyond(v, u)) && h.of[u] != h.of[v]
}

func (h *hubs) beyond(hub, v uint32) bool {
	if h.index[hub] == 0 || h.index[v] != 0 {
		return false
	}
	_, near := slices.BinarySearch(h.best[h.index[hub]-1], h.of[v])
	return !near && h.anchored[v]
}
