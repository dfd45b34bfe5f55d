package vicinity

import (
	"cmp"
	"context"
	"slices"

	"github.com/venngraph/venn/engine/cover"
	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/engine/internal/mixture"
)

const (
	// frontierFactor is how many nodes of the frontier mixture sees, for each that the region may have. With none, a
	// node at the rim of the region shows only its edges inwards, and so seems to belong to the centre's community.
	// With all, it seems to be the hub of a star. The factor was fitted on ten public graphs.
	frontierFactor = 2
	// minInsideShare tells a community from a fragment of one that is larger than the region. In planted and public
	// graphs, the median member of a fragment mostly has less than this share of its edges inside, and others more.
	minInsideShare = 1.0 / 3
)

// fit runs mixture on the region and the best linked nodes of its frontier, and returns the centre's communities.
func (r *region) fit(ctx context.Context, p mixture.Params, reach, workers int) (Result, error) {
	frontier, err := r.frontier(ctx)
	if err != nil {
		return Result{}, err
	}
	slices.SortFunc(frontier, bestLinkedFirst)
	subgraph, err := r.subgraph(ctx, frontier[:min(len(frontier), frontierFactor*r.sizeAt(reach))])
	if err != nil {
		return Result{}, err
	}
	found, err := detectAsPart(ctx, subgraph, r.g.Nodes, p, workers)
	if err != nil {
		return Result{}, err
	}

	result := Result{Cover: r.centreCover(found.Cover), Converged: found.Converged}
	if memberships := found.Cover.Of(r.index[r.centre]); len(memberships) > 0 {
		strongest := memberships[0].Community
		result.CutShort = 2*len(r.membersRead(found.Cover, strongest)) < len(found.Cover.Members(strongest))
		result.loose = r.isLoose(found.Cover, strongest)
	}
	return result, nil
}

// bestLinkedFirst orders outsiders by their edges alone. Two that it takes as equal have the same
// edges, so the subgraph is the same whichever comes first.
func bestLinkedFirst(a, b outsider) int {
	if order := cmp.Or(cmp.Compare(len(b.links), len(a.links)), cmp.Compare(b.chance, a.chance)); order != 0 {
		return order
	}
	return slices.CompareFunc(a.links, b.links, func(x, y link) int {
		return cmp.Or(cmp.Compare(x.to, y.to), cmp.Compare(x.weight, y.weight))
	})
}

// subgraph returns the graph of the region's nodes, numbered by position, followed by the outsiders.
func (r *region) subgraph(ctx context.Context, outsiders []outsider) (*graph.Graph, error) {
	b := graph.NewBuilder(graph.Rules{Weighted: r.g.Weighted()})
	for i, u := range r.nodes {
		neighbours, weights := r.g.Out(u)
		for at, v := range neighbours {
			j, inRegion := r.index[v]
			if !inRegion || v < u {
				continue
			}
			if err := b.Add(uint32(i), j, graph.Weight(weights, at)); err != nil {
				return nil, err
			}
		}
	}
	for k, o := range outsiders {
		for _, l := range o.links {
			if err := b.Add(uint32(len(r.nodes)+k), l.to, l.weight); err != nil {
				return nil, err
			}
		}
	}
	subgraph, _, err := b.Build(ctx, len(r.nodes)+len(outsiders), nil)
	return subgraph, err
}

// membersRead returns the members of a community of the subgraph that are in the region.
func (r *region) membersRead(found *cover.Cover, community uint32) []uint32 {
	members := found.Members(community)
	count, _ := slices.BinarySearch(members, uint32(len(r.nodes)))
	return members[:count]
}

// centreCover takes a cover of the subgraph, and returns the centre's communities on the nodes of the part, without
// their outsiders. Each still has a neighbour of the centre, since it was connected and all neighbours are read.
func (r *region) centreCover(found *cover.Cover) *cover.Cover {
	var b cover.Builder
	var kept [][]uint32
	for _, ofCentre := range found.Of(r.index[r.centre]) {
		members := r.membersRead(found, ofCentre.Community)
		if slices.ContainsFunc(kept, func(other []uint32) bool { return slices.Equal(other, members) }) {
			continue // It differed from a stronger community only in its outsiders.
		}
		kept = append(kept, members)
		for _, i := range members {
			for _, m := range found.Of(i) {
				if m.Community == ofCentre.Community {
					b.Add(r.nodes[i], int64(m.Community), m.Coefficient)
				}
			}
		}
	}
	return b.Build(r.g.NodeCount(), 1)
}

// isLoose reports whether most members of a community have under minInsideShare of their edges in it.
func (r *region) isLoose(found *cover.Cover, community uint32) bool {
	members := r.membersRead(found, community)
	looseMembers := 0
	for _, i := range members {
		neighbours, _ := r.g.Out(r.nodes[i])
		inside := 0
		for _, v := range neighbours {
			if j, inRegion := r.index[v]; inRegion && found.Has(j, community) {
				inside++
			}
		}
		if float64(inside) < minInsideShare*float64(len(neighbours)) {
			looseMembers++
		}
	}
	return 2*looseMembers > len(members)
}
