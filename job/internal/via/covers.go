package via

import (
	"slices"

	"github.com/venngraph/venn/engine/cover"
	"github.com/venngraph/venn/engine/graph"
)

// Members returns a cover of p.Graph without its via nodes. Communities that then have the same members become
// one, under the label of the first. Those with fewer than minSize members are left out.
func (p *Plan) Members(found *cover.Cover, minSize int) *cover.Cover {
	members := p.Among.NodeCount()
	first := firstAlike(found, members)
	var b cover.Builder
	strength := make([]float64, found.CommunityCount())
	for u := range uint32(members) {
		for _, m := range found.Of(u) {
			strength[first[m.Community]] += m.Coefficient
		}
		for _, m := range found.Of(u) {
			if first[m.Community] == m.Community {
				b.Add(u, found.Label(m.Community), strength[m.Community])
				strength[m.Community] = 0
			}
		}
	}
	return b.Build(members, minSize)
}

// firstAlike returns, for each community, the first one that has the same nodes below members.
func firstAlike(c *cover.Cover, members int) []uint32 {
	lists := make([][]uint32, c.CommunityCount())
	order := make([]uint32, len(lists))
	for i := range lists {
		nodes := c.Members(uint32(i))
		end, _ := slices.BinarySearch(nodes, uint32(members))
		lists[i], order[i] = nodes[:end], uint32(i)
	}
	slices.SortStableFunc(order, func(a, b uint32) int { return slices.Compare(lists[a], lists[b]) })

	first := make([]uint32, len(lists))
	for i, community := range order {
		first[community] = community
		if i > 0 && slices.Equal(lists[community], lists[order[i-1]]) {
			first[community] = first[order[i-1]]
		}
	}
	return first
}

// Extend returns a cover of the members as a cover of p.Graph, with the same labels and memberships. A via node
// joins the community that has the most of its edge weight, where an edge counts in full for each community of
// its member. Of two that have as much, it joins the smaller, which it does more to explain.
func (p *Plan) Extend(c *cover.Cover) *cover.Cover {
	members := p.Among.NodeCount()
	if p.Graph.NodeCount() == members {
		return c
	}
	var b cover.Builder
	for u := range uint32(members) {
		for _, m := range c.Of(u) {
			b.Add(u, c.Label(m.Community), m.Coefficient)
		}
	}

	votes := make([]float64, c.CommunityCount())
	for x := uint32(members); int(x) < p.Graph.NodeCount(); x++ {
		neighbours, weights := p.Graph.Out(x)
		if community, ok := elect(c, row{neighbours, weights}, votes); ok {
			b.Add(x, c.Label(community), 1)
		}
	}
	return b.Build(p.Graph.NodeCount(), 1)
}

// elect returns the community with the most weight in a row, if it has any. votes is scratch space, and all 0.
func elect(c *cover.Cover, r row, votes []float64) (winner uint32, ok bool) {
	for i, u := range r.members {
		for _, m := range c.Of(u) {
			votes[m.Community] += graph.Weight(r.weights, i)
		}
	}
	most := 0.0
	for _, u := range r.members {
		for _, m := range c.Of(u) {
			// A cover numbers its communities from the largest.
			if got := votes[m.Community]; got > most || (got == most && m.Community > winner) {
				winner, most = m.Community, got
			}
			votes[m.Community] = 0
		}
	}
	return winner, most > 0
}
