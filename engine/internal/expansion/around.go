package expansion

import (
	"context"
	"slices"

	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/engine/internal/algo"
)

// AroundDefaults returns the settings for one seed, which may lie at the rim of
// its community and so needs more room.
func AroundDefaults() Params {
	p := Defaults()
	p.Rounds, p.MaxGrowth = 10, 10
	return p
}

// Part is the known part of an undirected graph of Nodes nodes and Edges edges.
type Part struct {
	*graph.Graph
	Known        []bool // by node: all its edges are here; nil if that holds for every node
	Nodes, Edges int64
}

// Around returns the communities of one node, or else the nodes whose edges it needs first.
//
// The first community grows from the node and its neighbours, as in Detect. Each
// further one grows from the node and the neighbours still left out. It counts if
// most of its members are new, and the node has two or more new edges into it, with
// at least half the weight that it has into the first.
func Around(ctx context.Context, part Part, seed uint32, p Params) (found algo.Found, missing []uint32, err error) {
	e := newExpander(part.Graph, p, float64(max(part.Nodes, 2)), float64(part.Edges))
	e.known = part.Known
	neighbours, _ := part.Out(seed)
	if e.lacks(append([]uint32{seed}, neighbours...)) || len(neighbours) == 0 {
		return found, e.missing, nil
	}
	// The mean weight of the whole graph would take reading it all.
	weight, edges := e.strength[seed], len(neighbours)
	for _, v := range neighbours {
		weight, edges = weight+e.strength[v], edges+algo.Degree(part.Graph, v)
	}
	e.unit = weight / float64(edges)

	sets, left, first := make(algo.Sets, part.NodeCount()), slices.Clone(neighbours), 0.0
	for c := uint32(0); (c == 0 || len(left) >= 2) && ctx.Err() == nil; c++ {
		members := e.grow(seed, left)
		if len(e.missing) > 0 {
			return found, e.missing, nil
		}
		newMembers, newEdges, newWeight := 0, 0, 0.0
		for _, u := range members {
			if len(sets[u]) == 0 {
				newMembers++
			}
		}
		e.group.EachLink(seed, func(v uint32, w float64) {
			if len(sets[v]) == 0 {
				newEdges, newWeight = newEdges+1, newWeight+w
			}
		})
		if c == 0 {
			first = newWeight
		} else if 2*newMembers <= len(members) || newEdges < 2 || algo.Above(first, 2*newWeight) {
			break
		}
		for _, u := range members {
			sets[u] = append(sets[u], c)
		}
		left = slices.DeleteFunc(left, e.group.Has)
	}
	found.Memberships, err = sets.ByLinks(ctx, part.Graph, algo.Env{})
	return found, nil, err
}
