package mixture

import (
	"context"
	"math"
	"slices"

	"github.com/venngraph/venn/engine/internal/partition"
)

const (
	// maxSplitDensity is the share of linked pairs above which a community without weights is left whole.
	maxSplitDensity = 0.9
	// splitResolution is that of Louvain within a community. It is below 1 to favour few parts,
	// and is scaled up when the user's resolution is high.
	splitResolution = 0.7
)

// division is a partition of a community's members, in terms of the community's edges.
type division struct {
	within [][]edge // by part
	cuts   []cutEdge
}

// cutEdge is an edge between two parts. It can go to the background. Or one
// of its ends, the guest, can join the part of the other, which then takes the edge.
type cutEdge struct {
	edge
	hostPart, guestPart uint32
	guestEdges          int // how many edges the guest has into the host part
}

// proposeSplits runs Louvain inside c, and tries its parts as communities: all at once, and each by itself.
// For each of those it tries several rules for which cut edges make a node a member of both parts.
func (p *proposer) proposeSplits(ctx context.Context, c uint32) {
	size := float64(len(p.members[c]))
	nearlyClique := p.weights == nil && float64(len(p.edges)) > maxSplitDensity*size*(size-1)/2
	if size < p.effort().minSplitSize || nearlyClique {
		return
	}
	d, err := p.divide(ctx, c)
	if err != nil || len(d.within) < 2 { // only cancellation makes it fail, and the caller reports that
		return
	}

	lastKept := -1
	for _, minGuestEdges := range []int{1, 2, 4, math.MaxInt} {
		kept := p.splitAll(d, minGuestEdges)
		if kept != lastKept { // otherwise the moves are the same as last time
			p.consider(replaced{c})
		}
		lastKept = kept
	}
	if len(d.within) > 2 {
		p.proposeSplitOffs(d)
	}
}

// proposeSplitOffs tries to take each part out by itself. The community stays, so none is replaced.
func (p *proposer) proposeSplitOffs(d division) {
	p.cutsOf = emptyLists(p.cutsOf, len(d.within))
	cutsOf := p.cutsOf
	for _, cut := range d.cuts {
		cutsOf[cut.hostPart] = append(cutsOf[cut.hostPart], cut)
		cutsOf[cut.guestPart] = append(cutsOf[cut.guestPart], cut)
	}
	for part, within := range d.within {
		p.splitOff(uint32(part), within, cutsOf[part], 1)
		p.consider(replaced{})
		if slices.ContainsFunc(cutsOf[part], func(cut cutEdge) bool { return cut.guestEdges == 1 }) {
			p.splitOff(uint32(part), within, cutsOf[part], 2)
			p.consider(replaced{})
		}
	}
}

// splitAll sets p.moves to make a new community of each part. A cut edge goes to its host part if the guest has at
// least minGuestEdges edges there, and otherwise to the background. It returns how many went to a host part.
func (p *proposer) splitAll(d division, minGuestEdges int) (kept int) {
	p.moves = p.moves[:0]
	for part, edges := range d.within {
		for _, e := range edges {
			p.moves = append(p.moves, move{edge: e, to: newCommunity + uint32(part)})
		}
	}
	for _, cut := range d.cuts {
		to := uint32(background)
		if cut.guestEdges >= minGuestEdges {
			to = newCommunity + cut.hostPart
			kept++
		}
		p.moves = append(p.moves, move{edge: cut.edge, to: to})
	}
	return kept
}

// splitOff is like splitAll for one part, and leaves the other parts together in the old community.
func (p *proposer) splitOff(part uint32, within []edge, cuts []cutEdge, minGuestEdges int) {
	p.moves = p.moves[:0]
	for _, e := range within {
		p.moves = append(p.moves, move{edge: e, to: newCommunity})
	}
	for _, cut := range cuts {
		if cut.guestEdges < minGuestEdges {
			p.moves = append(p.moves, move{edge: cut.edge, to: background})
		} else if cut.hostPart == part {
			p.moves = append(p.moves, move{edge: cut.edge, to: newCommunity})
		}
	}
}

// divide partitions the members of c, with Louvain on its edges. If that finds only one part, the division is empty.
func (p *proposer) divide(ctx context.Context, c uint32) (division, error) {
	// nodeIndex is free between calls of gain, so it can hold each member's number in the subgraph.
	members, edges := p.members[c], p.edges
	for i, u := range members {
		*p.nodeIndex.of(u) = int32(i)
	}
	defer func() {
		for _, u := range members {
			p.nodeIndex[u] = 0
		}
	}()
	local := func(u uint32) uint32 { return uint32(p.nodeIndex[u]) }

	subgraph := p.subgraph.build(p.network, edges, p.nodeIndex, len(members))
	settings := partition.Options{Resolution: splitResolution * max(p.evidenceScale, 1), Seed: p.seed}
	parts, err := subgraph.Louvain(ctx, settings)
	if err != nil || parts.Count < 2 {
		return division{}, err
	}
	return p.divisionBy(edges, parts.Count, func(u uint32) uint32 { return parts.Of[local(u)] }), nil
}

// divisionBy sorts edges by the parts of their ends. The guest of a cut edge is the
// end with more edges into the other's part, or on a tie the end of greater strength.
// The result is valid until the next call.
func (p *proposer) divisionBy(edges []edge, parts int, partOf func(u uint32) uint32) division {
	type nodeAndPart struct{ node, part uint32 }
	edgesInto := map[nodeAndPart]int{}
	d := division{within: emptyLists(p.division.within, parts), cuts: p.division.cuts[:0]}
	for _, e := range edges {
		u, v := e.node, p.head(e)
		partU, partV := partOf(u), partOf(v)
		if partU == partV {
			d.within[partU] = append(d.within[partU], e)
			continue
		}
		d.cuts = append(d.cuts, cutEdge{edge: e, hostPart: partU, guestPart: partV})
		edgesInto[nodeAndPart{node: u, part: partV}]++
		edgesInto[nodeAndPart{node: v, part: partU}]++
	}

	// The loop above made v the guest of every cut. This one swaps the two where u should be.
	for i := range d.cuts {
		cut := &d.cuts[i]
		u, v := cut.node, p.head(cut.edge)
		ofU := edgesInto[nodeAndPart{node: u, part: cut.guestPart}]
		ofV := edgesInto[nodeAndPart{node: v, part: cut.hostPart}]
		if ofU > ofV || (ofU == ofV && p.strength(u) > p.strength(v)) {
			cut.hostPart, cut.guestPart = cut.guestPart, cut.hostPart
		}
		cut.guestEdges = max(ofU, ofV)
	}
	p.division = d
	return d
}

// emptyLists returns count empty lists, in the memory of earlier ones.
func emptyLists[T any](earlier [][]T, count int) [][]T {
	lists := slices.Grow(earlier[:0], count)[:count]
	for i := range lists {
		lists[i] = lists[i][:0]
	}
	return lists
}
