package mixture

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/venngraph/venn/internal/parallel"
)

// In a large graph, a community is tried again after one change for every edgesPerRetry of its edges.
const edgesPerRetry = 10

// change is a list of moves that merges, splits, dissolves or creates communities.
type change struct {
	moves    []move
	gain     float64
	replaces replaced
}

// replaced lists the communities, at most two, that a change does away with. An unused
// entry is the background. Only one change in a round may replace each community.
type replaced [2]uint32

// proposer looks for changes that would raise the score. It only reads the model, and each worker has its own.
type proposer struct {
	evaluator
	communityLists
	seed uint64

	edges          []edge // of the community or the clique that is being tried
	partnerEdges   []edge
	moves          []move // of the change that is being built
	found          []change
	partners       []mergePartner
	backgroundEnds []backgroundEnd
	subgraph       subgraph
	division       division
	cutsOf         [][]cutEdge // by part of the division
	_              [64]byte    // keeps the proposers of two workers out of one cache line
}

// consider adds p.moves to the changes found, if they gain.
func (p *proposer) consider(replaces replaced) {
	gain := p.gain(p.moves)
	if gain <= tie {
		return
	}
	// Only one way to replace the same communities can be taken, so only the best is kept.
	if len(p.found) > 0 && replaces[0] != background {
		if last := &p.found[len(p.found)-1]; last.replaces == replaces {
			if gain > last.gain {
				last.moves = append(last.moves[:0], p.moves...)
				last.gain = gain
			}
			return
		}
	}
	p.found = append(p.found, change{moves: slices.Clone(p.moves), gain: gain, replaces: replaces})
}

// regroup makes the changes that raise the score, the best first, and returns how many it made.
// Each of the cliques may become a community.
func (s *search) regroup(ctx context.Context, cliques *cliqueList) (made int, err error) {
	changes, err := s.propose(ctx, s.takeDueCommunities(), cliques)
	if err != nil {
		return 0, err
	}
	slices.SortStableFunc(changes, func(a, b change) int { return cmp.Compare(b.gain, a.gain) })

	isReplaced := make([]bool, len(s.communities))
	for _, c := range changes {
		// The noise in a sum grows with the square root of the number of its terms.
		margin := tie + s.minGain*math.Sqrt(float64(len(c.moves)))
		if c.gain <= margin {
			continue
		}
		if isReplaced[c.replaces[0]] || isReplaced[c.replaces[1]] {
			s.changedEdges[c.replaces[0]] = alwaysDue // it gets another try in the next round
			continue
		}
		if s.proposers[0].gain(c.moves) <= margin { // earlier changes have taken its gain
			continue
		}
		s.commit(c.moves)
		for _, old := range c.replaces {
			if old != background {
				isReplaced[old] = true
			}
		}
		made++
	}
	return made, ctx.Err()
}

// takeDueCommunities returns the communities that have changed enough to be tried again, and resets their counts.
func (s *search) takeDueCommunities() (due []uint32) {
	for c, sums := range s.communities {
		changed := s.changedEdges[c]
		if sums.edges == 0 || changed == 0 {
			continue
		}
		if s.isSmall() || changed >= int(sums.edges)/edgesPerRetry {
			due = append(due, uint32(c))
			s.changedEdges[c] = 0
		}
	}
	return due
}

// propose returns the changes to the due communities, and the new communities from
// cliques, that would gain. Their order does not depend on the workers.
func (s *search) propose(ctx context.Context, due []uint32, cliques *cliqueList) ([]change, error) {
	const grain = 8
	lists := s.listCommunities()
	tasks := len(due) + cliques.count()
	chunks := make([][]change, (tasks+grain-1)/grain)
	err := parallel.For(ctx, s.workers, tasks, grain, func(worker, lo, hi int) {
		p := &s.proposers[worker]
		p.communityLists = lists
		if p.nodeIndex == nil { // Growing it by degrees would leave more garbage than its final size.
			p.nodeIndex = make(sparseIndex, s.n)
		}
		for i := lo; i < hi; i++ {
			if i < len(due) {
				p.edges = p.appendEdges(p.edges[:0], lists, due[i])
				p.proposeMerges(due[i])
				p.proposeDissolving(due[i])
				p.proposeSplits(ctx, due[i])
			} else {
				p.proposeClique(cliques.at(i - len(due)))
			}
		}
		chunks[lo/grain] = p.found
		p.found = nil
		p.communityLists = communityLists{} // the proposer outlives the round, and must not keep them in memory
	})
	return slices.Concat(chunks...), err
}

// proposeClique makes a new community of a clique, whichever communities its edges are in.
func (p *proposer) proposeClique(clique []uint32) {
	p.edges = p.appendCliqueEdges(p.edges[:0], clique)
	first := p.communityOf(p.edges[0])
	elsewhere := func(e edge) bool { return p.communityOf(e) != first }
	if int(p.communities[first].edges) == len(p.edges) && !slices.ContainsFunc(p.edges, elsewhere) {
		return // it is a community already
	}
	p.moves = p.moves[:0]
	for _, e := range p.edges {
		p.moves = append(p.moves, move{edge: e, to: newCommunity})
	}
	p.consider(replaced{})
}

// proposeDissolving gives each edge of c to another community of both its ends, or to the background.
func (p *proposer) proposeDissolving(c uint32) {
	// Where most members have no other community, a merge or their own moves do better.
	shared := 0
	for _, u := range p.members[c] {
		if len(p.nodes[u].memberships) > 1 {
			shared++
		}
	}
	if 2*shared <= len(p.members[c]) {
		return
	}
	p.moves = p.moves[:0]
	for _, e := range p.edges {
		p.moves = append(p.moves, move{edge: e, to: p.bestAlternative(e)})
	}
	p.consider(replaced{c})
}

// bestAlternative returns the community, other than its own, in which random pairing would
// most likely make edge e. It is the background if the two ends share no other.
func (m *model) bestAlternative(e edge) uint32 {
	a, b := &m.nodes[e.node], &m.nodes[m.head(e)]
	best, bestRate := uint32(background), 0.0
	eachShared(a, b, func(i, j int) {
		c := a.memberships[i].community
		rate := float64(a.memberships[i].weight) * float64(b.memberships[j].weight) / float64(m.communities[c].weight)
		if c != m.communityOf(e) && rate > bestRate {
			best, bestRate = c, rate
		}
	})
	return best
}
