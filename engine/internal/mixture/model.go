package mixture

import (
	"context"
	"math"
	"slices"

	"github.com/venngraph/venn/engine/internal/algo"
	"github.com/venngraph/venn/internal/parallel"
)

// maxMemberships is the most communities that one node can be in.
const maxMemberships = 64

// The bounds of mu. Below the floor the fit feeds on itself: a stray edge becomes
// so unlikely that it buys a membership, which lowers mu again.
const (
	minMu = 0.3
	maxMu = 0.9
)

// fewEdges is the least that a graph's edges count for. A graph with fewer is too
// small for any cover to pay for its own description, even two cliques that touch.
const fewEdges = 64

// denseDegree is the mean degree above which edges count for less.
const denseDegree = 15

// tempering is below 1 in a dense graph, where many edges only close triangles and tell nothing new.
func (t *network) tempering() float64 {
	return math.Sqrt(min(1, denseDegree*float64(t.n)/(2*t.edgeCount())))
}

// grain is the number of nodes in one piece of a parallel loop.
const grain = 256

// model is a cover under search, with the sums that score it.
type model struct {
	*network
	workers    int
	cost       float64 // Params.OverlapCost, up to maxCost
	strictness float64 // Params.OverlapCost against its default
	evidence   float64 // the factor on every edge's term

	sets  []set
	arena []uint32 // holds the sets of more than one community

	communities []community
	memberships int                         // sum of |S(u)|
	mu          float64                     // share of background edges
	prior       [maxMemberships + 1]float64 // ln P(k) + ln k!
}

// set is S(u), ascending. Most nodes have one community, which is kept inline
// to save a cache miss for each edge.
type set struct {
	at  [1]uint32 // the community itself, or where the set starts in the arena
	len uint32
}

type community struct {
	volume float64
	size   int
}

// maxCost is the full price of naming a community. A higher one would fall on each node's
// first membership too, and merge communities rather than part them.
const maxCost = 1

func newModel(t *network, p Params, workers int) *model {
	return &model{
		network: t, workers: max(workers, 1),
		cost: min(p.OverlapCost, maxCost), strictness: p.OverlapCost / Defaults().OverlapCost,
		evidence: math.Sqrt(p.Resolution) * t.tempering() * max(1, fewEdges/t.edgeCount()),
	}
}

// starting returns a model of the same graph whose sets are given by of. Each
// must be ascending and not empty.
func (m *model) starting(of func(u uint32) []uint32) *model {
	s := *m
	s.sets, s.arena, s.communities = make([]set, m.n), nil, nil
	for u := range uint32(m.n) {
		s.store(u, of(u))
	}
	s.recount()
	s.mu = minMu
	return &s
}

func (m *model) of(u uint32) []uint32 {
	s := &m.sets[u]
	if s.len == 1 {
		return s.at[:]
	}
	return m.arena[s.at[0] : s.at[0]+s.len]
}

// store replaces S(u) and leaves the sums to the caller.
func (m *model) store(u uint32, communities []uint32) {
	s := &m.sets[u]
	switch k := uint32(len(communities)); {
	case k == 1:
		s.at[0] = communities[0]
	case k <= s.len:
		copy(m.arena[s.at[0]:], communities)
	default:
		s.at[0] = uint32(len(m.arena))
		m.arena = append(m.arena, communities...)
	}
	s.len = uint32(len(communities))
}

// move replaces S(u) and keeps the sums right.
func (m *model) move(u uint32, communities []uint32) {
	m.count(u, -1)
	m.store(u, communities)
	m.count(u, +1)
}

func (m *model) count(u uint32, sign int) {
	mine := m.of(u)
	share := float64(sign) * m.strength[u] / float64(len(mine))
	for _, c := range mine {
		m.communities[c].volume += share
		m.communities[c].size += sign
	}
	m.memberships += sign * len(mine)
}

// recount rebuilds the sums from the sets, which sheds rounding errors, and
// packs the arena.
func (m *model) recount() {
	packed := make([]uint32, 0, len(m.arena))
	last := uint32(0)
	for u := range uint32(m.n) {
		mine := m.of(u)
		last = max(last, mine[len(mine)-1])
		if len(mine) > 1 {
			m.sets[u].at[0] = uint32(len(packed))
			packed = append(packed, mine...)
		}
	}
	m.arena = packed
	m.communities = slices.Grow(m.communities[:0], int(last)+1)[:last+1]
	clear(m.communities)
	m.memberships = 0
	for u := range uint32(m.n) {
		m.count(u, +1)
	}
}

// eachShared visits the communities that two ascending sets have in common,
// with their position in the first.
func eachShared(a, b []uint32, visit func(at int, c uint32)) {
	for i, j := 0, 0; i < len(a) && j < len(b); {
		switch {
		case a[i] < b[j]:
			i++
		case a[i] > b[j]:
			j++
		default:
			visit(i, a[i])
			i++
			j++
		}
	}
}

// shared returns the sum of 1/vol(c) over the communities that two sets have in common.
func (m *model) shared(a, b []uint32) (sum float64) {
	eachShared(a, b, func(_ int, c uint32) { sum += 1 / m.communities[c].volume })
	return sum
}

// ratio returns r(u,v) for ends with the sets a and b.
func (m *model) ratio(a, b []uint32) float64 {
	sum := m.shared(a, b)
	if sum == 0 {
		return m.mu
	}
	return m.mu + (1-m.mu)*m.twoM*sum/float64(len(a)*len(b))
}

// sumEdges returns the sum over edges of w * term(r(u,v)). Partial sums are
// added in a fixed order, so the workers do not change its rounding.
func (m *model) sumEdges(ctx context.Context, term func(r float64) float64) (float64, error) {
	parts := make([]float64, (m.n+grain-1)/grain)
	err := parallel.For(ctx, m.workers, m.n, grain, func(_, lo, hi int) {
		sum, background := 0.0, term(m.mu)
		for u := uint32(lo); u < uint32(hi); u++ {
			mine, set := m.of(u), m.sets[u]
			within := term(m.ratio(mine, mine))
			nodes, weights := m.row(u)
			for i, v := range nodes {
				if v > u {
					break
				}
				x := background // most edges have one community at each end
				if theirs := m.sets[v]; set.len+theirs.len > 2 {
					x = term(m.ratio(mine, m.of(v)))
				} else if theirs == set {
					x = within
				}
				sum += weight(weights, i) * x
			}
		}
		parts[lo/grain] = sum
	})
	total := 0.0
	for _, p := range parts {
		total += p
	}
	return total, err
}

// refit takes one expectation-maximisation step for mu, and sets P from the counts.
func (m *model) refit(ctx context.Context) error {
	m.recount()
	background, err := m.sumEdges(ctx, func(r float64) float64 { return m.mu / r })
	if err != nil {
		return err
	}
	m.mu = min(max(2*background/m.twoM, minMu), maxMu)

	var counts [maxMemberships + 1]float64
	for _, s := range m.sets {
		counts[s.len]++
	}
	m.prior = m.priorOf(counts)
	return nil
}

// priorOf smooths the counts, so that a number of memberships not yet seen can appear.
func (m *model) priorOf(counts [maxMemberships + 1]float64) (prior [maxMemberships + 1]float64) {
	total := 0.0
	for k := 1; k <= maxMemberships; k++ {
		counts[k] += max(0.02*float64(m.n), 2) / float64(k*k)
		total += counts[k]
	}
	for k := 1; k <= maxMemberships; k++ {
		prior[k] = math.Log(counts[k]/total) + lnFactorial[k]
	}
	return prior
}

var lnFactorial = func() (t [maxMemberships + 1]float64) {
	for k := 2; k < len(t); k++ {
		t[k] = t[k-1] + math.Log(float64(k))
	}
	return t
}()

func xLnX(x int) float64 {
	if x == 0 {
		return 0
	}
	return float64(x) * algo.Log(float64(x))
}

// description returns the length, in nats and up to a constant, of the graph
// described by way of the cover. Shorter is better.
func (m *model) description(ctx context.Context) (float64, error) {
	edges, err := m.sumEdges(ctx, algo.Log)
	fit := m.evidence*edges - m.cost*xLnX(m.memberships)
	for _, s := range m.sets {
		fit += m.prior[s.len]
	}
	for _, c := range m.communities {
		fit += m.cost * xLnX(c.size)
	}
	return -fit, err
}

// members lists the nodes of each community, ascending.
func (m *model) members() [][]uint32 {
	all := make([][]uint32, len(m.communities))
	free := make([]uint32, m.memberships)
	for c, s := range m.communities {
		all[c], free = free[:0:s.size], free[s.size:]
	}
	for u := range uint32(m.n) {
		for _, c := range m.of(u) {
			all[c] = append(all[c], u)
		}
	}
	return all
}
