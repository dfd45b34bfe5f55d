package mixture

import (
	"slices"

	"github.com/venngraph/venn/engine/cover"
	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/engine/internal/algo"
)

// patch is the earlier cover with the differences that a revision has made. All else stays to the last bit.
type patch struct {
	*revision
	*model

	altered map[uint32][]uint32 // by node: its communities, ascending, if they may not be the earlier ones
	// isTouched marks the communities that may have fallen apart, and joiners lists the nodes that each has gained.
	isTouched []bool
	joiners   map[uint32][]uint32
	pieces    uint32 // the pieces that have come off so far, which are numbered after the model's communities
}

// patch returns the result of a revision, as a cover of the user's n nodes. An earlier community keeps its label.
func (r *revision) patch(n int) *cover.Cover {
	m := r.search.model
	p := &patch{
		revision:  r,
		model:     m,
		altered:   map[uint32][]uint32{},
		isTouched: make([]bool, len(m.communities)),
		joiners:   map[uint32][]uint32{},
	}
	p.findAltered()
	p.separatePieces()
	return p.build(n)
}

// earlierCommunities appends the earlier communities of u to into, by their numbers in the model and ascending.
func (p *patch) earlierCommunities(into []uint32, u uint32) []uint32 {
	for _, mem := range p.earlierOf(u) {
		into = append(into, 1+mem.Community)
	}
	slices.Sort(into)
	return into
}

// communitiesOf returns the communities of u, ascending. It may use buffer, which must be empty.
func (p *patch) communitiesOf(buffer []uint32, u uint32) []uint32 {
	if own, isAltered := p.altered[u]; isAltered {
		return own
	}
	return p.earlierCommunities(buffer, u)
}

// revisedCommunities appends to into the communities that u has in the model. It adds those
// that the model could not express and so has not judged, unless they were searched again or are gone.
func (p *patch) revisedCommunities(into []uint32, u uint32) []uint32 {
	for _, mem := range p.nodes[u].memberships {
		into = append(into, mem.community)
	}
	for _, mem := range p.earlierOf(u) {
		c := 1 + mem.Community
		if p.nodes[u].has(c) || !p.edgeless[newMembership{node: u, community: c}] {
			continue
		}
		if isGone := p.hadEdges[c] && p.communities[c].edges == 0; !isGone && !p.Changes.Due[mem.Community] {
			into = append(into, c)
		}
	}
	slices.Sort(into)
	return into
}

// findAltered fills in altered, isTouched and joiners.
func (p *patch) findAltered() {
	var earlier, revised []uint32
	for u := range uint32(p.n) {
		earlier = p.earlierCommunities(earlier[:0], u)
		if len(earlier) == 0 && p.reach.isFixed(u) { // Its community was too small to keep, and still is.
			continue
		}
		revised = p.revisedCommunities(revised[:0], u)
		if slices.Equal(earlier, revised) && !p.hasChanged(u) {
			continue
		}
		p.altered[u] = slices.Clone(revised)
		for _, c := range earlier {
			p.isTouched[c] = true
		}
		for _, c := range revised {
			if _, stays := slices.BinarySearch(earlier, c); !stays {
				p.isTouched[c] = true
				p.joiners[c] = append(p.joiners[c], u)
			}
		}
	}

	// A node that has lost its last edge is not in the network.
	for u, hasChanged := range p.Changes.Nodes {
		if hasChanged {
			for _, mem := range p.Earlier.Of(uint32(u)) {
				p.isTouched[1+mem.Community] = true
			}
		}
	}
}

// membersOf returns the nodes of the network that are in community c.
func (p *patch) membersOf(c uint32) []uint32 {
	members := slices.Clone(p.joiners[c])
	if int(c) > p.Earlier.CommunityCount() {
		return members
	}
	for _, userNode := range p.Earlier.Members(c - 1) {
		graphNode, hasEdges := slices.BinarySearch(p.original, userNode)
		if !hasEdges {
			continue
		}
		u := p.fromGraph[graphNode]
		if own, isAltered := p.altered[u]; !isAltered || slices.Contains(own, c) {
			members = append(members, u)
		}
	}
	return members
}

// separatePieces leaves each touched community its largest connected piece.
// Any other piece becomes a community. A piece that is too small is left out.
func (p *patch) separatePieces() {
	pieceOf := make([]uint32, p.n)
	for c, isTouched := range p.isTouched {
		if !isTouched {
			continue
		}
		pieces := p.connectedPieces(p.membersOf(uint32(c)), pieceOf)
		slices.SortStableFunc(pieces, func(a, b []uint32) int { return len(b) - len(a) })
		for rank, piece := range pieces {
			isKept := len(piece) >= max(p.MinSize, 2)
			if rank == 0 && isKept {
				continue
			}
			for _, u := range piece {
				own := slices.DeleteFunc(p.communitiesOf(nil, u), func(other uint32) bool { return other == uint32(c) })
				if isKept {
					own = append(own, uint32(len(p.communities))+p.pieces)
				}
				p.altered[u] = own
			}
			p.pieces++
		}
	}
}

// connectedPieces groups some nodes by the paths among them, which may pass through any connector.
// state is scratch space, by node, and all 0.
func (p *patch) connectedPieces(members, state []uint32) (pieces [][]uint32) {
	const outside, unseen, seen = 0, 1, 2
	for _, u := range members {
		state[u] = unseen
	}
	var visited []uint32
	for _, start := range members {
		if state[start] == seen {
			continue
		}
		piece, next := []uint32{start}, len(visited)
		state[start] = seen
		visited = append(visited, start)
		for ; next < len(visited); next++ {
			for _, v := range p.neighbours(visited[next]) {
				if state[v] == unseen {
					piece = append(piece, v)
				} else if state[v] == seen || !p.isConnector(v) {
					continue
				}
				state[v] = seen
				visited = append(visited, v)
			}
		}
		pieces = append(pieces, piece)
	}
	for _, u := range visited {
		state[u] = outside
	}
	return pieces
}

// build returns the cover. Only the altered nodes, and the neighbours of those that have moved, get new coefficients.
func (p *patch) build(n int) *cover.Cover {
	isStale := make([]bool, p.n)
	for u, own := range p.altered {
		isStale[u] = true
		if !p.isConnector(u) && !slices.Equal(own, p.earlierCommunities(nil, u)) {
			for _, v := range p.neighbours(u) {
				isStale[v] = true
			}
		}
	}

	firstNewLabel := int64(0)
	for c := range uint32(p.Earlier.CommunityCount()) {
		firstNewLabel = max(firstNewLabel, p.Earlier.Label(c)+1)
	}
	labelOf := func(c uint32) int64 {
		if int(c) <= p.Earlier.CommunityCount() {
			return p.Earlier.Label(c - 1)
		}
		return firstNewLabel + int64(c)
	}

	var b cover.Builder
	b.Grow(p.memberships)
	for graphNode, u := range p.fromGraph {
		userNode := p.original[graphNode]
		if !isStale[u] {
			for _, mem := range p.Earlier.Of(userNode) {
				b.Add(userNode, p.Earlier.Label(mem.Community), mem.Coefficient)
			}
			continue
		}
		own := p.communitiesOf(nil, u)
		for i, strength := range p.strengthsOf(u, own) {
			b.Add(userNode, labelOf(own[i]), strength)
		}
	}
	return b.Build(n, p.MinSize)
}

// strengthsOf is sumStrengths for node u, whose communities are own.
func (p *patch) strengthsOf(u uint32, own []uint32) []float64 {
	// A membership that only a connector holds in place may have no edge, and must not be lost for that.
	strengths := slices.Repeat([]float64{algo.MinWeight}, len(own))
	if len(own) < 2 {
		return strengths
	}
	var buffer []uint32
	var shared []int
	neighbours, weights := p.graph.Out(p.toGraph[u])
	for at, v := range neighbours {
		buffer = append(buffer[:0], p.communitiesOf(buffer[:0], p.fromGraph[v])...)
		shared = shared[:0]
		algo.EachCommon(own, buffer, func(i, _ int) { shared = append(shared, i) })
		splitEdge(strengths, shared, graph.Weight(weights, at))
	}
	return strengths
}
