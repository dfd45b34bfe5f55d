package algo

import (
	"context"
	"slices"

	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/internal/parallel"
)

// Sets is a cover under construction: each node's communities, ascending.
type Sets [][]uint32

// SetsOf returns the sets of a partition.
func SetsOf(of []uint32) Sets {
	sets, own := make(Sets, len(of)), slices.Clone(of)
	for u := range sets {
		sets[u] = own[u : u+1 : u+1]
	}
	return sets
}

// Has reports whether u is in community c.
func (s Sets) Has(u, c uint32) bool {
	_, found := slices.BinarySearch(s[u], c)
	return found
}

// Join puts u in community c, where it must not be yet, and returns c's place in s[u].
func (s Sets) Join(u, c uint32) int {
	at, _ := slices.BinarySearch(s[u], c)
	s[u] = slices.Insert(s[u], at, c)
	return at
}

// Members returns the nodes of each of count communities, ascending.
func (s Sets) Members(count int) [][]uint32 {
	sizes, total := make([]int, count), 0
	for _, mine := range s {
		total += len(mine)
		for _, c := range mine {
			sizes[c]++
		}
	}
	members, free := make([][]uint32, count), make([]uint32, total)
	for c, size := range sizes {
		members[c], free = free[:0:size], free[size:]
	}
	for u, mine := range s {
		for _, c := range mine {
			members[c] = append(members[c], uint32(u))
		}
	}
	return members
}

// token is the share that a node keeps in a community to which it has no edge.
const token = 1e-9

// ByLinks returns the memberships, each as strong as the node's edges to that
// community in the undirected graph g. A node with no such edge gets equal shares.
func (s Sets) ByLinks(ctx context.Context, g *graph.Graph, env Env) ([]Membership, error) {
	first := make([]int, len(s)+1)
	for u, mine := range s {
		first[u+1] = first[u] + len(mine)
	}
	all := make([]Membership, first[len(s)])
	return all, parallel.For(ctx, env.Threads(), len(s), 1024, func(_, lo, hi int) {
		for u := uint32(lo); u < uint32(hi); u++ {
			row, total := all[first[u]:first[u+1]], 0.0
			if nodes, weights := g.Out(u); len(row) > 1 {
				for i, v := range nodes {
					EachCommon(s[u], s[v], func(at, _ int) {
						row[at].Strength += graph.Weight(weights, i)
						total += graph.Weight(weights, i)
					})
				}
			}
			for at, c := range s[u] {
				row[at].Node, row[at].Community = u, c
				if total == 0 {
					row[at].Strength = 1
				} else if row[at].Strength == 0 {
					row[at].Strength = token * total
				}
			}
		}
	})
}
