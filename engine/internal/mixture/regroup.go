package mixture

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/venngraph/venn/engine/internal/algo"
	"github.com/venngraph/venn/internal/parallel"
)

// In a large graph, a community is tried again once one in retryShare of its members has changed.
const retryShare = 10

// proposal replaces one or two communities by parts that share out their
// members, one part each. A merge has two communities and one part; a split has
// one community and several.
type proposal struct {
	old   []uint32
	nodes []uint32 // the members of old, ascending
	part  []uint32 // of each of nodes
	parts int
	gain  float64 // how much shorter the description gets
}

// regroup merges and splits communities where that shortens the description,
// each community at most once, and returns how many changes it made.
func (s *search) regroup(ctx context.Context) (int, error) {
	members := s.members()
	s.tried = s.tried[:len(members)]
	var due []uint32
	for c, nodes := range members {
		if t := &s.tried[c]; len(nodes) > 0 && (!t.done || t.changes*retryShare >= len(nodes) || t.changes > 0 && s.small()) {
			due, t.done, t.changes = append(due, uint32(c)), true, 0
		}
	}
	proposals, err := s.proposeMerges(ctx, members, due)
	if err != nil {
		return 0, err
	}
	splits, err := s.proposeSplits(ctx, members, due)
	if err != nil {
		return 0, err
	}
	proposals = append(proposals, splits...)

	places := make([][]uint32, s.workers)
	err = parallel.For(ctx, s.workers, len(proposals), 4, func(worker, lo, hi int) {
		if places[worker] == nil {
			places[worker] = make([]uint32, s.n)
		}
		for i := lo; i < hi; i++ {
			proposals[i].gain = s.gainOf(&proposals[i], places[worker])
		}
	})
	if err != nil {
		return 0, err
	}
	slices.SortStableFunc(proposals, func(a, b proposal) int { return cmp.Compare(b.gain, a.gain) })

	changes := 0
	taken := make([]bool, len(s.communities))
	for _, p := range proposals {
		margin := s.loyalty * math.Sqrt(float64(len(p.nodes))) // noise in a sum grows so
		if p.gain <= margin {
			continue
		}
		for _, c := range p.old {
			s.tried[c].done = false
		}
		if slices.ContainsFunc(p.old, func(c uint32) bool { return taken[c] }) {
			continue
		}
		for _, c := range p.old {
			taken[c] = true
		}
		s.apply(&p)
		for _, u := range p.nodes {
			s.awake[u] = true
			s.wake(u)
		}
		changes++
	}
	s.tried = append(s.tried, make([]trial, len(s.communities)-len(s.tried))...)
	s.recount()
	return changes, nil
}

func (m *model) apply(p *proposal) {
	first := uint32(len(m.communities))
	m.communities = append(m.communities, make([]community, p.parts)...)
	var next []uint32
	for i, u := range p.nodes {
		next = append(next[:0], m.of(u)...)
		next = slices.DeleteFunc(next, func(c uint32) bool { return slices.Contains(p.old, c) })
		m.move(u, append(next, first+p.part[i]))
	}
}

// gainOf rescores the edges that p bears on, in time linear in the degrees of
// its nodes. It is exact but for one thing: a node that was in both merged
// communities now gives a little more volume to its others, which is left out.
// places is scratch space of n zeros, and is left so.
func (m *model) gainOf(p *proposal, places []uint32) float64 {
	isOld := func(c uint32) bool { return c == p.old[0] || c == p.old[len(p.old)-1] }
	lengths := make([]int, len(p.nodes)) // the new |S(u)|
	parts := make([]community, p.parts)
	gain, memberships := 0.0, m.memberships
	for i, u := range p.nodes {
		places[u] = uint32(i + 1)
		mine := m.of(u)
		lengths[i] = len(mine) + 1
		for _, c := range mine {
			if isOld(c) {
				lengths[i]--
			}
		}
		parts[p.part[i]].volume += m.strength[u] / float64(lengths[i])
		parts[p.part[i]].size++
		memberships += lengths[i] - len(mine)
		gain += m.prior[lengths[i]] - m.prior[len(mine)]
	}
	gain -= m.cost * (xLnX(memberships) - xLnX(m.memberships))
	for _, c := range p.old {
		gain -= m.cost * xLnX(m.communities[c].size)
	}
	for _, c := range parts {
		gain += m.cost * xLnX(c.size)
	}

	for i, u := range p.nodes {
		mine := m.of(u)
		nodes, weights := m.row(u)
		for e, v := range nodes {
			j := int(places[v]) - 1
			if j > i || (j < 0 && lengths[i] == len(mine)) {
				continue // counted from the other end, or unchanged
			}
			theirs := m.of(v)
			sum, length := 0.0, len(theirs)
			eachShared(mine, theirs, func(_ int, c uint32) {
				if !isOld(c) {
					sum += 1 / m.communities[c].volume
				}
			})
			if j >= 0 {
				length = lengths[j]
				if p.part[j] == p.part[i] {
					sum += 1 / parts[p.part[i]].volume
				}
			}
			after := m.mu + (1-m.mu)*m.twoM*sum/float64(lengths[i]*length)
			gain += m.evidence * weight(weights, e) * algo.Log(after/m.ratio(mine, theirs))
		}
	}
	for _, u := range p.nodes {
		places[u] = 0
	}
	return gain
}
