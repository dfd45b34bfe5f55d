package mixture

import (
	"math"
	"slices"

	"github.com/venngraph/venn/engine/internal/algo"
)

// maxWeighed is the most communities in a set that a belief covers.
const maxWeighed = 12

// bySize holds a number for each size of set.
type bySize [maxWeighed + 1]float64

// belief sums exp(score) over all the sets that one node could have, where the search takes the best.
//
// Given the size k of the set, each candidate counts for a factor of its own, so the
// sum is the k-th elementary symmetric polynomial of the factors. An edge that several
// candidates could explain is credited to those of the present set first.
type belief struct {
	chooser
	own   int     // the size of the present set
	unmet float64 // the share of all memberships that is in no candidate

	factors []float64 // by candidate, for the last size
	rest    bySize    // the polynomials of the unmet communities, each taken as small
	after   []bySize  // those with the candidates from each one on
	inSet   []float64 // by candidate: the probability that the node is in it
}

func (b *belief) prepare(u uint32) {
	b.gather(u)
	b.own = len(b.m.of(u))
	met := 0
	for _, c := range b.candidates {
		met += b.m.communities[c.community].size
	}
	b.unmet = float64(b.m.memberships-met) / float64(b.m.memberships)
}

// factorise fills factors and rest for sets of size k, scaled so that their products
// stay finite, and returns the log of what that takes from each set.
func (b *belief) factorise(k int) (ln float64) {
	b.clearRatios()
	b.factors = b.factors[:0]
	var top bySize // the k largest, descending
	for i := range k {
		top[i] = math.Inf(-1)
	}
	for j := range b.candidates {
		c := &b.candidates[j]
		x := b.gain(c, k)
		if b.factors = append(b.factors, x); j < b.own {
			b.explain(c, k)
		}
		for i := k - 1; i >= 0 && x > top[i]; i-- {
			top[i+1], top[i] = top[i], x
		}
	}
	unit, unmet := top[k-1], 0.0
	if b.unmet > 0 {
		unit = max(unit, 0)
		unmet = b.unmet * math.Exp(-unit)
	}
	const certain = 25 // nats above the k-th factor
	for j, x := range b.factors {
		ln += max(x-unit-certain, 0)
		b.factors[j] = math.Exp(min(x-unit, certain))
	}
	b.rest[0] = 1
	for i := 1; i <= k; i++ {
		b.rest[i] = b.rest[i-1] * unmet / float64(i)
	}
	return ln + float64(k)*unit
}

// with adds a factor to polynomials of degree up to k.
func (p *bySize) with(factor float64, k int) {
	for i := k; i > 0; i-- {
		p[i] += factor * p[i-1]
	}
}

// likelihood returns the log of the sum over the sets of size k, less ln P(k).
func (b *belief) likelihood(k int) float64 {
	if b.unmet == 0 && k > len(b.candidates) {
		return math.Inf(-1)
	}
	ln := b.factorise(k)
	all := b.rest
	for _, x := range b.factors {
		all.with(x, k)
	}
	return ln + lnFactorial[k] + algo.Log(max(all[k], 1e-300))
}

// sizes returns the probability of each size of set, given the logs of their shares among all nodes.
func (b *belief) sizes(lnShares *bySize) (p bySize) {
	const (
		rare       = -7 // the log of a share that is not worth trying
		negligible = 4  // nats
	)
	top, last := math.Inf(-1), math.Inf(-1)
	for k := range p {
		p[k] = math.Inf(-1)
	}
	for k := 1; k <= maxWeighed; k++ {
		if lnShares[k] < rare && k != b.own {
			continue
		}
		ln := b.likelihood(k)
		p[k] = ln + max(lnShares[k], rare)
		if top = max(top, p[k]); k >= b.own && k < maxWeighed && ln < last && ln+slices.Max(lnShares[k+1:]) < top-negligible {
			break
		}
		last = ln
	}
	return normalised(p)
}

// normalised turns logs into shares.
func normalised(p bySize) bySize {
	top, total := slices.Max(p[:]), 0.0
	for k, ln := range p {
		if p[k] = 0; ln > top-40 {
			p[k] = math.Exp(ln - top)
		}
		total += p[k]
	}
	for k := range p {
		p[k] /= total
	}
	return p
}

// weigh fills inSet, given the probability of each size.
func (b *belief) weigh(sizes *bySize) {
	n := len(b.candidates)
	b.inSet, b.after = slices.Grow(b.inSet[:0], n)[:n], slices.Grow(b.after[:0], n+1)[:n+1]
	clear(b.inSet)
	for k, p := range sizes {
		if p < 1e-3 {
			continue
		}
		b.factorise(k)
		b.after[n] = b.rest
		for j := n - 1; j >= 0; j-- {
			b.after[j] = b.after[j+1]
			b.after[j].with(b.factors[j], k)
		}
		before, scale := bySize{1}, p/max(b.after[0][k], 1e-300)
		for j, x := range b.factors {
			others := 0.0
			for i := range k {
				others += before[i] * b.after[j+1][k-1-i]
			}
			b.inSet[j] += x * others * scale
			before.with(x, k)
		}
	}
}
