package mixture

import (
	"context"

	"github.com/venngraph/venn/internal/parallel"
)

// clumping returns how many of a node's background edges go to one community, as seen
// from one of them and beyond chance. It is 1 if the model is right, and 2 to 5 among friends.
func (m *model) clumping(ctx context.Context) (float64, error) {
	type sums struct{ pairs, background float64 }
	parts, tallies := make([]sums, (m.n+grain-1)/grain), m.tallies()
	err := parallel.For(ctx, m.workers, m.n, grain, func(worker, lo, hi int) {
		link, part := tallies(worker), sums{}
		for u := uint32(lo); u < uint32(hi); u++ {
			mine := m.of(u)
			nodes, weights := m.row(u)
			sum, squares, outside := 0.0, 0.0, m.twoM
			for _, c := range mine {
				outside -= m.communities[c].volume
			}
			for i, v := range nodes {
				theirs := m.of(v)
				if m.shared(mine, theirs) > 0 {
					continue
				}
				w := weight(weights, i)
				sum, squares = sum+w, squares+w*w
				for _, c := range theirs {
					share := w / float64(len(theirs))
					part.pairs += 2 * link.Weight[c] * share
					link.Add(c, share)
				}
			}
			for _, c := range link.Met {
				part.pairs -= link.Weight[c] * (sum - squares/sum) * m.communities[c].volume / max(outside, m.communities[c].volume)
			}
			link.Clear()
			part.background += sum
		}
		parts[lo/grain] = part
	})
	var all sums
	for _, p := range parts {
		all = sums{all.pairs + p.pairs, all.background + p.background}
	}
	return 1 + max(all.pairs, 0)/max(all.background, 1), err
}
