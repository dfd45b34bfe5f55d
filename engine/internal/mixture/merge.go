package mixture

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/venngraph/venn/internal/parallel"
)

// mergeTrials bounds how many merges one community is rescored for in a round,
// which keeps a round linear when many small ones lean on a large one.
const mergeTrials = 4

type pair struct {
	a, b     uint32
	estimate float64
}

// proposeMerges pairs each community with the partner that looks best from sums
// alone. The estimate errs on the hopeful side, so a pair that fails it is dropped.
func (m *model) proposeMerges(ctx context.Context, members [][]uint32) ([]proposal, error) {
	pairs, err := m.bestPartners(ctx, members)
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
		if seen[old] || max(trials[p.a], trials[p.b]) == mergeTrials {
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

func (m *model) bestPartners(ctx context.Context, members [][]uint32) ([]pair, error) {
	inside := make([]float64, len(members))
	err := parallel.For(ctx, m.workers, len(members), 64, func(_, lo, hi int) {
		for c := lo; c < hi; c++ {
			m.eachLink(members[c], func(d uint32, w float64) {
				if d == uint32(c) {
					inside[c] += w / 2
				}
			})
		}
	})
	if err != nil {
		return nil, err
	}

	pairs := make([]pair, len(members))
	links := make([][]float64, m.workers)
	err = parallel.For(ctx, m.workers, len(members), 64, func(worker, lo, hi int) {
		if links[worker] == nil {
			links[worker] = make([]float64, len(members))
		}
		link := links[worker]
		var met []uint32
		for c := uint32(lo); c < uint32(hi); c++ {
			met = met[:0]
			m.eachLink(members[c], func(d uint32, w float64) {
				if link[d] == 0 {
					met = append(met, d)
				}
				link[d] += w
			})
			for _, d := range met {
				if d != c {
					if e := m.estimateMerge(c, d, inside, link[d]); e > pairs[c].estimate {
						pairs[c] = pair{c, d, e}
					}
				}
				link[d] = 0
			}
		}
	})
	return pairs, err
}

// eachLink visits the communities at the far end of each edge of nodes, with
// the edge's weight shared out over the communities of both ends.
func (m *model) eachLink(nodes []uint32, visit func(c uint32, w float64)) {
	for _, u := range nodes {
		neighbours, weights := m.g.Out(u)
		for i, v := range neighbours {
			theirs := m.of(v)
			w := m.weight(weights, i) / float64(int(m.sets[u].len)*len(theirs))
			for _, c := range theirs {
				visit(c, w)
			}
		}
	}
}

// estimateMerge treats a and b as disjoint: the edges inside each are thinned
// over the joint volume, and those between them stop being background.
func (m *model) estimateMerge(a, b uint32, inside []float64, between float64) float64 {
	x, y := m.communities[a], m.communities[b]
	ratio := func(volume float64) float64 { return m.mu + (1-m.mu)*m.twoM/volume }
	joint := ratio(x.volume + y.volume)
	edges := between*math.Log(joint/m.mu) +
		inside[a]*math.Log(joint/ratio(x.volume)) + inside[b]*math.Log(joint/ratio(y.volume))
	return m.evidence*edges + m.cost*(xLnX(x.size+y.size)-xLnX(x.size)-xLnX(y.size)) + m.communityCost()
}
