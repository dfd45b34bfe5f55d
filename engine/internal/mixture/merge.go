package mixture

import (
	"cmp"
	"context"
	"slices"

	"github.com/venngraph/venn/engine/internal/algo"
	"github.com/venngraph/venn/internal/parallel"
)

// mergeTrials bounds how many merges one community is rescored for in a round,
// which keeps a round linear when many small ones lean on a large one.
const mergeTrials = 4

type pair struct {
	a, b     uint32
	estimate float64
}

// proposeMerges pairs each community that is due with the partner that looks best from sums
// alone. The estimate errs on the hopeful side, so a pair that fails it is dropped.
func (s *search) proposeMerges(ctx context.Context, members [][]uint32, due []uint32) ([]proposal, error) {
	pairs, err := s.bestPartners(ctx, members, due)
	if err != nil {
		return nil, err
	}
	pairs = slices.DeleteFunc(pairs, func(p pair) bool { return p.estimate <= 0 })
	slices.SortStableFunc(pairs, func(x, y pair) int { return cmp.Compare(y.estimate, x.estimate) })

	var proposals []proposal
	trials := make([]uint8, len(members))
	seen := map[[2]uint32]bool{}
	for _, p := range pairs {
		old := [2]uint32{min(p.a, p.b), max(p.a, p.b)}
		if seen[old] {
			continue
		}
		if max(trials[p.a], trials[p.b]) == mergeTrials {
			s.tried[p.a].done = false
			continue
		}
		seen[old] = true
		trials[p.a]++
		trials[p.b]++
		nodes := slices.Concat(members[p.a], members[p.b])
		slices.Sort(nodes)
		nodes = slices.Compact(nodes)
		proposals = append(proposals, proposal{old: old[:], nodes: nodes, part: make([]uint32, len(nodes)), parts: 1})
	}
	return proposals, nil
}

func (s *search) bestPartners(ctx context.Context, members [][]uint32, due []uint32) ([]pair, error) {
	err := parallel.For(ctx, s.workers, len(due), 16, func(_, lo, hi int) {
		for _, c := range due[lo:hi] {
			inside := 0.0
			s.eachLink(members[c], func(d uint32, w float64) {
				if d == c {
					inside += w / 2
				}
			})
			s.tried[c].inside = inside
		}
	})
	if err != nil {
		return nil, err
	}
	pairs, tallies := make([]pair, len(due)), s.tallies()
	return pairs, parallel.For(ctx, s.workers, len(due), 16, func(worker, lo, hi int) {
		link := tallies(worker)
		for i := lo; i < hi; i++ {
			s.eachLink(members[due[i]], link.Add)
			for _, d := range link.Met {
				if e := s.estimateMerge(due[i], d, link.Weight[d]); d != due[i] && e > pairs[i].estimate {
					pairs[i] = pair{due[i], d, e}
				}
			}
			link.Clear()
		}
	})
}

// tallies gives each worker a tally by community.
func (m *model) tallies() func(worker int) *algo.Tally {
	return algo.PerWorker(algo.Env{Workers: m.workers}, func() *algo.Tally { return algo.NewTally(len(m.communities)) })
}

// eachLink visits the communities at the far end of each edge of nodes, with
// the edge's weight shared out over the communities of both ends.
func (m *model) eachLink(nodes []uint32, visit func(c uint32, w float64)) {
	for _, u := range nodes {
		neighbours, weights := m.row(u)
		for i, v := range neighbours {
			theirs := m.of(v)
			w := weight(weights, i) / float64(int(m.sets[u].len)*len(theirs))
			for _, c := range theirs {
				visit(c, w)
			}
		}
	}
}

// estimateMerge treats a and b as disjoint: the edges inside each are thinned
// over the joint volume, and those between them stop being background.
func (s *search) estimateMerge(a, b uint32, between float64) float64 {
	x, y := s.communities[a], s.communities[b]
	ratio := func(volume float64) float64 { return s.mu + (1-s.mu)*s.twoM/volume }
	joint := ratio(x.volume + y.volume)
	edges := between*algo.Log(joint/s.mu) +
		s.tried[a].inside*algo.Log(joint/ratio(x.volume)) + s.tried[b].inside*algo.Log(joint/ratio(y.volume))
	return s.evidence*edges + s.cost*(xLnX(x.size+y.size)-xLnX(x.size)-xLnX(y.size))
}
