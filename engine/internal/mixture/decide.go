package mixture

import (
	"context"
	"math"
	"slices"

	"github.com/venngraph/venn/internal/parallel"
)

const (
	// sampled is about how many nodes show how common each size of set is.
	sampled = 4000
	// A sum over sets needs less discount on the cost of a membership than the best set does.
	summedCost = 1.08
	// evenness is what edges count for where they do not clump: such nodes share
	// theirs out more evenly than independent draws would.
	evenness = 1.1
	// strictest is the most that a membership must weigh against the strongest, where edges clump.
	strictest = 0.8
	// steadiness is how far past even odds a probability must go to change an earlier membership.
	steadiness = 0.3
)

// judge gives a node the communities that it is more likely in than not.
type judge struct {
	belief
	lnShares *bySize
	least    float64 // a membership's weight, against that of the node's strongest
	earlier  *model  // if not nil, the memberships to stay close to
	links    []float64
}

// decide replaces each node's best set by its likely communities. The best set leaves out
// those that only one or two edges speak for, even where most such nodes do overlap.
func (m *model) decide(ctx context.Context, earlier *model) error {
	clumping, err := m.clumping(ctx)
	if err != nil {
		return err
	}
	// Edges that come in clumps are not independent evidence, and a clump is no membership.
	least := min(1-math.Pow(clumping, -8), strictest)
	if m.strictness <= 1 {
		least *= m.strictness
	} else {
		least = 1 - (1-least)/m.strictness
	}
	m.evidence = max(m.evidence, m.evidence/m.tempering()*evenness/math.Pow(clumping, 4))
	m.cost *= summedCost
	var lnShares bySize
	judges := make([]judge, m.workers)
	for i := range judges {
		judges[i] = judge{belief: belief{chooser: chooser{m: m}}, lnShares: &lnShares, least: least, earlier: earlier}
	}
	if lnShares, err = m.sizeShares(ctx, judges); err != nil {
		return err
	}
	// Each piece lists its changes as the node, the size of its set, and the set.
	changes := make([][]uint32, (m.n+grain-1)/grain)
	err = parallel.For(ctx, m.workers, m.n, grain, func(worker, lo, hi int) {
		var list []uint32
		for u := uint32(lo); u < uint32(hi); u++ {
			if set := judges[worker].likely(u); set != nil && !slices.Equal(set, m.of(u)) {
				list = append(append(list, u, uint32(len(set))), set...)
			}
		}
		changes[lo/grain] = list
	})
	for _, list := range changes {
		for ; len(list) > 0; list = list[2+list[1]:] {
			m.store(list[0], list[2:2+list[1]])
		}
	}
	m.recount()
	return err
}

// weighable reports whether u's set is small enough for a belief. A node with more
// communities has so many edges that its best set can stand.
func (m *model) weighable(u uint32) bool { return m.sets[u].len <= maxWeighed-lookahead }

// likely returns the set for u, valid until the next call, or nil to leave it as it is.
func (j *judge) likely(u uint32) []uint32 {
	if j.settled(u) {
		return nil
	}
	var had []uint32
	if j.earlier != nil {
		had = j.earlier.of(u)
	}
	if j.prepare(u); j.own == 1 && len(had) <= 1 && j.unrivalled() {
		return nil
	}
	if j.m.weighable(u) {
		sizes := j.sizes(j.lnShares)
		if j.own == 1 && len(had) <= 1 && sizes[1] > 0.5 {
			return nil
		}
		j.weigh(&sizes)
	} else {
		j.inSet = append(j.inSet[:0], slices.Repeat([]float64{1}, j.own)...)
	}
	// lean is 1 for a community that u had, -1 for one that it had not, and 0 in a fresh search.
	lean := func(c *candidate) float64 {
		if slices.Contains(had, c.community) {
			return 1
		}
		return -min(float64(len(had)), 1)
	}
	j.links = j.links[:0]
	top := 0.0
	for i := range j.inSet {
		c := &j.candidates[i]
		j.links = append(j.links, j.link(c)*(1+steadiness*lean(c)))
		if j.inSet[i] += steadiness * lean(c); c.to == c.from {
			j.inSet[i] = -1
		}
		top = max(top, j.inSet[i])
	}
	strongest := 0.0
	for i, p := range j.inSet {
		if p > 0.5 || p == top {
			strongest = max(strongest, j.links[i])
		} else {
			j.links[i] = -1
		}
	}
	j.result = j.result[:0]
	for i, link := range j.links {
		if link >= j.least*strongest && len(j.result) < maxMemberships {
			j.result = append(j.result, j.candidates[i].community)
		}
	}
	if slices.Sort(j.result); len(j.result) == 0 {
		return nil
	}
	return j.result
}

// unrivalled reports whether every other candidate is too weak to stand beside the first.
func (j *judge) unrivalled() bool {
	enough := j.least * j.link(&j.candidates[0])
	return !slices.ContainsFunc(j.candidates[1:], func(c candidate) bool { return j.link(&c) >= enough })
}

// sizeShares returns the log of the share of nodes with each size of set, by
// expectation-maximisation over a sample of their beliefs.
func (m *model) sizeShares(ctx context.Context, judges []judge) (shares bySize, err error) {
	step := max(m.n/sampled, 1)
	rows := make([]bySize, m.n/step)
	err = parallel.For(ctx, m.workers, len(rows), 16, func(worker, lo, hi int) {
		for i := lo; i < hi; i++ {
			u, b := uint32(i*step), &judges[worker]
			if !m.weighable(u) {
				rows[i][maxWeighed] = 1
				continue
			}
			b.prepare(u)
			rows[i][0] = math.Inf(-1)
			for k := 1; k <= maxWeighed; k++ {
				rows[i][k] = b.likelihood(k)
			}
			rows[i] = normalised(rows[i])
		}
	})
	if err != nil {
		return shares, err
	}
	for k := 1; k <= maxWeighed; k++ {
		shares[k] = 1 / float64(k*k)
	}
	for range 30 {
		var next bySize
		for i := range rows {
			sum := 1e-300
			for k, l := range &rows[i] {
				sum += l * shares[k]
			}
			scale := 1 / (sum * float64(len(rows)))
			for k, l := range &rows[i] {
				next[k] += l * shares[k] * scale
			}
		}
		shares = next
	}
	for k := range shares {
		shares[k] = math.Log(shares[k])
	}
	return shares, nil
}
