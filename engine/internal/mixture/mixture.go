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
//	score(u)  = evidence * sum over edges (u,v) of w * ln r(u,v)
//	          + ln P(|S(u)|) + ln |S(u)|!
//	          + min(overlapCost, 1) * sum over c in S(u) of ln(size(c) / all memberships)
//
// 2m is the sum of d, w an edge's weight scaled to a mean of 1, and P(k) the
// share of nodes with k communities. Directions are added together. The evidence
// is sqrt(resolution), times sqrt(15 / mean degree) if that is below 1, and times
// 64 / edges if that is above 1.
//
// The search gives each node its best set, and the description is minus the sum of the
// scores, with each edge counted once. At the end, exp(score) is taken as the odds of a
// set, and a node keeps the communities that it is more likely in than not. An overlapCost
// above its default also asks of each that its edges weigh nearly as much as the strongest's.
package mixture

import (
	"context"
	"slices"

	"github.com/venngraph/venn/engine/cover"
	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/engine/internal/partition"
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
func Defaults() Params { return Params{OverlapCost: 0.85, Resolution: 1} }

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
	Random    bool // communities do not describe the graph, so the cover has only those that are beyond chance
}

// Detect returns the communities of g. A node's coefficient in a community is
// that community's share of its edge weight, each edge being split by the terms
// of lift. An isolated node gets no community, and does not affect the others.
// The result depends on the seed but not on the workers. Time and memory are
// about linear in the edges.
func Detect(ctx context.Context, g *graph.Graph, p Params, opt Options) (Result, error) {
	compact, kept := g.Undirected().WithoutIsolated()
	if compact.NodeCount() == 0 {
		return Result{Cover: new(cover.Builder).Build(g.NodeCount(), 1), Converged: true}, ctx.Err()
	}
	if opt.Swept == nil {
		opt.Swept = func() {}
	}
	first, err := firstStarts(ctx, compact, opt)
	if err != nil {
		return Result{}, err
	}
	order := first[0].Order()
	net, err := newNetwork(ctx, compact, order, findHubs(compact, first[0]), opt.Workers)
	if err != nil {
		return Result{}, err
	}
	original := make([]uint32, len(order))
	for u, was := range order {
		original[u] = kept[was]
	}
	base := newModel(net, p, opt.Workers)
	var best outcome
	if opt.Earlier != nil {
		best, err = resume(ctx, base.fromPartition(first[0], order), original, opt)
	}
	if err == nil && best.model == nil {
		if first, err = allStarts(ctx, compact, first, opt); err == nil {
			best, err = fresh(ctx, base, first, order, opt)
		}
	}
	if err != nil {
		return Result{}, err
	}
	stands, err := best.beyondChance(ctx)
	if err == nil && stands == nil {
		err = best.decide(ctx, best.earlier)
	}
	if err != nil {
		return Result{}, err
	}
	c := best.cover(original, stands).Build(g.NodeCount(), opt.MinSize)
	return Result{Cover: c, Converged: best.converged || stands != nil, Resumed: best.earlier != nil, Random: stands != nil}, nil
}

// outcome is where one search ended.
type outcome struct {
	*model
	converged bool
	length    float64
	earlier   *model // the cover that it resumed from, if any
}

func settle(ctx context.Context, m *model, loyalty float64, opt Options) (outcome, error) {
	converged, err := newSearch(m, opt.Seed, loyalty, opt.Swept).run(ctx)
	if err != nil {
		return outcome{}, err
	}
	length, err := m.description(ctx)
	return outcome{model: m, converged: converged, length: length}, err
}

func fresh(ctx context.Context, base *model, starts []partition.Partition, order []uint32, opt Options) (best outcome, err error) {
	for _, p := range starts {
		o, err := settle(ctx, base.fromPartition(p, order), 0, opt)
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
// than plain, where a fresh search would begin: the graph is then another graph.
func resume(ctx context.Context, plain *model, original []uint32, opt Options) (outcome, error) {
	earlier := plain.fromCover(opt.Earlier, original)
	o, err := settle(ctx, earlier.starting(earlier.of), loyalty, opt)
	if err != nil {
		return outcome{}, err
	}
	if err := plain.fit(ctx); err != nil {
		return outcome{}, err
	}
	limit, err := plain.description(ctx)
	if err != nil || o.length > limit+tie {
		return outcome{}, err
	}
	o.earlier = earlier
	return o, nil
}

// cover returns the memberships, with node u as original[u]. If stands is not nil,
// it leaves out the communities that do not.
func (m *model) cover(original []uint32, stands []bool) *cover.Builder {
	var b cover.Builder
	b.Grow(m.memberships)
	add := func(u, c uint32, strength float64) {
		if stands == nil || stands[c] {
			b.Add(original[u], int64(c), strength)
		}
	}
	var shares [maxMemberships]float64
	ascending := slices.Repeat([]uint32{graph.Absent}, int(slices.Max(original))+1) // which saves the builder its sorting
	for u, was := range original {
		ascending[was] = uint32(u)
	}
	for _, u := range ascending {
		if u == graph.Absent {
			continue
		}
		mine := m.of(u)
		if len(mine) == 1 {
			add(u, mine[0], 1)
			continue
		}
		clear(shares[:len(mine)])
		nodes, weights := m.row(u)
		for i, v := range nodes {
			sum := m.shared(mine, m.of(v))
			eachShared(mine, m.of(v), func(at int, c uint32) {
				shares[at] += weight(weights, i) * (1 / m.communities[c].volume / sum)
			})
		}
		if slices.Max(shares[:len(mine)]) == 0 { // its neighbours have just left them all
			shares[0] = 1
		}
		for at, c := range mine {
			add(u, c, shares[at])
		}
	}
	return &b
}

// Memory returns about how many bytes Detect needs beyond the graph itself.
func Memory(nodes, edges int64, directed, weighted bool) int64 {
	perEdge := int64(22) // Louvain's levels, and the network
	if weighted || directed {
		perEdge += 20
	}
	if directed {
		perEdge += 24 // the copy without directions
	}
	return 160*nodes + perEdge*edges
}
