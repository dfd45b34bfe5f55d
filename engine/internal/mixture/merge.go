package mixture

import (
	"slices"

	"github.com/venngraph/venn/engine/internal/algo"
)

// mergePartner is a community that another could merge with, because they share members or background edges.
type mergePartner struct {
	id       uint32
	extra    community // what the merged community would have beyond the sums of the two
	estimate float64   // of what the merge would gain
}

// proposeMerges estimates the gain of merging c with each of its partners, from
// sums alone. It then works out the exact gain for only the best one or two.
func (p *proposer) proposeMerges(c uint32) {
	p.findPartners(c)
	own := p.communities[c]
	ownTerm := p.communityTerm(own)
	var best [2]mergePartner // each stays the background until a partner has a positive estimate
	for _, partner := range p.partners {
		other := p.communities[partner.id]
		merged := own.plus(other).plus(partner.extra)
		partner.estimate += p.communityTerm(merged) - ownTerm - p.communityTerm(other)
		if partner.estimate > best[0].estimate {
			best[1] = best[0]
			best[0] = partner
		} else if partner.estimate > best[1].estimate {
			best[1] = partner
		}
	}
	for _, partner := range best[:p.effort().mergePartners] {
		if partner.id != background {
			p.tryMerge(c, partner.id)
		}
	}
}

// findPartners lists the communities that share a member or a background edge with c, apart from
// through hubs. So far, their estimates have only the terms of the nodes and the memberships.
func (p *proposer) findPartners(c uint32) {
	p.partners = p.partners[:0]
	for _, u := range p.members[c] {
		if n := &p.nodes[u]; len(n.memberships) <= hubMemberships {
			own := n.membershipOf(c)
			p.addSharedMember(n, own)
			p.addBackgroundEdges(u, own)
		}
	}
	for _, partner := range p.partners {
		p.communityIndex[partner.id] = 0
	}
}

// partner returns the entry of community c among the partners, and adds it if it is new.
func (p *proposer) partner(c uint32) *mergePartner {
	slot := p.communityIndex.of(c)
	if *slot == 0 {
		p.partners = append(p.partners, mergePartner{id: c})
		*slot = int32(len(p.partners))
	}
	return &p.partners[*slot-1]
}

// addSharedMember notes, for each other community of a node, that a merge would make one membership of two.
func (p *proposer) addSharedMember(n *node, own membership) {
	k := len(n.memberships)
	if k == 1 {
		return
	}
	oneFewer := p.nodeTerm(n.inside, k-1) - p.nodeTerm(n.inside, k) - p.membershipTerm(own.weight)
	for _, other := range n.memberships {
		if other.community != own.community {
			partner := p.partner(other.community)
			partner.extra.size--
			partner.estimate += oneFewer + p.membershipTerm(own.weight+other.weight) - p.membershipTerm(other.weight)
		}
	}
}

// addBackgroundEdges notes, for each background edge of u, that a merge
// with a community of its far end would explain it.
func (p *proposer) addBackgroundEdges(u uint32, own membership) {
	if p.unexplained(u) == 0 {
		return
	}
	near := &p.nodes[u]
	for _, end := range p.gatherBackgroundEnds(u) {
		arc := p.offsets[u] + int64(end.index)
		v, w := p.heads[arc], p.weight(arc)
		nearGain := p.extensionGain(near, own, w)
		if c := end.settledIn; c != background {
			if c != own.community {
				p.partner(c).addEdge(w, nearGain)
			}
			continue
		}
		far := &p.nodes[v]
		if len(far.memberships) > hubMemberships {
			continue
		}
		for _, other := range far.memberships {
			if other.community != own.community {
				p.partner(other.community).addEdge(w, nearGain+p.extensionGain(far, other, w))
			}
		}
	}
}

// backgroundEnd is the far end of a node's background edge.
type backgroundEnd struct{ index, settledIn uint32 }

// gatherBackgroundEnds returns those of u, until the next call. They lie all over
// the memory, so it reads them in a loop without branches; see prefetcher.
func (p *proposer) gatherBackgroundEnds(u uint32) []backgroundEnd {
	p.backgroundEnds = slices.Grow(p.backgroundEnds[:0], p.degree(u))
	ends, slots, count := p.backgroundEnds[:p.degree(u)], p.slotsAt(u), 0
	for i, v := range p.neighbours(u) {
		ends[count] = backgroundEnd{index: uint32(i), settledIn: p.settledIn[v]}
		count += algo.OneIf(slots[i] == 0)
	}
	return ends[:count]
}

// addEdge notes that the merge would explain an edge of mass w, and what the terms of its ends would gain.
func (partner *mergePartner) addEdge(w mass, gain float64) {
	partner.extra.weight += w
	partner.extra.edges++
	partner.estimate += gain
}

// extensionGain returns what a node's terms gain when one of its memberships takes a mass of w from the background.
func (o *objective) extensionGain(n *node, mem membership, w mass) float64 {
	k := len(n.memberships)
	if k == 1 { // the two terms cancel
		return 0
	}
	nodeGain := o.nodeTerm(n.inside+w, k) - o.nodeTerm(n.inside, k)
	return nodeGain + o.membershipTerm(mem.weight+w) - o.membershipTerm(mem.weight)
}

// tryMerge gives the edges of the smaller community to the larger, with the background edges between them.
// a is the community that is being tried.
func (p *proposer) tryMerge(a, b uint32) {
	small, large, edges := a, b, p.edges
	if p.communities[a].edges > p.communities[b].edges {
		p.partnerEdges = p.appendEdges(p.partnerEdges[:0], p.communityLists, b)
		small, large, edges = b, a, p.partnerEdges
	}
	p.moves = p.moves[:0]
	for _, e := range edges {
		p.moves = append(p.moves, move{edge: e, to: large})
	}
	for _, u := range p.members[small] {
		// Leaving out the members of both keeps an edge from being named at both its ends.
		n := &p.nodes[u]
		if p.unexplained(u) == 0 || len(n.memberships) > hubMemberships || n.has(large) {
			continue
		}
		for i, v := range p.neighbours(u) {
			e := edge{node: u, index: uint32(i)}
			if p.inBackground(p.arc(e)) && p.isMember(v, large) {
				p.moves = append(p.moves, move{edge: e, to: large})
			}
		}
	}
	p.consider(replaced{a, b})
}
