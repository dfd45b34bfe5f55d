package mixture

import (
	"cmp"
	"math"
	"slices"

	"github.com/venngraph/venn/engine/internal/algo"
)

const (
	// lookahead is how many communities are tried past the best set so far.
	lookahead = 2
	// maxCandidates bounds the work at a hub, which meets thousands of communities.
	maxCandidates = 2 * maxMemberships
	// tie is the margin under which two scores count as equal.
	tie = 1e-7
)

// chooser finds the best set of communities for one node at a time. It only
// reads the model, so each worker has its own.
type chooser struct {
	m *model

	strength   float64   // of the node
	weights    []float32 // of its edges; nil when all are 1
	ratio      []float64 // r/mu of each edge, given the set under trial
	candidates []candidate
	arrivals   []arrival // grouped by candidate
	slot       []uint32  // by community: its place in candidates, plus one
	open       []int     // candidates not yet chosen
	chosen     []int
	result     []uint32
	_          [64]byte // keeps the choosers of two workers out of one cache line
}

// candidate is a community that the node or a neighbour is in, less the node.
type candidate struct {
	community uint32
	from, to  int // in arrivals
	volume    float64
	cost      float64 // the cost term of score(u)
	gain      float64
}

// arrival is an edge whose far end v is in the candidate.
type arrival struct {
	edge  int32
	share float32 // 1/|S(v)|
}

// choose returns a set for u that beats its present one by more than margin, or
// nil. The result is valid until the next call.
func (ch *chooser) choose(u uint32, margin float64) []uint32 {
	if ch.settled(u) {
		return nil
	}
	ch.gather(u)
	mine := ch.m.of(u)
	best, length := ch.greedy()
	ch.result = ch.result[:0]
	for _, j := range ch.chosen[:length] {
		ch.result = append(ch.result, ch.candidates[j].community)
	}
	slices.Sort(ch.result)
	if slices.Equal(ch.result, mine) || best <= ch.present(len(mine))+margin {
		return nil
	}
	return ch.result
}

// settled reports whether u and its neighbours are all in one community only.
func (ch *chooser) settled(u uint32) bool {
	mine := ch.m.sets[u]
	if mine.len != 1 {
		return false
	}
	nodes, _ := ch.m.row(u)
	for _, v := range nodes {
		if ch.m.sets[v] != mine {
			return false
		}
	}
	return true
}

// gather lists the candidates of u, its own communities first, and their arrivals.
func (ch *chooser) gather(u uint32) {
	m := ch.m
	if len(ch.slot) < len(m.communities) {
		ch.slot = make([]uint32, len(m.communities))
	}
	ch.candidates = ch.candidates[:0]
	meet := func(c uint32) *candidate {
		if ch.slot[c] == 0 {
			ch.candidates = append(ch.candidates, candidate{community: c})
			ch.slot[c] = uint32(len(ch.candidates))
		}
		return &ch.candidates[ch.slot[c]-1]
	}
	mine := m.of(u)
	for _, c := range mine {
		meet(c)
	}
	nodes, weights := m.row(u)
	for _, v := range nodes {
		for _, c := range m.of(v) {
			meet(c).to++
		}
	}

	ch.strength = m.strength[u]
	total := 0
	lnMemberships := algo.Log(float64(m.memberships))
	for j := range ch.candidates {
		c := &ch.candidates[j]
		c.from, c.to, total = total, total, total+c.to
		others := m.communities[c.community]
		if j < len(mine) {
			others.volume -= ch.strength / float64(len(mine))
			others.size--
		}
		c.volume = max(others.volume, 0)
		c.cost = m.cost * (algo.Log(float64(others.size+1)) - lnMemberships)
	}
	ch.arrivals = slices.Grow(ch.arrivals[:0], total)[:total]
	for i, v := range nodes {
		theirs := m.of(v)
		a := arrival{int32(i), 1 / float32(len(theirs))}
		for _, community := range theirs {
			c := &ch.candidates[ch.slot[community]-1]
			ch.arrivals[c.to] = a
			c.to++
		}
	}
	for _, c := range ch.candidates {
		ch.slot[c.community] = 0
	}

	ch.ratio = slices.Grow(ch.ratio[:0], len(nodes))[:len(nodes)]
	ch.weights = weights
}

// greedy fills chosen with one community after another, each the best addition,
// and returns the score and length of the best prefix.
func (ch *chooser) greedy() (best float64, length int) {
	ch.chosen, ch.open = ch.chosen[:0], ch.open[:0]
	for j, c := range ch.candidates {
		if c.to > c.from {
			ch.open = append(ch.open, j)
		}
	}
	best = math.Inf(-1)
	for k := 1; k <= min(length+lookahead, maxMemberships) && len(ch.open) > 0; k++ {
		base := ch.score(ch.chosen, k)
		top := 0
		for i, j := range ch.open {
			c := &ch.candidates[j]
			// Gains fall as the set grows, so one that was too low is still too low.
			if k > 1 && i > 0 && c.gain <= ch.candidates[ch.open[top]].gain {
				continue
			}
			if c.gain = ch.gain(c, k); c.gain > ch.candidates[ch.open[top]].gain+tie {
				top = i
			}
		}
		ch.chosen = append(ch.chosen, ch.open[top])
		if score := base + ch.candidates[ch.open[top]].gain; score > best+tie {
			best, length = score, k
		} else if ch.candidates[ch.open[top]].gain+lnFactorial[k]-lnFactorial[k-1] < 0 {
			break // the best addition is a loss in itself, and later ones are worse
		}
		ch.open = slices.Delete(ch.open, top, top+1)
		if len(ch.open) > maxCandidates {
			slices.SortFunc(ch.open, func(a, b int) int {
				return cmp.Or(cmp.Compare(ch.candidates[b].gain, ch.candidates[a].gain), cmp.Compare(a, b))
			})
			ch.open = ch.open[:maxCandidates]
		}
	}
	return best, length
}

// present returns the score of the node's own k communities.
func (ch *chooser) present(k int) float64 {
	ch.open = ch.open[:0]
	for j := range k {
		ch.open = append(ch.open, j)
	}
	return ch.score(ch.open, k)
}

// lift returns what an arrival of share 1 in c adds to r/mu, when the node has k communities.
func (ch *chooser) lift(c *candidate, k int) float64 {
	m := ch.m
	return (1 - m.mu) / m.mu * m.twoM / (c.volume*float64(k) + ch.strength)
}

// score returns score(u), less the constant d(u)*ln(mu), of the given
// candidates as part of a set of k. It leaves their effect in ratio.
func (ch *chooser) score(set []int, k int) float64 {
	ch.clearRatios()
	score := ch.m.prior[k]
	if len(set) == 0 {
		return score
	}
	for _, j := range set {
		c := &ch.candidates[j]
		score += c.cost
		ch.explain(c, k)
	}
	sum := logSum{product: 1}
	for e, r := range ch.ratio {
		if r != 1 {
			sum.add(ch.weights, e, r)
		}
	}
	return score + ch.m.evidence*sum.value()
}

func (ch *chooser) clearRatios() {
	for e := range ch.ratio {
		ch.ratio[e] = 1
	}
}

// link returns the weight of the node's edges into c.
func (ch *chooser) link(c *candidate) (sum float64) {
	if len(ch.weights) == 0 {
		return float64(c.to - c.from)
	}
	for _, a := range ch.arrivals[c.from:c.to] {
		sum += float64(ch.weights[a.edge])
	}
	return sum
}

// explain adds to ratio what c does for its edges, when the node has k communities.
func (ch *chooser) explain(c *candidate, k int) {
	lift := ch.lift(c, k)
	for _, a := range ch.arrivals[c.from:c.to] {
		ch.ratio[a.edge] += lift * float64(a.share)
	}
}

// gain returns what adding c does to the last call of score.
func (ch *chooser) gain(c *candidate, k int) float64 {
	lift := ch.lift(c, k)
	sum := logSum{product: 1}
	for _, a := range ch.arrivals[c.from:c.to] {
		sum.add(ch.weights, int(a.edge), 1+lift*float64(a.share)/ch.ratio[a.edge])
	}
	return c.cost + ch.m.evidence*sum.value()
}

// logSum adds up w * ln x. Terms without a weight are multiplied instead, to
// take one logarithm for many.
type logSum struct{ sum, product float64 }

func (s *logSum) add(weights []float32, edge int, x float64) {
	if len(weights) > 0 {
		s.sum += float64(weights[edge]) * algo.Log(x)
	} else if s.product *= x; s.product > 1e200 {
		s.sum, s.product = s.sum+algo.Log(s.product), 1
	}
}

func (s *logSum) value() float64 {
	if s.product == 1 {
		return s.sum
	}
	return s.sum + algo.Log(s.product)
}
