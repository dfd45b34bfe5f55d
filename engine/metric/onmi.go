package metric

import (
	"math"
	"slices"

	"github.com/venngraph/venn/engine/cover"
)

// ONMI returns the overlapping normalised mutual information of two covers of
// the same nodes, from 0 (unrelated) to 1 (equal), on the nodes that truth labels:
//
//	(H(X) - H(X|Y) + H(Y) - H(Y|X)) / 2 / max(H(X), H(Y))
//
// Each community is a yes-or-no variable on the nodes. H(X) sums their entropies,
// and H(X|Y) what remains of each given its best match in the other cover. The
// cost is linear in the pairs of memberships that share a node, plus the
// communities times the distinct community sizes.
//
// See McDaid, Greene and Hurley, "Normalized Mutual Information to evaluate
// overlapping community finding algorithms".
func ONMI(found, truth *cover.Cover) float64 {
	labelled := func(u uint32) bool { return len(truth.Of(u)) > 0 }
	n := 0
	for u := range uint32(truth.NodeCount()) {
		if labelled(u) {
			n++
		}
	}
	x, y := restrict(found, labelled), restrict(truth, labelled)
	hx, hxGivenY := entropies(x, y, n)
	hy, hyGivenX := entropies(y, x, n)
	if hx == 0 && hy == 0 { // each community holds every node, or there is none
		if (x.CommunityCount() == 0) == (y.CommunityCount() == 0) {
			return 1
		}
		return 0
	}
	return (hx - hxGivenY + hy - hyGivenX) / 2 / max(hx, hy)
}

func restrict(c *cover.Cover, keep func(uint32) bool) *cover.Cover {
	var b cover.Builder
	for u := range uint32(c.NodeCount()) {
		if keep(u) {
			for _, m := range c.Of(u) {
				b.Add(u, int64(m.Community), 1)
			}
		}
	}
	return b.Build(c.NodeCount(), 1)
}

// entropies returns H(X) and H(X|Y) over n nodes.
func entropies(x, y *cover.Cover, n int) (alone, given float64) {
	h := func(count int) float64 {
		if count <= 0 {
			return 0
		}
		return -float64(count) * math.Log(float64(count)/float64(n))
	}
	// remaining is infinite for a match that is more like the complement.
	remaining := func(sizeX, sizeY, both int) float64 {
		agree, differ := h(both)+h(n-sizeX-sizeY+both), h(sizeX-both)+h(sizeY-both)
		if agree < differ {
			return math.Inf(1)
		}
		return agree + differ - h(sizeY) - h(n-sizeY)
	}
	ofSize := make([]int, n+1)
	var sizes []int
	for d := range uint32(y.CommunityCount()) {
		ofSize[len(y.Members(d))]++
		sizes = append(sizes, len(y.Members(d)))
	}
	sizes = slices.Compact(sizes)

	shared := make([]int, y.CommunityCount())
	var met []uint32
	for c := range uint32(x.CommunityCount()) {
		size := len(x.Members(c))
		for _, u := range x.Members(c) {
			for _, m := range y.Of(u) {
				if shared[m.Community]++; shared[m.Community] == 1 {
					met = append(met, m.Community)
				}
			}
		}
		own := h(size) + h(n-size)
		best := own
		for _, d := range met {
			best = min(best, remaining(size, len(y.Members(d)), shared[d]))
			ofSize[len(y.Members(d))]--
		}
		for _, s := range sizes { // matches that share no node differ only in size
			if ofSize[s] > 0 {
				best = min(best, remaining(size, s, 0))
			}
		}
		for _, d := range met {
			ofSize[len(y.Members(d))]++
			shared[d] = 0
		}
		met = met[:0]
		alone += own
		given += best
	}
	return alone, given
}
