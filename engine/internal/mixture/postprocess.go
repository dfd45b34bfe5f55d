package mixture

import (
	"cmp"
	"context"
	"slices"

	"github.com/venngraph/venn/engine/internal/algo"
)

// These constants were fitted on the public planted graphs, and on four draws of real graphs with fused nodes.
const (
	// randomEdgeShare is the share of edges that post-processing takes to fall at random. The search's own share
	// of background edges is too low for judging one membership, because it has fitted some random edges too.
	randomEdgeShare = 0.3
	// minWeakShare is what a membership on weak evidence must weigh, against the node's strongest.
	minWeakShare = 0.45
)

// maxMemberships is the most communities that one node ends in. Every two of them overlap, and each
// overlap is stored and drawn, so a hub in thousands would make millions of relationships.
const maxMemberships = 64

// postProcess changes the model of a search into what a user should see, at some cost in score.
// Afterwards every node has a community. It reports whether the communities are better than chance.
func (d *detection) postProcess(ctx context.Context, result searchResult) (significant bool, err error) {
	m := result.model
	beatsChance := m.beatsChance()
	wasInOversized, err := d.divideOversized(ctx, m, beatsChance)
	if err != nil {
		return false, err
	}
	if !beatsChance && wasInOversized != nil { // the parts may score better than the whole did
		beatsChance = m.beatsChance()
	}

	// Remove what the evidence does not support.
	if err := d.chooseAgain(ctx, m, wasInOversized); err != nil {
		return false, err
	}
	m.dropSingleEdgeMemberships()
	m.placeUncovered()
	if err := m.splitCliqueUnions(ctx, d.cliques, d.Workers); err != nil {
		return false, err
	}

	// Add what the search is too strict for.
	if err := d.addLikely(ctx, result); err != nil {
		return false, err
	}
	if err := m.addWellAttached(ctx, d.Workers); err != nil {
		return false, err
	}
	m.addSingleEdgeMemberships()

	// The steps above can put a hub in too many communities, or make a community oversized.
	m.limitMemberships()
	m.placeUncovered()
	if _, err := d.divideOversized(ctx, m, beatsChance); err != nil {
		return false, err
	}
	m.placeUncovered()
	return d.isSignificant(ctx, m, beatsChance)
}

// chooseAgain raises the least share of background edges to what randomEdgeShare implies. It then makes one
// sweep over the nodes that have no community or several, or that wasInOversized marks, if that is not nil.
func (d *detection) chooseAgain(ctx context.Context, m *model, wasInOversized []bool) error {
	m.minMu = max(randomEdgeShare*m.randomEdgeCrossing(), minSearchMu)
	m.refit()
	_, err := newSearch(m, d.order, 0, d.Options).sweep(ctx, func(u uint32) bool {
		return (len(m.nodes[u].memberships) != 1 && m.reach.isFree(u)) || (wasInOversized != nil && wasInOversized[u])
	})
	return err
}

// dropSingleEdgeMemberships ends the memberships that are one edge of little weight to their node. The model counts
// a heavy edge as several, which can justify a membership, though it is still only one observation.
// An edge stays if its far end would lose a membership too.
func (m *model) dropSingleEdgeMemberships() {
	for u := range uint32(m.n) {
		n := &m.nodes[u]
		if len(n.memberships) < 2 || !m.reach.isFree(u) {
			continue
		}
		minWeight := minWeakShare * min(m.overlapScale, 1) * float64(n.strongest().weight)
		for i, v := range m.neighbours(u) {
			e := edge{node: u, index: uint32(i)}
			c := m.communityOf(e)
			mem := n.membershipOf(c)
			if mem.edges == 1 && float64(mem.weight) < minWeight && m.nodes[v].membershipOf(c).edges > 1 {
				m.reassign(e, background)
			}
		}
	}
}

// limitMemberships leaves each node its maxMemberships heaviest.
func (m *model) limitMemberships() {
	for u := range uint32(m.n) {
		if len(m.nodes[u].memberships) <= maxMemberships {
			continue
		}
		ranked := slices.Clone(m.nodes[u].memberships)
		slices.SortStableFunc(ranked, func(a, b membership) int { return cmp.Compare(b.weight, a.weight) })
		kept := map[uint32]bool{}
		for _, mem := range ranked[:maxMemberships] {
			kept[mem.community] = true
		}
		// Going backwards tends to shorten the list of memberships from its end, which is cheap.
		for i := range slices.Backward(m.neighbours(u)) {
			e := edge{node: u, index: uint32(i)}
			if !kept[m.communityOf(e)] {
				m.reassign(e, background)
			}
		}
	}
}

// placeUncovered puts each node that has no community in the neighbouring home that it has most weight to, by
// giving that one of its edges. If no neighbour has a community either, it starts one with its first neighbour.
func (m *model) placeUncovered() {
	var links algo.Links
	homes := m.homes()
	for u := range uint32(m.n) {
		if homes[u] != background {
			continue
		}
		links.Reset(m.degree(u))
		best, bestEdge := uint32(background), edge{node: u, index: 0}
		for i, v := range m.neighbours(u) {
			c := homes[v]
			if c == background {
				continue
			}
			e := edge{node: u, index: uint32(i)}
			links.Add(c, float64(m.weight(m.arc(e))))
			if links.To(c) > links.To(best) {
				best, bestEdge = c, e
			}
		}
		if best == background {
			best = uint32(len(m.communities))
			homes[m.head(bestEdge)] = best
		}
		m.reassign(bestEdge, best)
		homes[u] = best
	}
}
