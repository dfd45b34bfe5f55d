package expansion

import (
	"cmp"
	"context"
	"slices"

	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/engine/internal/algo"
	"github.com/venngraph/venn/engine/internal/partition"
)

// AroundDefaults returns the settings for one seed, which may lie at the rim of
// its community and so needs more room.
func AroundDefaults() Params {
	p := Defaults()
	p.Rounds, p.MaxGrowth, p.Split = 10, 10, true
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
// at least half the weight that it has into the strongest so far. With p.Split, one
// that only the node holds together counts as several.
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

	sets, left := make(algo.Sets, part.NodeCount()), slices.Clone(neighbours)
	for count, strongest := uint32(0), 0.0; count == 0 || len(left) >= 2; {
		members := e.grow(seed, left)
		if len(e.missing) > 0 {
			return found, e.missing, nil
		}
		newMembers := slices.DeleteFunc(slices.Clone(members), func(u uint32) bool { return len(sets[u]) > 0 })
		if count > 0 && (2*len(newMembers) <= len(members) || !e.tie(seed, newMembers).rivals(strongest)) {
			break
		}
		pieces, err := e.pieces(ctx, seed, members)
		if err != nil {
			return found, nil, err
		}
		for _, piece := range pieces {
			for _, u := range append(piece, seed) {
				sets[u] = append(sets[u], count)
			}
			count, strongest = count+1, max(strongest, e.tie(seed, piece).weight)
		}
		left = slices.DeleteFunc(left, e.group.Has)
	}
	found.Memberships, err = sets.ByLinks(ctx, part.Graph, algo.Env{})
	return found, nil, err
}

// tie returns the edges between u and some nodes.
func (e *expander) tie(u uint32, nodes []uint32) (l link) {
	neighbours, weights := e.g.Out(u)
	for _, v := range nodes {
		if i, linked := slices.BinarySearch(neighbours, v); linked {
			l = link{l.weight + graph.Weight(weights, i), l.edges + 1}
		}
	}
	return l
}

// rivals reports whether a node's edges to some nodes make a community beside its strongest.
func (l link) rivals(strongest float64) bool {
	return l.edges >= 2 && !algo.Above(strongest, 2*l.weight)
}

// apart is the resolution at which Louvain leaves two groups apart only if they
// have under a quarter of the edges between them that chance would give.
const apart = 0.25

// pieces divides the members besides the seed into groups that are all but unlinked.
// A group that is no rival to the seed's strongest stays with that one.
func (e *expander) pieces(ctx context.Context, seed uint32, members []uint32) ([][]uint32, error) {
	others := slices.DeleteFunc(slices.Sorted(slices.Values(members)), func(u uint32) bool { return u == seed })
	if !e.Split || len(others) == 0 {
		return [][]uint32{others}, ctx.Err()
	}
	among, err := induced(ctx, e.g, others)
	if err != nil {
		return nil, err
	}
	p, err := partition.Louvain(ctx, among, partition.Options{Resolution: apart})
	if err != nil {
		return nil, err
	}
	groups, ties := make([][]uint32, p.Count), make([]link, p.Count)
	for i, u := range others {
		groups[p.Of[i]] = append(groups[p.Of[i]], u)
	}
	main := 0
	for c := range groups {
		if ties[c] = e.tie(seed, groups[c]); algo.Above(ties[c].weight, ties[main].weight) {
			main = c
		}
	}
	pieces := [][]uint32{groups[main]}
	for c, group := range groups {
		switch {
		case c == main:
		case len(group) > 2 && ties[c].rivals(ties[main].weight):
			pieces = append(pieces, group)
		default:
			pieces[0] = append(pieces[0], group...)
		}
	}
	return pieces, nil
}

// induced returns the graph on some ascending nodes, numbered by their places.
func induced(ctx context.Context, g *graph.Graph, nodes []uint32) (_ *graph.Graph, err error) {
	b := graph.NewBuilder(graph.Rules{Weighted: g.Weighted()})
	for i, u := range nodes {
		neighbours, weights := g.Out(u)
		algo.EachCommon(neighbours, nodes[:i], func(at, j int) { err = cmp.Or(err, b.Add(uint32(i), uint32(j), graph.Weight(weights, at))) })
	}
	if err == nil {
		g, _, err = b.Build(ctx, len(nodes), nil)
	}
	return g, err
}
