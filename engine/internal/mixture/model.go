package mixture

import (
	"context"
	"slices"

	"github.com/venngraph/venn/internal/hugepage"
	"github.com/venngraph/venn/internal/parallel"
)

// background stands for the community of an edge that no community explains.
const background = 0

// model is an assignment of edges to communities, with the sums that score it.
// Every change goes through reassign, which keeps the sums in step with the assignment.
type model struct {
	*network
	objective
	arcCommunities

	nodes []node
	// settledIn holds, by node, its community if it has only one and several edges there, and otherwise the background.
	// That is all there is to know of most neighbours, and it fits the processor's cache far better than nodes does.
	settledIn []uint32
	// communities is indexed by number. The first is the background, whose sums stay 0.
	// A community that loses its edges stays as an empty entry.
	communities []community

	reach reach // nil unless the search is confined to the changes in the graph
}

// node holds the sums that score a node.
type node struct {
	memberships []membership // ascending by community; each has at least one edge
	inside      mass         // of its edges that have a community
}

// membership sums a node's edges in one community.
type membership struct {
	community uint32
	edges     int32
	weight    mass
}

// community holds the sums that score a community, or a change in them.
type community struct {
	weight mass // of its edges
	edges  int32
	size   int32 // the number of members
}

func (c community) plus(d community) community {
	return community{weight: c.weight + d.weight, edges: c.edges + d.edges, size: c.size + d.size}
}

// assignment gives the community of edge e, whose far end v is below its node.
type assignment func(e edge, v uint32) uint32

// newModel returns the model of an assignment, with its objective fitted to it.
func newModel(net *network, p Params, assign assignment) *model {
	m := emptyModel(net, p)
	net.eachEdge(func(e edge, v uint32) {
		if c := assign(e, v); c != background {
			m.reassign(e, c)
		}
	})
	m.refit()
	return m
}

// modelOf is newModel for an assignment that may be asked about an edge from either end, by several workers at once.
// Each node sums its own edges, so the workers share no writes.
func (d *detection) modelOf(ctx context.Context, assign assignment) (*model, error) {
	const grain = 1024
	m := emptyModel(d.net, d.Params)
	err := parallel.For(ctx, d.Workers, m.n, grain, func(_, lo, hi int) {
		var assigned []uint32
		for u := uint32(lo); u < uint32(hi); u++ {
			assigned = assigned[:0]
			for i, v := range m.neighbours(u) {
				assigned = append(assigned, assign(edge{node: u, index: uint32(i)}, v))
			}
			for i, c := range assigned {
				if c != background {
					m.nodes[u].add(c, m.weight(m.offsets[u]+int64(i)), 1)
				}
			}
			for i, c := range assigned {
				m.recordArc(edge{node: u, index: uint32(i)}, c)
			}
			m.settledIn[u] = m.nodes[u].settledIn()
		}
	})
	if err != nil {
		return nil, err
	}
	m.sumCommunities()
	m.refit()
	return m, nil
}

// sumCommunities sets the sums of the communities from those of the nodes.
func (m *model) sumCommunities() {
	var ends []int64 // by community; twice its edges, which may not fit their 32 bits
	for u := range m.nodes {
		for _, mem := range m.nodes[u].memberships {
			for int(mem.community) >= len(ends) {
				ends = append(ends, 0)
			}
			for len(m.communities) < len(ends) {
				m.communities = append(m.communities, community{})
			}
			ends[mem.community] += int64(mem.edges)
			m.communities[mem.community].weight += mem.weight
			m.communities[mem.community].size++
		}
	}
	for c := range ends { // Each edge was counted at both its ends.
		m.communities[c].weight /= 2
		m.communities[c].edges = int32(ends[c] / 2)
	}
}

// emptyModel returns the model that has every edge in the background. Its objective is not fitted yet.
func emptyModel(net *network, p Params) *model {
	m := &model{
		network:        net,
		objective:      newObjective(net, p),
		arcCommunities: newArcCommunities(net),
		nodes:          hugepage.Make[node](net.n),
		settledIn:      hugepage.Make[uint32](net.n),
		communities:    make([]community, 1),
	}
	// Most nodes have one membership. In one array, those share cache lines.
	backing := hugepage.Make[membership](net.n)
	for u := range uint32(net.n) {
		m.nodes[u].memberships = backing[u:u:(u + 1)]
	}
	return m
}

// withParams returns a new model with the same assignment, under other parameters.
func (m *model) withParams(p Params) *model {
	return newModel(m.network, p, func(e edge, _ uint32) uint32 { return m.communityOf(e) })
}

// reassign moves one edge to another community, which may be new, or to the background.
func (m *model) reassign(e edge, to uint32) {
	from := m.communityOf(e)
	if from == to {
		return
	}
	v, w := m.head(e), m.weight(m.arc(e))
	m.countEdge(e.node, v, from, w, -1)
	m.countEdge(e.node, v, to, w, +1)
	m.recordArc(e, to)
	m.recordArc(edge{node: v, index: uint32(indexIn(m.neighbours(v), e.node))}, to)
	m.settledIn[e.node] = m.nodes[e.node].settledIn()
	m.settledIn[v] = m.nodes[v].settledIn()
}

// countEdge adds an edge of mass w between u and v to the sums of community c, or takes it away if sign is -1.
func (m *model) countEdge(u, v, c uint32, w mass, sign int32) {
	if c == background {
		return
	}
	for int(c) >= len(m.communities) {
		m.communities = append(m.communities, community{})
	}
	change := community{weight: w * mass(sign), edges: sign}
	for _, end := range [...]uint32{u, v} {
		if at, joined := m.nodes[end].add(c, change.weight, sign); joined != 0 {
			change.size += joined
			m.shiftSlots(end, at, joined)
		}
	}
	m.communities[c] = m.communities[c].plus(change)
}

// add adds edges of mass w, both of which may be negative, to the node's membership of c, whose index is or was at.
// joined is 1 if the node has thereby joined c, -1 if it has left, and otherwise 0.
func (n *node) add(c uint32, w mass, edges int32) (at int, joined int32) {
	n.inside += w
	at, found := n.find(c)
	if !found {
		n.memberships = slices.Insert(n.memberships, at, membership{community: c, edges: edges, weight: w})
		return at, 1
	}
	mem := &n.memberships[at]
	mem.weight += w
	mem.edges += edges
	if mem.edges > 0 {
		return at, 0
	}
	n.memberships = slices.Delete(n.memberships, at, at+1)
	return at, -1
}

// settledIn returns the node's entry of model.settledIn.
func (n *node) settledIn() uint32 {
	if len(n.memberships) == 1 && n.memberships[0].edges > 1 {
		return n.memberships[0].community
	}
	return background
}

// isMember reports whether u is a member of c.
func (m *model) isMember(u, c uint32) bool {
	if only := m.settledIn[u]; only != background {
		return only == c
	}
	return m.nodes[u].has(c)
}

// find is a binary search among the memberships, written out so that it is inlined.
func (n *node) find(c uint32) (at int, found bool) {
	lo, hi := 0, len(n.memberships)
	for lo < hi {
		if mid := int(uint(lo+hi) / 2); n.memberships[mid].community < c {
			lo = mid + 1
		} else {
			hi = mid
		}
	}
	return lo, lo < len(n.memberships) && n.memberships[lo].community == c
}

// membershipOf returns the node's membership of c, or the zero value if it is not a member.
func (n *node) membershipOf(c uint32) membership {
	if at, found := n.find(c); found {
		return n.memberships[at]
	}
	return membership{}
}

// has reports whether the node is a member of c.
func (n *node) has(c uint32) bool { return n.membershipOf(c).edges > 0 }

// strongest returns the node's heaviest membership. If it has none, that is an empty one of the background.
func (n *node) strongest() (best membership) {
	for _, mem := range n.memberships {
		if mem.weight > best.weight {
			best = mem
		}
	}
	return best
}

// unexplained returns the mass of the edges of u in the background.
func (m *model) unexplained(u uint32) mass { return m.strength(u) - m.nodes[u].inside }

// homes returns the community of each node's strongest membership, or the background for a node that has none.
func (m *model) homes() []uint32 {
	homes := make([]uint32, m.n)
	for u := range m.nodes {
		homes[u] = m.nodes[u].strongest().community
	}
	return homes
}

// eachShared visits the communities that two nodes have in common, with their indices in the memberships
// of each. It reads the shorter list and searches the longer, so a hub costs little.
func eachShared(a, b *node, visit func(inA, inB int)) {
	if len(a.memberships) <= len(b.memberships) {
		for i, mem := range a.memberships {
			if j, found := b.find(mem.community); found {
				visit(i, j)
			}
		}
		return
	}
	for j, mem := range b.memberships {
		if i, found := a.find(mem.community); found {
			visit(i, j)
		}
	}
}
