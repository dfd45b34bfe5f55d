// Package expansion grows overlapping communities from seeds. A community C starts
// as a seed and its neighbours, and sheds and gains nodes to raise
//
//	f(C)  = in / (in + out)^alpha
//	alpha = (ln(in - 2m/n) + 2m/(n(n-1))) / ln(out)
//
// in is the weight inside C, each edge once, and out the weight that leaves it,
// in units of the mean weight. The graph has n nodes and m edges. alpha is set
// once, from the first C, and is 1 where the formula has no value.
//
// See Win, "Overlapping Community Detection in Social Networks by Local
// Expansion", equations 4.1 to 4.4.
package expansion

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/engine/internal/algo"
	"github.com/venngraph/venn/engine/internal/triangle"
)

// The orders in which a sweep tests nodes.
const (
	ByShare = "share" // of a node's edges that lead into the community
	ByID    = "id"
)

// Off switches off a limit.
const Off = 0

// Params are the settings.
type Params struct {
	AlphaMin, AlphaMax float64
	Rounds             int
	Order              string
	Attach             float64 // a seed with this share of its weight to covered nodes just joins them
	MaxGrowth          float64 // times the first size
	Budget             int
	Split              bool // of Around
}

// Defaults returns the settings that suit most graphs.
func Defaults() Params {
	return Params{AlphaMin: 0.85, AlphaMax: 1.5, Rounds: 3, Order: ByShare, Attach: 0.75, MaxGrowth: 3, Budget: 64}
}

// Paper returns the literal reading of the thesis.
func Paper() Params { return Params{Rounds: 1, Order: ByID, Budget: 64} }

// Detect takes an undirected graph, and covers every node. Each node that is not
// yet covered becomes a seed, the best embedded first. After the triangles are
// counted, the cost is about the summed volume of the communities.
func Detect(ctx context.Context, g *graph.Graph, p Params, env algo.Env) (found algo.Found, err error) {
	n := g.NodeCount()
	weight, err := seedWeights(ctx, g, env)
	if err != nil {
		return found, err
	}
	seeds := make([]uint32, n)
	for u := range seeds {
		seeds[u], weight[u] = uint32(u), math.Round(weight[u]*1e9)
	}
	slices.SortFunc(seeds, func(u, v uint32) int { return cmp.Or(cmp.Compare(weight[v], weight[u]), cmp.Compare(u, v)) })

	e := newExpander(g, p, float64(n), float64(g.EdgeCount()))
	sets, link := make(algo.Sets, n), algo.NewTally(n)
	communities, memberships := uint32(0), int64(0)
	for _, seed := range seeds {
		if len(sets[seed]) > 0 {
			continue
		}
		if c, attached := e.attachment(seed, sets, link); attached {
			sets[seed] = []uint32{c}
			memberships++
			continue
		}
		neighbours, _ := g.Out(seed)
		members := e.grow(seed, neighbours)
		for _, u := range members {
			sets[u] = append(sets[u], communities)
		}
		communities, memberships = communities+1, memberships+int64(len(members))
		err := algo.Budget(p.Budget).Check(memberships, n, "set alphaMin and maxGrowth, or use the defaults in place of preset=paper")
		if err = cmp.Or(ctx.Err(), err); err != nil {
			return found, err
		}
	}
	found.Memberships, err = sets.ByLinks(ctx, g, env)
	return found, err
}

// similarity is Jaccard's, with one added so that it is never 0.
func similarity(triangles uint32, degreeU, degreeV int) float64 {
	return float64(triangles+1) / float64(degreeU+degreeV-int(triangles))
}

// seedWeights returns, for each node, the sum over its edges of weight times similarity.
func seedWeights(ctx context.Context, g *graph.Graph, env algo.Env) ([]float64, error) {
	counts, err := triangle.Count(ctx, g, false, env)
	if err != nil {
		return nil, err
	}
	_, total := algo.Strengths(g)
	sums, mean := make([]float64, g.NodeCount()), total/float64(2*g.EdgeCount())
	for u := range uint32(len(sums)) {
		nodes, weights := g.Out(u)
		first := counts.First[u]
		algo.EachCommon(nodes, counts.To[first:counts.First[u+1]], func(i, j int) {
			s := graph.Weight(weights, i) / mean * similarity(counts.Triangles[first+int64(j)], len(nodes), algo.Degree(g, nodes[i]))
			sums[u] += s
			sums[nodes[i]] += s
		})
	}
	return sums, nil
}

// attachment returns the community that a seed joins instead of starting one: the
// one that it links to most, or the oldest of those.
func (e *expander) attachment(seed uint32, sets algo.Sets, link *algo.Tally) (best uint32, attached bool) {
	if e.Attach == Off {
		return 0, false
	}
	nodes, weights := e.g.Out(seed)
	covered := 0.0
	for i, v := range nodes {
		if len(sets[v]) > 0 {
			covered += graph.Weight(weights, i)
		}
	}
	if algo.Above(e.Attach*e.strength[seed], covered) {
		return 0, false
	}
	if len(nodes) == 1 { // the leaves of a hub need not read all its communities
		return sets[nodes[0]][0], true
	}
	for i, v := range nodes {
		for _, c := range sets[v] {
			link.Add(c, graph.Weight(weights, i))
		}
	}
	defer link.Clear()
	best = link.Met[0]
	for _, c := range link.Met {
		if algo.Above(link.Weight[c], link.Weight[best]) || (c < best && !algo.Above(link.Weight[best], link.Weight[c])) {
			best = c
		}
	}
	return best, true
}
