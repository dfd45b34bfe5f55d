package mixture

import (
	"cmp"
	"math"
	"slices"

	"github.com/venngraph/venn/engine/internal/algo"
)

// tie is the margin, in nats, under which two scores count as equal.
const tie = 1e-6

// chooser finds good communities for the edges of one node at a time. It only reads the model,
// and each worker has its own.
//
// There are too many ways to assign a node's edges to try them all. So the chooser builds one greedily,
// which it calls the trial. It adds one candidate after another, and each takes the edges that suit it.
type chooser struct {
	optionTable

	ranked   []rankedCandidate
	chosen   []int32    // by edge of the node: its option in the trial, or none
	trial    choiceSums // of chosen
	undoLog  []undoStep // how chosen came about
	donors   []int32    // the candidates that lost edges in the last takeOptions
	result   []move
	prefetch prefetcher
	steps    int      // the work so far; see search.steps
	_        [64]byte // keeps the choosers of two workers out of one cache line
}

// choiceSums are the sums that score the node under some choice of options.
type choiceSums struct {
	inside      mass
	memberships int
	gains       float64 // the sum of candidateGain over the candidates
}

// undoStep records the option that an edge had before it changed.
type undoStep struct{ edge, previous int32 }

// rankedCandidate is a candidate, with what it would gain as the node's only community.
type rankedCandidate struct {
	soloGain  float64
	candidate int32
}

// choose returns moves of the edges of u that raise the score by more than margin, and
// by how much, or no moves. They are valid until the next call.
func (ch *chooser) choose(u uint32, margin float64) (moves []move, gain float64) {
	if ch.isInterior(u) {
		return nil, 0
	}
	ch.fill(u)
	ch.steps += len(ch.options) + len(ch.candidates)
	best := ch.greedy()
	if slices.Equal(ch.chosen, ch.current) {
		return nil, 0
	}
	gain = best - ch.currentScore()
	if gain <= margin {
		return nil, 0
	}

	ch.result = ch.result[:0]
	for i, o := range ch.chosen {
		if o == ch.current[i] {
			continue
		}
		mv := move{edge: edge{node: u, index: uint32(i)}, to: background}
		if o != none {
			mv.to = ch.candidates[ch.options[o].candidate].id
		}
		ch.result = append(ch.result, mv)
	}
	return ch.result, gain
}

// isInterior reports whether all the edges of u are in one community, and its
// neighbours in no other. Such a node has no other community to choose.
func (ch *chooser) isInterior(u uint32) bool {
	if len(ch.nodes[u].memberships) != 1 || ch.unexplained(u) > 0 {
		return false
	}
	for _, v := range ch.neighbours(u) {
		if ch.settledIn[v] == background && len(ch.nodes[v].memberships) > 1 {
			return false
		}
	}
	return true
}

// candidateGain returns what a candidate adds to the score by taking some options, apart from the node's nodeTerm.
func (ch *chooser) candidateGain(c *candidate, taken optionSum) float64 {
	if taken.edges == 0 {
		return 0
	}
	with := c.rest.plus(taken.community)
	with.size++ // the node itself
	return taken.value + ch.membershipTerm(taken.weight) + ch.communityTerm(with) - c.restTerm
}

// scoreOf returns the score of a choice, up to a constant that is the same for all choices of the node.
func (ch *chooser) scoreOf(s choiceSums) float64 {
	return s.gains + ch.nodeTerm(s.inside, s.memberships)
}

// optimisticScore is scoreOf without ln P(k), the penalty for a rare number of memberships.
// A rare number can lie on the way to a common one, so it must not end the trial.
func (ch *chooser) optimisticScore(s choiceSums) float64 {
	k := s.memberships
	return ch.scoreOf(s) - ch.countTerm(k) + lnFactorial(k) + float64(k)*ch.perMembership
}

// currentScore is scoreOf for the options that the edges have in the model. It must follow rankCandidates.
func (ch *chooser) currentScore() float64 {
	sums := choiceSums{memberships: ch.ownCount}
	for j := range ch.ownCount {
		c := &ch.candidates[j]
		var held optionSum
		for o := c.first; o != none; o = ch.options[o].next {
			if ch.current[ch.options[o].edge] == o {
				held.add(&ch.options[o])
			}
		}
		sums.inside += held.weight
		sums.gains += ch.candidateGain(c, held)
	}
	return ch.scoreOf(sums)
}

// greedy starts with every edge in the background, and tries one candidate after another, the best
// ranked first. It leaves in chosen the best choice that it passed on the way, and returns the score of that.
func (ch *chooser) greedy() float64 {
	ch.trial = choiceSums{}
	ch.undoLog = ch.undoLog[:0]
	ch.chosen = ch.chosen[:0]
	for range ch.current {
		ch.chosen = append(ch.chosen, none)
	}
	ch.rankCandidates()
	if len(ch.ranked) == 0 {
		return ch.scoreOf(ch.trial)
	}

	// Both begin below any score, so a node that has an option always gets a community.
	best, optimistic := math.Inf(-1), math.Inf(-1)
	stepsToBest := 0
	for _, r := range ch.ranked {
		if !ch.tryCandidate(r.candidate, optimistic) {
			continue
		}
		optimistic = ch.optimisticScore(ch.trial)
		if score := ch.scoreOf(ch.trial); score > best+tie {
			best = score
			stepsToBest = len(ch.undoLog)
		}
	}
	for _, step := range slices.Backward(ch.undoLog[stepsToBest:]) {
		ch.chosen[step.edge] = step.previous
	}
	return best
}

// rankCandidates sets restTerm and allGain of each candidate, and orders the candidates by soloGain.
// It leaves out those that would not even pay for a label, unless they are the best or the node is in them.
func (ch *chooser) rankCandidates() {
	ch.ranked = ch.ranked[:0]
	best := math.Inf(-1)
	for j := range ch.candidates {
		c := &ch.candidates[j]
		c.restTerm = ch.communityTerm(c.rest)
		c.allGain = ch.candidateGain(c, c.all)
		// With only one membership, the change in nodeTerm cancels the membershipTerm.
		soloGain := c.allGain - ch.membershipTerm(c.all.weight)
		best = max(best, soloGain)
		ch.ranked = append(ch.ranked, rankedCandidate{soloGain: soloGain, candidate: int32(j)})
	}
	if len(ch.ranked) < 2 {
		return
	}

	// The k-th label costs -perMembership - ln k, and k is at most the number of candidates.
	cheapestLabel := -ch.perMembership - algo.Log(float64(len(ch.ranked)))
	ch.ranked = slices.DeleteFunc(ch.ranked, func(r rankedCandidate) bool {
		return r.soloGain < min(cheapestLabel, best) && int(r.candidate) >= ch.ownCount
	})
	slices.SortFunc(ch.ranked, func(a, b rankedCandidate) int {
		if a.soloGain != b.soloGain {
			return cmp.Compare(b.soloGain, a.soloGain)
		}
		return int(a.candidate - b.candidate)
	})
}

// tryCandidate adds candidate j to the trial, with the edges that takeOptions gives it, if that
// raises the optimistic score above toBeat. It reports whether it did.
func (ch *chooser) tryCandidate(j int32, toBeat float64) bool {
	c := &ch.candidates[j]
	stepsBefore := len(ch.undoLog)
	taken, fromDonors := ch.takeOptions(c)
	if taken.edges == 0 {
		return false
	}
	gain := c.allGain
	if taken.edges < c.all.edges {
		gain = ch.candidateGain(c, taken)
	}

	next := choiceSums{
		inside:      ch.trial.inside + taken.weight - fromDonors,
		memberships: ch.trial.memberships + 1,
		gains:       ch.trial.gains + gain,
	}
	for _, index := range ch.donors {
		donor := &ch.candidates[index]
		next.gains += ch.candidateGain(donor, donor.held) - donor.heldGain
		if donor.held.edges == 0 {
			next.memberships--
		}
	}
	if ch.optimisticScore(next) <= toBeat {
		ch.undoTake(stepsBefore)
		return false
	}

	for _, index := range ch.donors {
		donor := &ch.candidates[index]
		donor.heldGain = ch.candidateGain(donor, donor.held)
	}
	c.held = taken
	c.heldGain = gain
	ch.trial = next
	return true
}

// takeOptions gives c each of its options whose edge is in the background, or suits c better than the
// candidate that holds it. It returns the sum of those, and how much of their mass came from other candidates.
func (ch *chooser) takeOptions(c *candidate) (taken optionSum, fromDonors mass) {
	ch.donors = ch.donors[:0]
	for at := c.first; at != none; at = ch.options[at].next {
		o := &ch.options[at]
		previous := ch.chosen[o.edge]
		if previous != none {
			old := &ch.options[previous]
			holder := &ch.candidates[old.candidate]
			advantage := algo.Log(c.edgeOdds(c.all.weight) / holder.edgeOdds(holder.held.weight))
			if o.value+ch.evidenceScale*inEdges(o.weight)*advantage <= old.value+tie {
				continue
			}
			holder.held.remove(old)
			fromDonors += old.weight
			if !slices.Contains(ch.donors, old.candidate) {
				ch.donors = append(ch.donors, old.candidate)
			}
		}
		ch.undoLog = append(ch.undoLog, undoStep{edge: o.edge, previous: previous})
		ch.chosen[o.edge] = at
		taken.add(o)
	}
	return taken, fromDonors
}

// edgeOdds is about in proportion to the likelihood of one more edge of the node in the candidate, when it
// holds that much of the node's mass. Its logarithm is the slope of the Γ terms of the membership and the community.
func (c *candidate) edgeOdds(held mass) float64 {
	return float64(held+dirichletAlpha) / float64(c.rest.weight+held+oneEdge/2)
}

// undoTake reverts the last takeOptions, before which the undo log had that many steps.
func (ch *chooser) undoTake(steps int) {
	for _, step := range ch.undoLog[steps:] {
		ch.chosen[step.edge] = step.previous
		if step.previous != none {
			old := &ch.options[step.previous]
			ch.candidates[old.candidate].held.add(old)
		}
	}
	ch.undoLog = ch.undoLog[:steps]
}
