package dophan

import (
	"context"
	"fmt"
	"math"
	"slices"
	"sync/atomic"

	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/engine/internal/algo"
	"github.com/venngraph/venn/engine/internal/partition"
	"github.com/venngraph/venn/engine/internal/walk"
	"github.com/venngraph/venn/internal/parallel"
	"github.com/venngraph/venn/internal/usage"
)

// Limits on the edge visits of the exact method.
const (
	exactAuto = 2e9 // a few seconds; above it, Auto takes the sketch
	exactMost = 2e11
)

// Cosine is Algorithm 4. Node u is the vector x(u), row u of P^steps * D^(-1/2),
// where P is the random walk and D holds the strengths. A community's centre is
// the mean over its home members, and u joins it when their cosine is above theta.
// The strength of a membership is that cosine, or theta if that is more.
//
// Centered takes from every vector the one that all approach as the walk goes on.
// The paper does not, and its cosines then all tend to 1.
func Cosine(ctx context.Context, g *graph.Graph, p Params, env algo.Env) (found algo.Found, err error) {
	if p.Method == Sketch && p.Candidates == All {
		return found, usage.Errorf("method=sketch cannot try every community for every node; set candidates=adjacent, or method=exact")
	}
	start, err := home(ctx, g, p, env, &found)
	if err != nil {
		return found, err
	}
	c := newCosines(g, start, p, env)
	if p.Method != Sketch {
		visits, err := c.exactVisits(ctx)
		switch {
		case err != nil:
			return found, err
		case p.Method == Auto && p.Candidates == Adjacent && visits > exactAuto:
			c.Method = Sketch
		case visits > exactMost:
			return found, fmt.Errorf("exact cosines on this graph take about %.0e edge visits, and the budget is %.0e; use --param method=sketch --param candidates=adjacent, or theta-modularity", visits, exactMost)
		default:
			c.Method = Exact
		}
	}
	if p.Method == Auto {
		found.Choose("method", c.Method)
	}
	if c.Method == Sketch {
		found.Memberships, err = c.sketch(ctx)
	} else {
		found.Memberships, err = c.exact(ctx)
	}
	return found, err
}

// cosines is what the methods share.
type cosines struct {
	Params
	env      algo.Env
	g        *graph.Graph // without directions
	start    partition.Partition
	members  [][]uint32
	strength []float64
	total    float64
}

func newCosines(g *graph.Graph, start partition.Partition, p Params, env algo.Env) *cosines {
	c := &cosines{Params: p, env: env, g: g, start: start, members: algo.SetsOf(start.Of).Members(start.Count)}
	c.strength, c.total = algo.Strengths(g)
	return c
}

// judge appends the membership of u in a community, if it is at home there or its
// cosine is high enough. A vector whose squared length is not above zero has a cosine of 0.
func (c *cosines) judge(to []algo.Membership, u, community uint32, dot, square, centreSquare, zero float64) []algo.Membership {
	cosine := 0.0
	if square > zero && centreSquare > zero {
		cosine = min(dot/math.Sqrt(square)/math.Sqrt(centreSquare), 1)
	}
	if c.start.Of[u] != community && !algo.Above(cosine, c.Theta) {
		return to
	}
	return append(to, algo.Membership{Node: u, Community: community, Strength: max(cosine, c.Theta)})
}

// candidates appends the communities that u is tested against, its home first.
func (c *cosines) candidates(to []uint32, u uint32) []uint32 {
	to = append(to, c.start.Of[u])
	others := len(to)
	nodes, _ := c.g.Out(u)
	for _, v := range nodes {
		if c.start.Of[v] != c.start.Of[u] {
			to = append(to, c.start.Of[v])
		}
	}
	slices.Sort(to[others:])
	return to[:others+len(slices.Compact(to[others:]))]
}

// collect joins up what each of n items yields, in order, and stops early at the budget.
func (c *cosines) collect(ctx context.Context, n, grain int, item func(to []algo.Membership, worker, i int) []algo.Membership) ([]algo.Membership, error) {
	var count atomic.Int64
	over := func() error { return c.withinBudget(count.Load(), c.g.NodeCount()) }
	pieces := make([][]algo.Membership, (n+grain-1)/grain)
	err := parallel.For(ctx, c.env.Threads(), n, grain, func(worker, lo, hi int) {
		if over() != nil {
			return
		}
		var piece []algo.Membership
		for i := lo; i < hi; i++ {
			piece = item(piece, worker, i)
		}
		pieces[lo/grain] = piece
		count.Add(int64(len(piece)))
	})
	if err == nil {
		err = over()
	}
	if err != nil {
		return nil, err
	}
	return slices.Concat(pieces...), c.env.Pass(ctx)
}

// walkFrom leaves in s the mass that started evenly on the nodes.
func walkFrom(s *walk.Spread, nodes []uint32, steps int) {
	s.Mass.Clear()
	for _, u := range nodes {
		s.Mass.Add(u, 1/float64(len(nodes)))
	}
	for range steps {
		s.Step()
	}
}

// exactVisits estimates the work of the exact method from a few nodes and communities.
func (c *cosines) exactVisits(ctx context.Context) (visits float64, err error) {
	const nodeSample, communitySample = 200, 8
	n, k := c.g.NodeCount(), c.start.Count
	if bound := float64(c.Steps) * float64(n+2*k) * 2 * float64(c.g.EdgeCount()); bound <= exactAuto {
		return bound, nil
	}
	s, rng := walk.NewSpread(c.g, c.strength), c.env.Rand(0)
	for i := 0; i < nodeSample+communitySample && ctx.Err() == nil; i++ {
		if s.Visits = 0; i < nodeSample {
			walkFrom(s, []uint32{rng.Uint32N(uint32(n))}, c.Steps)
			visits += float64(s.Visits) * float64(n) / nodeSample
		} else {
			walkFrom(s, c.members[rng.IntN(k)], 2*c.Steps)
			visits += float64(s.Visits) * float64(k) / communitySample
		}
	}
	return visits, ctx.Err()
}

// exact needs no vector, since x(u).x(v) = P^(2*steps)(v,u) / d(u). Centring takes 1/2m from every such product.
func (c *cosines) exact(ctx context.Context) ([]algo.Membership, error) {
	n, offset := c.g.NodeCount(), 0.0
	if c.Centered {
		offset = 1 / c.total
	}
	spreads := algo.PerWorker(c.env, func() *walk.Spread { return walk.NewSpread(c.g, c.strength) })
	squares := make([]float64, n)
	err := parallel.For(ctx, c.env.Threads(), n, 16, func(worker, lo, hi int) {
		for u, s := lo, spreads(worker); u < hi; u++ {
			walkFrom(s, []uint32{uint32(u)}, c.Steps)
			square := -offset
			for _, v := range s.Mass.Met {
				square += s.Mass.Weight[v] * s.Mass.Weight[v] / c.strength[v]
			}
			squares[u] = square
		}
	})
	if err != nil {
		return nil, err
	}
	return c.collect(ctx, c.start.Count, 1, func(to []algo.Membership, worker, community int) []algo.Membership {
		s, members := spreads(worker), c.members[community]
		walkFrom(s, members, 2*c.Steps)
		dot := func(u uint32) float64 { return s.Mass.Weight[u]/c.strength[u] - offset }
		centreSquare, tested := 0.0, slices.Clone(members)
		for _, u := range members {
			centreSquare += dot(u) / float64(len(members))
			if nodes, _ := c.g.Out(u); c.Candidates == Adjacent {
				tested = append(tested, nodes...)
			}
		}
		if c.Candidates == All { // where no mass arrives, the cosine is not above 0
			tested = append(tested, s.Mass.Met...)
		}
		slices.Sort(tested)
		for _, u := range slices.Compact(tested) {
			to = c.judge(to, u, uint32(community), dot(u), squares[u], centreSquare, 1e-9/c.total)
		}
		return to
	})
}
