package via

import (
	"cmp"
	"math"
	"slices"

	"github.com/venngraph/venn/engine/graph"
)

// A via node with d members makes d² pairs. Where that is too many, the largest via nodes are hubs. A member then
// makes one shortlist through its other via nodes, and if need be a second from a sample of each of its hubs. Those
// on a shortlist are scored with all their via nodes. So every similarity is exact, but a better member may be missed.

const (
	// sampleSize is how many members a hub offers, unless the shortlist is longer.
	sampleSize = 128
	// shortlistFactor is the length of a shortlist, as a multiple of k.
	shortlistFactor = 4
)

// pairBudget returns how many pairs may be visited through via nodes that are not hubs.
// It is a few seconds' work for one core, or in a large graph about what the algorithm then takes.
func pairBudget(shared *graph.Graph) int64 {
	const perEdge, always = 256, 1 << 30
	return max(always, perEdge*shared.EdgeCount())
}

// hubLimit returns the most members that a via node may have, for the pairs of all
// such nodes to be within the budget. The nodes must be ordered with the largest first.
func hubLimit(nodes []viaNode, budget int64) int {
	for _, x := range slices.Backward(nodes) {
		size := int64(len(x.members))
		if budget -= size * size; budget < 0 {
			return len(x.members) - 1
		}
	}
	return graph.MaxNodes
}

// hubs returns the number of hubs, and the largest.
func (p *pairSearch) hubs() (int, viaNode) {
	if len(p.shuffled) == 0 {
		return 0, viaNode{}
	}
	return len(p.shuffled), p.nodes[0]
}

// place is a member's place in the one order that all hubs are shuffled into. A member cuts all its samples from
// the same place, so it meets the same others in each, and those who share many of its hubs stand out.
func place(u uint32) uint64 { return scramble(uint64(u)) }

func (p *pairSearch) shuffleHubs() {
	for _, x := range p.nodes {
		if len(x.members) <= p.hubLimit {
			return
		}
		order := make([]uint32, len(x.members))
		for i := range order {
			order[i] = uint32(i)
		}
		slices.SortFunc(order, func(i, j uint32) int { return cmp.Compare(place(x.members[i]), place(x.members[j])) })
		p.shuffled = append(p.shuffled, order)
	}
}

// addSample adds the overlap of u with a sample of the members of hub x.
func (s *searcher) addSample(u uint32, x int) {
	hub, order := s.nodes[x], s.shuffled[x]
	// The sample starts far from u's own place. Otherwise neighbours in the order would look like a community.
	at, _ := slices.BinarySearchFunc(order, place(^u), func(i uint32, start uint64) int {
		return cmp.Compare(place(hub.members[i]), start)
	})
	own := 1.0
	if s.weighted {
		own = hub.weightOf(u)
	}
	for range min(len(order), max(sampleSize, shortlistFactor*s.k)) {
		if at == len(order) {
			at = 0
		}
		amount := own
		if s.weighted {
			amount *= hub.weights[order[at]]
		}
		s.add(hub.members[order[at]], amount)
		at++
	}
}

// nearestWithHubs finishes the search for u, whose overlaps so far leave out its hubs.
func (s *searcher) nearestWithHubs(u uint32, hubs []uint32) []candidate {
	s.best.reset(u, s.k)
	s.scoreShortlist(u)
	if s.best.least > s.mostThrough(u, hubs) {
		return s.best.candidates
	}

	for _, hub := range hubs {
		s.addSample(u, int(hub)-s.members)
	}
	for _, scored := range s.shortlist.candidates {
		s.overlap[scored.member] = 0
	}
	s.scoreShortlist(u)
	return s.best.candidates
}

// scoreShortlist offers the members with the best overlaps so far to s.best, with their exact scores.
func (s *searcher) scoreShortlist(u uint32) {
	s.selectBest(u, &s.shortlist, shortlistFactor*s.k)
	for _, c := range s.shortlist.candidates {
		s.best.offer(c.member, s.score(u, c.member, s.exactOverlap(u, c.member)))
	}
}

// mostThrough returns the highest similarity to u that a member can have who shares only hubs with it.
func (p *pairSearch) mostThrough(u uint32, hubs []uint32) float64 {
	overlap := float64(len(hubs))
	switch {
	case p.weighted:
		squares := 0.0
		for _, hub := range hubs {
			w := p.node(hub).weightOf(u)
			squares += w * w
		}
		return math.Sqrt(squares)
	case p.similarity == count:
		return overlap
	case p.similarity == jaccard:
		return overlap / p.degree[u]
	}
	return math.Sqrt(overlap / p.degree[u])
}

// exactOverlap reads the shorter of two members' lists of via nodes, and searches the longer.
func (p *pairSearch) exactOverlap(u, v uint32) (overlap float64) {
	shorter, _ := p.shared.Out(u)
	longer, _ := p.shared.Out(v)
	if len(shorter) > len(longer) {
		shorter, longer = longer, shorter
	}
	for _, node := range shorter {
		at, found := slices.BinarySearch(longer, node)
		longer = longer[at:]
		switch x := p.node(node); {
		case found && p.weighted:
			overlap += x.weightOf(u) * x.weightOf(v)
		case found:
			overlap++
		}
	}
	return overlap
}

// weightOf returns the weight of a member that is in the row.
func (r row) weightOf(u uint32) float64 {
	at, _ := slices.BinarySearch(r.members, u)
	return graph.Weight(r.weights, at)
}
