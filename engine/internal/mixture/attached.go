package mixture

import (
	"context"
	"slices"

	"github.com/venngraph/venn/engine/internal/algo"
	"github.com/venngraph/venn/internal/parallel"
)

// The score looks at a membership from the node's side, where a few of a hub's thousand edges count for little.
// A user also looks from the community's side, and expects to find in it every node that is as
// well attached as a typical member. The two steps in this file add those nodes.
// Both need every node to have a community.

// addWellAttached puts a node in each community that its background edges tie it to as strongly as
// the mean member is tied, if they are enough for a clique. An edge counts for the home of its far end.
func (m *model) addWellAttached(ctx context.Context, workers int) error {
	const grain = 1024
	homes := m.homes()
	chunks := make([][]move, (m.n+grain-1)/grain)
	ties := make([]backgroundTies, workers)
	err := parallel.For(ctx, workers, m.n, grain, func(worker, lo, hi int) {
		for u := uint32(lo); u < uint32(hi); u++ {
			if !m.reach.isFixed(u) {
				chunks[lo/grain] = m.appendAttachments(chunks[lo/grain], u, homes, &ties[worker])
			}
		}
	})
	for _, moves := range chunks {
		m.apply(moves)
	}
	return err
}

// backgroundTies sums a node's background edges by the homes of their far ends.
type backgroundTies struct{ weights, counts algo.Links }

// appendAttachments appends the moves of addWellAttached for one node.
func (m *model) appendAttachments(moves []move, u uint32, homes []uint32, ties *backgroundTies) []move {
	const minEdges = minClique - 1
	degree := m.backgroundDegree(u)
	if degree < minEdges {
		return moves
	}
	ties.weights.Reset(degree)
	ties.counts.Reset(degree)
	for i, v := range m.neighbours(u) {
		e := edge{node: u, index: uint32(i)}
		if m.inBackground(m.arc(e)) {
			ties.weights.Add(homes[v], float64(m.weight(m.arc(e))))
			ties.counts.Add(homes[v], 1)
		}
	}
	if !slices.ContainsFunc(ties.counts.Touched, func(edges algo.Link) bool { return edges.Weight >= minEdges }) {
		return moves
	}

	for i, v := range m.neighbours(u) {
		e := edge{node: u, index: uint32(i)}
		c := homes[v]
		if !m.inBackground(m.arc(e)) || ties.counts.To(c) < minEdges {
			continue
		}
		meanMemberWeight := 2 * float64(m.communities[c].weight) / float64(m.communities[c].size)
		if ties.weights.To(c) >= m.overlapScale*meanMemberWeight {
			moves = append(moves, move{edge: e, to: c})
		}
	}
	return moves
}

// backgroundDegree returns the number of edges of u in the background.
func (m *model) backgroundDegree(u uint32) int {
	count := m.degree(u)
	for _, mem := range m.nodes[u].memberships {
		count -= int(mem.edges)
	}
	return count
}

// minSingleEdgeShare is the share of memberships that must be a single edge, for one edge to be
// enough for another membership. It applies to the mean of the community's share and the whole graph's.
const minSingleEdgeShare = 0.5

// addSingleEdgeMemberships lets one edge make a membership where most members are attached by one edge,
// as the actors of a film are. No test can tell such an edge from chance, but a node that has one is
// as well attached as a typical member. The edge must weigh at least as much as those members' edges do on average.
func (m *model) addSingleEdgeMemberships() {
	singles := make([]membership, len(m.communities)) // by community: the sum of its memberships of one edge
	var singleCount, membershipCount float64
	for u := range m.nodes {
		for _, mem := range m.nodes[u].memberships {
			membershipCount++
			if mem.edges == 1 {
				singleCount++
				singles[mem.community].edges++
				singles[mem.community].weight += mem.weight
			}
		}
	}
	graphShare := singleCount / membershipCount
	isOpen := func(c uint32) bool {
		communityShare := float64(singles[c].edges) / float64(m.communities[c].size)
		return (communityShare+graphShare)/2 >= minSingleEdgeShare*m.overlapScale
	}
	anyIsOpen := false
	for c := range uint32(len(singles)) {
		anyIsOpen = anyIsOpen || isOpen(c)
	}
	if !anyIsOpen { // This spares most graphs a pass over their background edges.
		return
	}

	var moves []move
	homes := m.homes()
	m.eachEdge(func(e edge, v uint32) {
		if !m.inBackground(m.arc(e)) {
			return
		}
		host := m.hostEnd(e.node, v)
		if guest := e.node + v - host; m.reach.isFixed(guest) {
			return
		}
		c := homes[host]
		heavyEnough := m.weight(m.arc(e))*mass(singles[c].edges) >= singles[c].weight
		if isOpen(c) && heavyEnough {
			moves = append(moves, move{edge: e, to: c})
		}
	})
	m.apply(moves)
}

// hostEnd returns the end of an edge whose community the other end would join. The one that joins has the larger
// share of its mass in the background, or on a tie the greater strength. So an actor joins a film, and not the reverse.
func (m *model) hostEnd(u, v uint32) uint32 {
	shareU := float64(m.unexplained(u)) / float64(m.strength(u))
	shareV := float64(m.unexplained(v)) / float64(m.strength(v))
	if shareU > shareV || (shareU == shareV && m.strength(u) > m.strength(v)) {
		return v
	}
	return u
}
