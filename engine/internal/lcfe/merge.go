package lcfe

import (
	"context"
	"math"
	"slices"

	"github.com/venngraph/venn/engine/internal/algo"
)

// size counts the nodes of a set, and the linked pairs among them.
type size struct{ nodes, edges int }

// score returns how much two communities overlap. It does not fall as common grows, except under LOS.
func (p Params) score(a, b, common size) float64 {
	if p.Overlap == LOS {
		term := func(count int) float64 {
			if count <= 1 {
				return 0
			}
			return 1 / math.Log(float64(count))
		}
		return p.Alpha*term(common.nodes) + (1-p.Alpha)*term(common.edges)
	}
	nodes, edges := float64(common.nodes)/float64(min(a.nodes, b.nodes)), float64(common.edges)/float64(max(1, min(a.edges, b.edges)))
	if p.Overlap == OS {
		return nodes + edges
	}
	return p.Alpha*nodes + (1-p.Alpha)*edges
}

// merge lets each community in turn absorb the later ones that overlap it enough.
// Each is tested once, in order, against the community as it has grown by then.
func (s *state) merge(ctx context.Context) error {
	members, common := s.sets.Members(s.count), algo.NewGroup(s.g)
	edgesAmong := func(nodes []uint32, counts func(uint32) bool) (edges int) {
		common.Clear()
		for _, u := range nodes {
			if counts(u) {
				_, more := common.Link(u)
				edges += more
				common.Add(u)
			}
		}
		return edges
	}
	const absorbed = math.MaxUint32
	proposedTo := make([]uint32, s.count) // the last community that had it waiting, plus one
	edgesOf := slices.Repeat([]int32{-1}, s.count)
	var waiting algo.Heap
	var own size
	var current, tests uint32
	absorb := func(other uint32) {
		for _, u := range members[other] {
			if s.group.Has(u) {
				continue
			}
			_, edges := s.group.Link(u)
			own = size{own.nodes + 1, own.edges + edges}
			if s.group.Add(u); s.HubLimit > 0 && len(s.sets[u]) > s.HubLimit {
				continue
			}
			for _, c := range slices.Backward(s.sets[u]) {
				if c <= other {
					break
				}
				if proposedTo[c] <= current {
					proposedTo[c] = current + 1
					waiting.Push(0, c)
				}
			}
		}
		members[other], proposedTo[other] = nil, absorbed
	}
	overlaps := func(other uint32) bool {
		theirs, shared := size{nodes: len(members[other])}, size{}
		for _, u := range members[other] {
			if s.group.Has(u) {
				shared.nodes++
			}
		}
		if shared.nodes > 1 {
			if edgesOf[other] < 0 {
				edgesOf[other] = int32(edgesAmong(members[other], func(uint32) bool { return true }))
			}
			theirs.edges = int(edgesOf[other])
			most := size{shared.nodes, min(shared.nodes*(shared.nodes-1)/2, theirs.edges)}
			if s.Overlap != LOS && s.score(own, theirs, most) < s.Beta-1e-12 {
				return false
			}
			if s.Overlap == LOS || s.score(own, theirs, shared) < s.Beta-1e-12 {
				shared.edges = edgesAmong(members[other], s.group.Has)
			}
		}
		return s.score(own, theirs, shared) >= s.Beta-1e-12
	}
	for current = range uint32(s.count) {
		if proposedTo[current] == absorbed {
			continue
		}
		s.group.Clear()
		own = size{}
		for absorb(current); len(waiting) > 0; tests++ {
			if tests%256 == 0 && ctx.Err() != nil {
				return ctx.Err()
			}
			if _, other := waiting.Pop(); overlaps(other) {
				absorb(other)
			}
		}
		members[current] = slices.Clone(s.group.Members)
	}
	s.regroup(members)
	return s.env.Pass(ctx)
}

// regroup makes the communities those given, less the empty ones.
func (s *state) regroup(members [][]uint32) {
	for u := range s.sets {
		s.sets[u] = s.sets[u][:0]
	}
	s.count = 0
	for _, nodes := range members {
		for _, u := range nodes {
			s.sets[u] = append(s.sets[u], uint32(s.count))
		}
		if len(nodes) > 0 {
			s.count++
		}
	}
}
