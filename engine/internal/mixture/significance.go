package mixture

import (
	"context"
	"math"
)

const (
	// minTestedEdges is the size under which a graph is too small for any
	// cover to pay for its own description, even two cliques that touch.
	minTestedEdges = 64
	// minSignificantScore is the score, in nats, below which the degrees alone are clearly the better description.
	// The odds are then 150 to 1. Random graphs end far below it, and a small graph with groups near 0.
	minSignificantScore = -5
)

// beatsChance reports whether the communities are not clearly worse than none, under the model's own parameters.
func (m *model) beatsChance() bool {
	return m.edgeCount() < minTestedEdges || m.score()+m.crossingBonus() > minSignificantScore
}

// crossingProbability returns the probability that an edge joins two different communities, if each
// of its ends falls in community c with probability shares[c]. The share of the background is ignored.
//
// Its two callers ask about different edges, and so need different shares:
//
//   - crossingBonus asks about the edges that are in the background. Its shares are of the ends of those edges.
//   - randomEdgeCrossing asks about any random edge, including those that fell within
//     a community and so never show as background. Its shares are of the mass of the communities.
func crossingProbability(shares []float64) float64 {
	probability := 1.0
	for _, share := range shares[background+1:] {
		probability -= share * share
	}
	return probability
}

// crossingBonus returns what the score gains from knowing that background edges join different communities, as they
// do. The search leaves this out. It is small, except in a graph with a few large communities and much background.
func (m *model) crossingBonus() float64 {
	// If every edge crosses, no community has over half of the ends, and so the probability is at least a half.
	const minProbability = 0.5
	backgroundMass := m.total - m.explained
	if backgroundMass == 0 {
		return 0
	}
	ends := float64(2 * backgroundMass)
	shares := make([]float64, len(m.communities))
	for u := range uint32(m.n) {
		shares[m.nodes[u].strongest().community] += float64(m.unexplained(u)) / ends
	}
	return -m.evidenceScale * inEdges(backgroundMass) * math.Log(max(crossingProbability(shares), minProbability))
}

// randomEdgeCrossing returns the probability that an edge which falls at random joins
// two different communities. Only such an edge shows as background.
func (m *model) randomEdgeCrossing() float64 {
	shares := make([]float64, len(m.communities))
	for c, sums := range m.communities {
		shares[c] = float64(sums.weight) / float64(max(m.explained, 1))
	}
	return crossingProbability(shares)
}

// isSignificant reports whether the graph has more structure than chance would give.
// beatsChance is what the model said at the end of the search.
//
// The answer is about the graph, so the user's parameters must not change it. If they are not the defaults, the
// cover is scored again under the defaults. If it fails there, a whole second search with the defaults decides.
func (d *detection) isSignificant(ctx context.Context, m *model, beatsChance bool) (bool, error) {
	if d.Params == Defaults() {
		return beatsChance || m.mostlyClosedCommunities(), nil
	}
	if m.withParams(Defaults()).beatsChance() {
		return true, nil
	}

	options := d.Options
	options.Earlier = nil
	withDefaults, err := newDetection(ctx, d.graph, d.original, Defaults(), options)
	if err != nil {
		return false, err
	}
	result, err := withDefaults.bestSearch(ctx)
	if err != nil {
		return false, err
	}
	return withDefaults.postProcess(ctx, result)
}

// mostlyClosedCommunities reports whether most nodes are in communities that no edge leaves.
// Those are connected components of the graph, which need no statistical test.
func (m *model) mostlyClosedCommunities() bool {
	isOpen := make([]bool, len(m.communities))
	for u := range uint32(m.n) {
		if n := &m.nodes[u]; len(n.memberships) > 1 || m.unexplained(u) > 0 {
			for _, mem := range n.memberships {
				isOpen[mem.community] = true
			}
		}
	}
	inClosed := 0
	for c, sums := range m.communities {
		if !isOpen[c] {
			inClosed += int(sums.size)
		}
	}
	return 2*inClosed > m.n
}
