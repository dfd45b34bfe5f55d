package mixture

import (
	"context"
	"math"
	"slices"
)

const (
	// A community with this share of all volume is the graph itself, not a group in it.
	giantShare = 0.9
	// cliqueDensity is the share of its pairs that must be linked for it to count all the same.
	cliqueDensity = 0.5
)

// beyondChance returns nil if the cover says more than one community would. Otherwise the
// graph is mostly random, and it returns which communities are too dense to be chance.
func (o outcome) beyondChance(ctx context.Context) (stands []bool, err error) {
	if o.edgeCount() < fewEdges {
		return nil, nil
	}
	giant := slices.IndexFunc(o.communities, func(c community) bool { return c.volume > giantShare*o.twoM })
	if giant < 0 && o.length < o.lengthOfOne()-tie {
		return nil, nil
	}
	stands = make([]bool, len(o.communities))
	member := make([]bool, o.n)
	for c, nodes := range o.members() {
		if ctx.Err() != nil {
			return nil, ctx.Err()
		}
		edges, inside, volume := o.within(nodes, member)
		size := float64(len(nodes))
		if c == giant && edges > cliqueDensity*size*(size-1)/2 {
			return nil, nil
		}
		// Chernoff's bound on so much weight inside, against the number of such sets of nodes.
		expected := volume * volume / (2 * o.twoM)
		stands[c] = c != giant && inside > expected &&
			inside*math.Log(inside/expected)-inside+expected > lnChoose(o.n, len(nodes))+math.Log(float64(o.n))
	}
	return stands, nil
}

// lengthOfOne returns the description of the cover that has all nodes in one community.
func (m *model) lengthOfOne() float64 {
	var counts [maxMemberships + 1]float64
	counts[1] = float64(m.n)
	return -float64(m.n) * m.priorOf(counts)[1]
}

// within returns the number and weight of the edges among nodes, and their strength.
// member is scratch space, all false, and is left so.
func (t *network) within(nodes []uint32, member []bool) (edges, inside, volume float64) {
	for _, u := range nodes {
		neighbours, weights := t.row(u)
		for i, v := range neighbours {
			if member[v] {
				edges, inside = edges+1, inside+weight(weights, i)
			}
		}
		member[u], volume = true, volume+t.strength[u]
	}
	for _, u := range nodes {
		member[u] = false
	}
	return edges, inside, volume
}

func lnChoose(n, k int) float64 {
	ln := func(x int) float64 { y, _ := math.Lgamma(float64(x + 1)); return y }
	return ln(n) - ln(k) - ln(n-k)
}
