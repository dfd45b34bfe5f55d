// Package mixture finds overlapping communities by fitting a model of how the
// edges arose, and keeping the cover that describes the graph most briefly.
//
// Each node u has a set S(u) of communities. An edge of u is background with
// probability mu. Otherwise it picks one of u's communities evenly, and lands on
// a member in proportion to that member's share of its strength d:
//
//	vol(c)    = sum over u in c of d(u) / |S(u)|
//	lift(u,v) = sum over c in S(u) and S(v) of 2m / (vol(c) * |S(u)| * |S(v)|)
//	r(u,v)    = mu + (1 - mu) * lift(u,v)
//	score(u)  = sqrt(resolution) * sum over edges (u,v) of w * ln r(u,v)
//	          + ln P(|S(u)|) + ln |S(u)|!
//	          + overlapCost * sum over c in S(u) of ln(size(c) / all memberships)
//
// 2m is the sum of d, w an edge's weight scaled to a mean of 1, and P(k) the
// share of nodes with k communities. Directions are added together. In a graph
// of under 64 edges, the edge terms are scaled up as if it had that many.
package mixture

import (
	"context"

	"github.com/venngraph/venn/engine/cover"
	"github.com/venngraph/venn/engine/graph"
)

// loyalty is the gain, in nats, that a node needs to leave the communities it
// had in an earlier cover. Without it, near ties flip on every small change.
const loyalty = 1.0

// Params are the settings of the model.
type Params struct {
	OverlapCost float64 // larger gives fewer memberships
	Resolution  float64 // larger gives smaller communities
}

// Defaults returns the parameters that suit most graphs.
func Defaults() Params { return Params{OverlapCost: 0.8, Resolution: 1} }

// Options are the settings of one search.
type Options struct {
	Seed    uint64
	Workers int
	MinSize int          // smaller communities are left out
	Earlier *cover.Cover // if not nil, a cover of the same nodes to stay close to
	// Initial, if not nil, is the partition to search from, on the nodes that are not isolated.
	Initial []uint32
	Swept   func() // if not nil, called after each pass over the nodes
}

// Result is a cover and how it was reached.
type Result struct {
	Cover     *cover.Cover
	Converged bool
	Resumed   bool // it grew from Options.Earlier, which is dropped if it no longer fits
}

// Detect returns the communities of g. A node's coefficient in a community is
// that community's share of its edge weight, each edge being split by the terms
// of lift. An isolated node gets no community, and does not affect the others.
// The result depends on the seed but not on the workers. Time and memory are
// about linear in the edges.
func Detect(ctx context.Context, g *graph.Graph, p Params, opt Options) (Result, error) {
	compact, original := g.Undirected().WithoutIsolated()
	if compact.NodeCount() == 0 {
		return Result{Cover: new(cover.Builder).Build(g.NodeCount(), 1), Converged: true}, ctx.Err()
	}
	if opt.Swept == nil {
		opt.Swept = func() {}
	}
	base := newModel(compact, p, opt.Workers)
	var best outcome
	var err error
	if opt.Earlier != nil {
		best, err = resume(ctx, base, original, opt)
	}
	resumed := best.model != nil
	if err == nil && !resumed {
		best, err = fresh(ctx, base, opt)
	}
	if err != nil {
		return Result{}, err
	}
	c := best.cover(original).Build(g.NodeCount(), opt.MinSize)
	return Result{Cover: c, Converged: best.converged, Resumed: resumed}, nil
}

// outcome is where one search ended.
type outcome struct {
	*model
	converged bool
	length    float64
}

func settle(ctx context.Context, m *model, loyalty float64, opt Options) (outcome, error) {
	converged, err := newSearch(m, opt.Seed, loyalty, opt.Swept).run(ctx)
	if err != nil {
		return outcome{}, err
	}
	length, err := m.description(ctx)
	return outcome{m, converged, length}, err
}

func fresh(ctx context.Context, base *model, opt Options) (outcome, error) {
	partitions, err := starts(ctx, base.g, opt, base.g.EdgeCount() <= manyStartsEdges)
	if err != nil {
		return outcome{}, err
	}
	var best outcome
	for _, p := range partitions {
		o, err := settle(ctx, base.fromPartition(p), 0, opt)
		if err != nil {
			return outcome{}, err
		}
		if best.model == nil || o.length < best.length-tie {
			best = o
		}
	}
	return best, nil
}

// resume searches from the earlier cover. It returns no model if it ends worse
// than a fresh search would begin: the graph is then another graph.
func resume(ctx context.Context, base *model, original []uint32, opt Options) (outcome, error) {
	partitions, err := starts(ctx, base.g, opt, false)
	if err != nil {
		return outcome{}, err
	}
	o, err := settle(ctx, base.fromCover(opt.Earlier, original, partitions[0]), loyalty, opt)
	if err != nil {
		return outcome{}, err
	}
	plain := base.fromPartition(partitions[0])
	if err := plain.fit(ctx); err != nil {
		return outcome{}, err
	}
	limit, err := plain.description(ctx)
	if err != nil || o.length > limit+tie {
		return outcome{}, err
	}
	return o, nil
}

// cover returns the memberships, with node u as original[u].
func (m *model) cover(original []uint32) *cover.Builder {
	var b cover.Builder
	var shares [maxMemberships]float64
	for u := range uint32(m.n) {
		mine := m.of(u)
		if len(mine) == 1 {
			b.Add(original[u], int64(mine[0]), 1)
			continue
		}
		clear(shares[:len(mine)])
		nodes, weights := m.g.Out(u)
		for i, v := range nodes {
			sum := 0.0
			eachShared(mine, m.of(v), func(_ int, c uint32) { sum += 1 / m.communities[c].volume })
			eachShared(mine, m.of(v), func(at int, c uint32) {
				shares[at] += max(graph.Weight(weights, i)/m.unit, 1e-300) * (1 / m.communities[c].volume / sum)
			})
		}
		for at, c := range mine {
			b.Add(original[u], int64(c), shares[at])
		}
	}
	return &b
}

// Memory returns about how many bytes Detect needs beyond the graph itself.
func Memory(nodes, edges int64, directed, weighted bool) int64 {
	perEdge := int64(22) // Louvain's levels, and a copy of the rows without isolated nodes
	if weighted || directed {
		perEdge += 20
	}
	if directed {
		perEdge += 24 // the copy without directions
	}
	return 160*nodes + perEdge*edges
}
