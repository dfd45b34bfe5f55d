package metric

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/venngraph/venn/engine/cover"
)

// Accuracy says how well a cover matches a truth, on the nodes that the truth
// labels. Each measure is 1 for a perfect match, and 0 if nothing was found there.
type Accuracy struct {
	// ONMI is as from the function of that name.
	ONMI float64
	// ONMILFK is 1 less the mean, over the communities of each cover and then over the
	// two, of H(X|Y)/H(X). See Lancichinetti, Fortunato and Kertész, "Detecting the
	// overlapping and hierarchical community structure in complex networks".
	ONMILFK float64
	// Omega is the share of pairs of nodes that have as many communities in common in
	// one cover as in the other, corrected for chance. It can be a little below 0.
	Omega float64
	// F1 is the mean, over the communities of each cover and then over the two, of
	// the F1 score with the best match in the other.
	F1 float64
	// OverlapF1 is the F1 score of telling which nodes are in several communities.
	// It is 1 if neither cover has one.
	OverlapF1 float64

	// Partitions says that neither cover overlaps, and only then is NMI set. It is
	// I(X;Y) / sqrt(H(X)*H(Y)), with a node that has no community in one of its own.
	Partitions bool
	NMI        float64
}

// Compare takes about the time of ONMI, unless many nodes are each in a dozen or more large communities.
func Compare(ctx context.Context, found, truth *cover.Cover) (a Accuracy, err error) {
	x, y, n := sides(found, truth, func(u uint32) bool { return len(truth.Of(u)) > 0 })
	var overlapX, overlapY, overlapBoth float64
	for u := range uint32(truth.NodeCount()) {
		inX, inY := x.counts(u) && len(found.Of(u)) > 1, len(truth.Of(u)) > 1
		overlapX, overlapY, overlapBoth = overlapX+one(inX), overlapY+one(inY), overlapBoth+one(inX && inY)
	}
	if a.Partitions = overlapX+overlapY == 0; x.count == 0 {
		return a, nil
	}
	xy, yx := match(x, y, n), match(y, x, n)
	a.ONMI = onmi(xy, yx)
	a.ONMILFK = 1 - (xy.lost/float64(x.count)+yx.lost/float64(y.count))/2
	a.F1 = (xy.f1/float64(x.count) + yx.f1/float64(y.count)) / 2
	if a.Partitions {
		a.OverlapF1, a.NMI = 1, nmi(x, y, xy, n)
	} else {
		a.OverlapF1 = 2 * overlapBoth / (overlapX + overlapY)
	}
	a.Omega, err = omega(ctx, x, y, n)
	return a, err
}

// ONMI returns the overlapping normalised mutual information of two covers of
// the same nodes, from 0 (unrelated) to 1 (equal), on the nodes that truth labels:
//
//	(H(X) - H(X|Y) + H(Y) - H(Y|X)) / 2 / max(H(X), H(Y))
//
// Each community is a yes-or-no variable on the nodes. H(X) sums their entropies,
// and H(X|Y) what remains of each given its best match in the other cover. The
// cost is linear in the pairs of memberships that share a node.
//
// See McDaid, Greene and Hurley, "Normalized Mutual Information to evaluate
// overlapping community finding algorithms".
func ONMI(found, truth *cover.Cover) float64 {
	return onmiOn(found, truth, func(u uint32) bool { return len(truth.Of(u)) > 0 })
}

// Agreement is ONMI on the nodes that either cover labels, so it is the same both ways round.
func Agreement(a, b *cover.Cover) float64 {
	return onmiOn(a, b, func(u uint32) bool { return len(a.Of(u))+len(b.Of(u)) > 0 })
}

func onmiOn(a, b *cover.Cover, counts func(uint32) bool) float64 {
	x, y, n := sides(a, b, counts)
	if x.count == 0 || y.count == 0 {
		return 0
	}
	return onmi(match(x, y, n), match(y, x, n))
}

func onmi(xy, yx matches) float64 {
	if xy.entropy+yx.entropy == 0 { // each community holds every node
		return 1
	}
	return min((xy.entropy-xy.remaining+yx.entropy-yx.remaining)/2/max(xy.entropy, yx.entropy), 1)
}

func one(holds bool) float64 {
	if holds {
		return 1
	}
	return 0
}

// side is a cover as seen on the nodes that count.
type side struct {
	*cover.Cover
	counts func(u uint32) bool
	sizes  []int
	count  int // of communities that are not empty
}

func sides(a, b *cover.Cover, counts func(uint32) bool) (x, y side, n int) {
	x, y = side{a, counts, make([]int, a.CommunityCount()), 0}, side{b, counts, make([]int, b.CommunityCount()), 0}
	for u := range uint32(a.NodeCount()) {
		if !counts(u) {
			continue
		}
		n++
		for _, s := range [2]*side{&x, &y} {
			for _, m := range s.Of(u) {
				if s.sizes[m.Community]++; s.sizes[m.Community] == 1 {
					s.count++
				}
			}
		}
	}
	return x, y, n
}

// matches sums, over the communities of one cover, how each fares against those of another.
type matches struct {
	entropy, remaining float64 // n times H(X) and H(X|Y)
	lost               float64 // their ratio
	f1                 float64
	joint              float64 // the sum of h over the intersections
}

// h is n times the entropy term of count nodes out of n.
func h(count, n int) float64 {
	if count <= 0 {
		return 0
	}
	return -float64(count) * math.Log(float64(count)/float64(n))
}

func match(x, y side, n int) (sum matches) {
	// remaining is infinite for a match that is more like the complement.
	remaining := func(sizeX, sizeY, both int) float64 {
		agree, differ := h(both, n)+h(n-sizeX-sizeY+both, n), h(sizeX-both, n)+h(sizeY-both, n)
		if agree < differ {
			return math.Inf(1)
		}
		return max(agree+differ-h(sizeY, n)-h(n-sizeY, n), 0)
	}
	largestFirst := make([]uint32, len(y.sizes))
	for d := range largestFirst {
		largestFirst[d] = uint32(d)
	}
	slices.SortFunc(largestFirst, func(c, d uint32) int { return cmp.Compare(y.sizes[d], y.sizes[c]) })
	shared := make([]int, len(y.sizes))
	var met []uint32
	for c, size := range x.sizes {
		if size == 0 {
			continue
		}
		for _, u := range x.Members(uint32(c)) {
			for _, m := range y.Of(u) { // a node that has one here counts
				if shared[m.Community]++; shared[m.Community] == 1 {
					met = append(met, m.Community)
				}
			}
		}
		own := h(size, n) + h(n-size, n)
		best, f1 := own, 0.0
		for _, d := range largestFirst { // a match that shares no node can pass only if the two hold half the nodes
			if 2*(size+y.sizes[d]) < n {
				break
			}
			best = min(best, remaining(size, y.sizes[d], shared[d]))
		}
		for _, d := range met {
			best = min(best, remaining(size, y.sizes[d], shared[d]))
			f1 = max(f1, 2*float64(shared[d])/float64(size+y.sizes[d]))
			sum.joint += h(shared[d], n)
			shared[d] = 0
		}
		met = met[:0]
		sum.entropy, sum.remaining, sum.f1 = sum.entropy+own, sum.remaining+best, sum.f1+f1
		if own > 0 {
			sum.lost += best / own
		} else if f1 < 1 { // it holds every node, and nothing in the other cover does
			sum.lost++
		}
	}
	return sum
}

func nmi(x, y side, xy matches, n int) float64 {
	var hx, hy float64
	alone := n
	for _, size := range x.sizes {
		hx, alone = hx+h(size, n), alone-size
	}
	for _, size := range y.sizes {
		hy += h(size, n)
	}
	singles := float64(alone) * h(1, n)
	if hx += singles; hx == 0 || hy == 0 {
		return one(hx == hy)
	}
	return min(max(hx+hy-xy.joint-singles, 0)/math.Sqrt(hx*hy), 1)
}
