package lcfe

import (
	"cmp"
	"context"
	"slices"

	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/engine/internal/algo"
)

type choice struct {
	pull      float64
	community uint32
}

// review lets each node, hubs first, choose its communities anew by their pull
//
//	h(c) = sum over neighbours u in c of w(u,v)/O(u) - s(v) * vol(c) / 2W
//
// O(u) counts the communities of u, s is the strength, 2W the sum of s, and vol(c)
// the sum of s(u)/O(u) over the other members. It takes those within Keep of the strongest.
func (s *state) review(ctx context.Context) error {
	if s.ReviewSweeps == 0 {
		return nil
	}
	order, volume := make([]uint32, len(s.sets)), make([]float64, s.count)
	account := func(u uint32, sign float64) {
		for _, c := range s.sets[u] {
			volume[c] += sign * s.strength[u] / float64(len(s.sets[u]))
		}
	}
	for u := range uint32(len(order)) {
		order[u] = u
		account(u, 1)
	}
	slices.SortFunc(order, func(u, v uint32) int {
		return cmp.Or(cmp.Compare(algo.Degree(s.g, v), algo.Degree(s.g, u)), cmp.Compare(u, v))
	})
	link := algo.NewTally(s.count)
	var choices []choice
	var chosen []uint32
	for sweep, changed := 0, true; changed && sweep < s.ReviewSweeps; sweep++ {
		changed = false
		for step, v := range order {
			if step%256 == 0 && ctx.Err() != nil {
				return ctx.Err()
			}
			account(v, -1)
			choices, chosen = s.choose(choices[:0], v, link, volume), chosen[:0]
			for _, c := range choices {
				chosen = append(chosen, c.community)
			}
			if slices.Sort(chosen); !slices.Equal(chosen, s.sets[v]) {
				s.sets[v], changed = append(s.sets[v][:0], chosen...), true
			}
			account(v, 1)
		}
		if err := s.env.Pass(ctx); err != nil {
			return err
		}
	}
	s.compact(2)
	return nil
}

func (s *state) choose(choices []choice, v uint32, link *algo.Tally, volume []float64) []choice {
	nodes, weights := s.g.Out(v)
	for i, u := range nodes {
		theirs := s.sets[u]
		share := graph.Weight(weights, i) / float64(len(theirs))
		for _, c := range theirs {
			link.Add(c, share)
		}
	}
	defer link.Clear()
	strongest := 0.0
	for _, c := range link.Met {
		if pull := link.Weight[c] - s.strength[v]*volume[c]/s.total; pull > algo.Tie*s.strength[v] && !algo.Above(s.Keep*strongest, pull) {
			choices, strongest = append(choices, choice{pull, c}), max(strongest, pull)
		}
	}
	choices = slices.DeleteFunc(choices, func(c choice) bool { return algo.Above(s.Keep*strongest, c.pull) })
	if len(choices) > s.MaxMemberships {
		slices.SortFunc(choices, func(a, b choice) int {
			return cmp.Or(cmp.Compare(b.pull, a.pull), cmp.Compare(a.community, b.community))
		})
	}
	return choices[:min(len(choices), s.MaxMemberships)]
}
