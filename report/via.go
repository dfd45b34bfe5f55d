package report

import (
	"cmp"
	"slices"
)

// viaRole says what a via node is to one community.
type viaRole struct {
	node   uint32 // its number in Via.Graph
	joined int    // how many of the community's members it joins
	score  float64
}

// viaNeighbours returns the via nodes of a node, or the nodes that a via node joins, ascending.
func (c Content) viaNeighbours(u uint32) []uint32 {
	if c.Via == nil {
		return nil
	}
	neighbours, _ := c.Via.Graph.Out(u)
	return neighbours
}

func (c Content) viaDegree(u uint32) int { return len(c.viaNeighbours(u)) }

// viaRange returns the numbers of the via nodes, from first up to but not including end.
func (c Content) viaRange() (first, end uint32) {
	if c.Via == nil {
		return 0, 0
	}
	return uint32(len(c.Graph.Keys)), uint32(c.Via.Graph.NodeCount())
}

// hasSimilarPairs reports whether the edges among the members were derived from their via nodes.
func (c Content) hasSimilarPairs() bool { return c.Via != nil && !c.Via.Direct }

// connectsByVia reports whether via nodes, more than the edges among the members, are what joins the graph.
func (c Content) connectsByVia() bool {
	edges := c.Graph.EdgeCount()
	return c.Via != nil && (edges == 0 || (c.Via.Direct && c.Via.Graph.EdgeCount() > edges))
}

func (c Content) viaName(v uint32) string { return c.Via.Names[int(v)-len(c.Graph.Keys)] }

// countNodesWithVia counts the nodes that have a via node.
func (c Content) countNodesWithVia() int {
	count := 0
	for u := range uint32(len(c.Graph.Keys)) {
		if c.viaDegree(u) > 0 {
			count++
		}
	}
	return count
}

// viaTally counts how many members of one community each via node joins. It is used again for each
// community. It never goes through the edges of a via node, so a hub among them costs no more than any other.
type viaTally struct {
	*ranking
	joined  []int32  // by node of Via.Graph
	touched []uint32 // the via nodes whose count is not 0

	// The busiest member is the one with most via nodes. Only those that it shares with another member
	// are counted, so that a hub's edges are not gone through for each of its communities.
	busiest       uint32
	busiestShares []uint32
}

func (r *ranking) newViaTally() *viaTally {
	_, end := r.viaRange()
	return &viaTally{ranking: r, joined: make([]int32, end)}
}

// count replaces the tally with that of a community, which must not be empty.
func (t *viaTally) count(members []uint32) {
	for _, v := range t.touched {
		t.joined[v] = 0
	}
	t.touched = t.touched[:0]
	t.busiestShares = t.busiestShares[:0]
	t.busiest = slices.MaxFunc(members, func(u, v uint32) int { return cmp.Compare(t.viaDegree(u), t.viaDegree(v)) })

	for _, u := range members {
		if u == t.busiest {
			continue
		}
		for _, v := range t.viaNeighbours(u) {
			if t.joined[v] == 0 {
				t.touched = append(t.touched, v)
			}
			t.joined[v]++
		}
	}
	for _, v := range t.touched {
		if holds(t.viaNeighbours(t.busiest), v) {
			t.joined[v]++
			t.busiestShares = append(t.busiestShares, v)
		}
	}
	slices.Sort(t.busiestShares) // so that members with the same via nodes get exactly the same sum
}

// internalWeight is the weight of the edges that a member would have within the community, if each via
// node of degree d were replaced by edges of weight 1/(d-1) between all the nodes that it joins.
func (t *viaTally) internalWeight(u uint32) float64 {
	viaNodes := t.viaNeighbours(u)
	if u == t.busiest {
		viaNodes = t.busiestShares
	}
	sum := 0.0
	for _, v := range viaNodes {
		if t.joined[v] > 1 {
			sum += float64(t.joined[v]-1) / float64(t.viaDegree(v)-1)
		}
	}
	return sum
}

// strongestRoles returns the via nodes that do most to hold together a community with size members,
// best first. One that joins n of them, and d of the N nodes that have a via node, scores
//
//	(n - size*d/N) * n/d
//
// The first factor is how many more members it joins than it would by chance, which is none for
// a product that everyone buys. The second is how specific it is to the community. A via node that
// joins one member is left out, and so is one that is no better than chance, unless all are.
func (t *viaTally) strongestRoles(size int) []viaRole {
	var roles []viaRole
	for _, v := range t.touched {
		if t.joined[v] > 1 {
			n, d := float64(t.joined[v]), float64(t.viaDegree(v))
			byChance := float64(size) * d / float64(t.nodesWithVia)
			roles = append(roles, viaRole{node: v, joined: int(t.joined[v]), score: (n - byChance) * n / d})
		}
	}
	slices.SortFunc(roles, func(p, q viaRole) int {
		return cmp.Or(cmp.Compare(q.score, p.score), cmp.Compare(q.joined, p.joined), cmp.Compare(p.node, q.node))
	})

	if aboveChance := slices.IndexFunc(roles, func(role viaRole) bool { return role.score <= 0 }); aboveChance > 0 {
		roles = roles[:aboveChance]
	}
	return slices.Clone(firstN(roles, maxDrawnVia))
}

// namesake returns the via node by which a community is known, if it has one: its strongest, provided
// that this joins at least half of the members, and that they are at least half of the nodes it joins.
func (r *ranking) namesake(community uint32) (v uint32, ok bool) {
	roles := r.viaRoles[community]
	if len(roles) == 0 {
		return 0, false
	}
	best := roles[0]
	return best.node, 2*best.joined >= max(r.communitySize(int(community)), r.viaDegree(best.node))
}

// holds reports whether an ascending list has a node.
func holds(ascending []uint32, u uint32) bool {
	_, found := slices.BinarySearch(ascending, u)
	return found
}
