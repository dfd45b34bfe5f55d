package mixture

import (
	"context"
	"slices"

	"github.com/venngraph/venn/engine/cover"
	"github.com/venngraph/venn/internal/parallel"
)

const (
	// priorSampleSize is about how many nodes are used to fit how common each number of memberships is.
	priorSampleSize = 4000
	// maxAdjacent bounds the work at a hub. Among more adjacent communities, no weak one is likelier than not.
	maxAdjacent = 4 * maxPosteriorCount
	// resumeHysteresis is how far past one half a probability must go to differ from the earlier cover.
	resumeHysteresis = 0.3
)

// newMembership is a node and a community for it to join.
type newMembership struct{ node, community uint32 }

// addLikely adds the memberships that are more likely than not. The search leaves out those that rest
// on only one or two edges, even in a graph where most nodes with such edges do overlap.
// The second pass knows the first one's memberships, and so has a truer share of background edges.
func (d *detection) addLikely(ctx context.Context, result searchResult) error {
	const passes = 2
	for range passes {
		result.refit()
		likely, err := d.findLikely(ctx, result)
		if err != nil {
			return err
		}
		for _, added := range likely {
			result.join(added)
		}
	}
	return nil
}

// findLikely returns the likely memberships of all nodes, in order of node.
func (d *detection) findLikely(ctx context.Context, result searchResult) ([]newMembership, error) {
	const grain = 256
	posteriors := slices.Repeat([]posterior{{model: result.model}}, d.Workers)
	prior := posteriors[0].fitCountPrior()
	chunks := make([][]newMembership, (result.n+grain-1)/grain)
	err := parallel.For(ctx, d.Workers, result.n, grain, func(worker, lo, hi int) {
		p := &posteriors[worker]
		var probabilities []float64
		for u := uint32(lo); u < uint32(hi); u++ {
			if p.reach.isFixed(u) {
				continue
			}
			// Cheap tests rule out most nodes before their probabilities are needed.
			n := &p.nodes[u]
			minWeight := minWeakShare * p.overlapScale * float64(n.strongest().weight)
			if !n.fitsPosterior() || float64(p.unexplained(u)) < minWeight {
				continue
			}
			if !p.mayBeTied(u, minWeight) {
				continue
			}
			p.load(u)
			heavyEnough := func(c adjacentCommunity) bool { return float64(c.weight) >= minWeight }
			if len(p.adjacent) > maxAdjacent || !slices.ContainsFunc(p.adjacent, heavyEnough) {
				continue
			}

			probabilities = p.membershipProbabilities(probabilities, &prior)
			for i, c := range p.adjacent {
				added := newMembership{node: u, community: c.id}
				if heavyEnough(c) && probabilities[i] > d.minProbability(added, result) {
					chunks[lo/grain] = append(chunks[lo/grain], added)
				}
			}
		}
	})
	return slices.Concat(chunks...), err
}

// minProbability returns the probability that a new membership must exceed. That is one half, except for a node that
// may not have changed much, if the earlier cover had both it and the community. There it favours the earlier answer.
func (d *detection) minProbability(added newMembership, result searchResult) float64 {
	const half = 0.5
	if !result.resumed || (d.Changes != nil && result.reach.isFree(added.node)) {
		return half
	}
	earlier := d.earlierOf(added.node)
	if int(added.community) > d.Earlier.CommunityCount() || len(earlier) == 0 {
		return half
	}
	// byEarlier gave earlier community i the number i+1.
	if slices.ContainsFunc(earlier, func(mem cover.Membership) bool { return 1+mem.Community == added.community }) {
		return half - resumeHysteresis
	}
	return half + resumeHysteresis
}

// fitsPosterior reports whether the node has few enough memberships for a posterior to consider another.
func (n *node) fitsPosterior() bool { return len(n.memberships) < maxPosteriorCount }

// join gives the community the node's background edges to its members.
func (m *model) join(added newMembership) {
	for i, v := range m.neighbours(added.node) {
		e := edge{node: added.node, index: uint32(i)}
		if m.inBackground(m.arc(e)) && m.isMember(v, added.community) {
			m.reassign(e, added.community)
		}
	}
}

// fitCountPrior returns the share of nodes that truly have each number of memberships.
// It fits that by expectation-maximisation over an evenly spaced sample, from shares that fall as 1/k^2.
func (p *posterior) fitCountPrior() (prior countVector) {
	const iterations = 30
	var sample []countVector
	stride := max(p.n/priorSampleSize, 1)
	for u := 0; u < p.n; u += stride {
		if p.nodes[u].fitsPosterior() {
			p.load(uint32(u))
			sample = append(sample, p.countLikelihoods())
		}
	}

	for k := 1; k <= maxPosteriorCount; k++ {
		prior[k] = 1 / float64(k*k)
	}
	for range iterations {
		var next countVector
		for i := range sample {
			for k, probability := range countProbabilities(&sample[i], &prior) {
				next[k] += probability / float64(len(sample))
			}
		}
		prior = next
	}
	return prior
}
