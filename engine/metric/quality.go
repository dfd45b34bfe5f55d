// Package metric scores covers, on their graph and against a known truth.
package metric

import (
	"github.com/venngraph/venn/engine/cover"
	"github.com/venngraph/venn/engine/graph"
)

// eachEdge visits the edges at u, in both directions, with weights over unit.
func eachEdge(g *graph.Graph, u uint32, unit float64, visit func(v uint32, w float64)) {
	nodes, weights := g.Out(u)
	for i, v := range nodes {
		visit(v, graph.Weight(weights, i)/unit)
	}
	if g.Directed() {
		nodes, weights = g.In(u)
		for i, v := range nodes {
			visit(v, graph.Weight(weights, i)/unit)
		}
	}
}

// sums holds, for one community, totals over its members u and their edges (u,v).
type sums struct {
	volume, inside           float64 // of w, and of w where v is a member
	shareVolume, shareInside float64 // the same, over O(u) and over O(u)*O(v)
}

// communitySums takes time linear in the edges times the memberships of their ends.
func communitySums(g *graph.Graph, c *cover.Cover) (all []sums, total float64) {
	all = make([]sums, c.CommunityCount())
	holds := make([]uint32, c.CommunityCount()) // the node being visited, plus one
	unit := g.MaxWeight()
	for u := range uint32(g.NodeCount()) {
		mine := c.Of(u)
		for _, m := range mine {
			holds[m.Community] = u + 1
		}
		strength := 0.0
		eachEdge(g, u, unit, func(v uint32, w float64) {
			strength += w
			theirs := c.Of(v)
			for _, m := range theirs {
				if holds[m.Community] == u+1 {
					all[m.Community].inside += w
					all[m.Community].shareInside += w / float64(len(mine)*len(theirs))
				}
			}
		})
		total += strength
		for _, m := range mine {
			all[m.Community].volume += strength
			all[m.Community].shareVolume += strength / float64(len(mine))
		}
	}
	return all, total
}

// EQ returns the modularity of a cover:
//
//	EQ = 1/2m * sum over C, u and v in C of (A(u,v) - d(u)*d(v)/2m) / (O(u)*O(v))
//
// A is the edge weight with directions added together, d the strength, 2m the
// sum of d, and O(u) the number of communities of u. On a partition it is
// Newman's modularity, and with no edges it is 0.
//
// See Shen, Cheng, Cai and Hu, "Detect overlapping and hierarchical community
// structure in networks".
func EQ(g *graph.Graph, c *cover.Cover) float64 {
	all, total := communitySums(g, c)
	if total == 0 {
		return 0
	}
	eq := 0.0
	for _, s := range all {
		eq += s.shareInside/total - (s.shareVolume/total)*(s.shareVolume/total)
	}
	return eq
}

// Conductances returns, for each community, the weight that leaves it over the
// smaller of its volume and that of the rest of the graph, where a volume is a
// sum of strengths. Directions are added together. With nothing leaving it is 0.
func Conductances(g *graph.Graph, c *cover.Cover) []float64 {
	all, total := communitySums(g, c)
	out := make([]float64, len(all))
	for i, s := range all {
		cut, smaller := s.volume-s.inside, min(s.volume, total-s.volume)
		if cut > 1e-12*s.volume {
			out[i] = cut / max(smaller, cut)
		}
	}
	return out
}
