package dophan

import (
	"context"
	"slices"
	"sync/atomic"

	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/engine/internal/algo"
	"github.com/venngraph/venn/engine/internal/partition"
	"github.com/venngraph/venn/engine/internal/walk"
	"github.com/venngraph/venn/internal/parallel"
)

// Modularity is the paper's Algorithms 1 and 2. Node u joins C when
//
//	link(u,C) > theta * (in(u)*out(C) + out(u)*in(C)) / M
//
// in and out are the weight that enters and leaves, and M is all weight. In an
// undirected graph the right side is theta * d(u) * vol(C) / 2m. A sweep is linear in the edges.
func Modularity(ctx context.Context, g *graph.Graph, p Params, env algo.Env) (found algo.Found, err error) {
	start, err := home(ctx, g, p, env, &found)
	if err == nil {
		found.Memberships, err = newLinkRule(g, start, p, true).apply(ctx, env)
	}
	return found, err
}

// StationaryModularity is Algorithm 3: the rule of Modularity on the flow of a
// random walk, with the partition taken from the edges themselves.
func StationaryModularity(ctx context.Context, g *graph.Graph, p Params, env algo.Env) (found algo.Found, err error) {
	chain, err := walk.NewChain(ctx, g, p.Teleport, env)
	if err != nil {
		return found, err
	}
	found.Unsettled = !chain.Settled
	start, err := home(ctx, g, p, env, &found)
	if err == nil {
		found.Memberships, err = newLinkRule(chain.Flow(), start, p, true).apply(ctx, env)
	}
	return found, err
}

// NeighborShare is the paper's baseline "Parameterized Overlap": u joins C when link(u,C) > theta * d(u).
func NeighborShare(ctx context.Context, g *graph.Graph, p Params, env algo.Env) (found algo.Found, err error) {
	start, err := home(ctx, g, p, env, &found)
	if err == nil {
		found.Memberships, err = newLinkRule(g, start, p, false).apply(ctx, env)
	}
	return found, err
}

// linkRule joins nodes to the communities that they have enough weight to.
type linkRule struct {
	Params
	g       *graph.Graph // without directions
	start   partition.Partition
	sets    algo.Sets
	chance  bool // the threshold is on the weight expected by chance, not on the strength
	total   float64
	out, in []float64 // by node; in an undirected graph, each is half the strength
	outOf   []float64 // by community
	inOf    []float64
}

func newLinkRule(g *graph.Graph, start partition.Partition, p Params, chance bool) *linkRule {
	r := &linkRule{Params: p, g: g.Undirected(), start: start, sets: algo.SetsOf(start.Of), chance: chance,
		outOf: make([]float64, start.Count), inOf: make([]float64, start.Count)}
	if r.out, r.total = algo.Strengths(g); g.Directed() {
		r.in = algo.InStrengths(g)
	} else {
		for u := range r.out {
			r.out[u] /= 2
		}
		r.in, r.total = r.out, r.total/2
	}
	for u, c := range start.Of {
		r.outOf[c] += r.out[u]
		r.inOf[c] += r.in[u]
	}
	return r
}

// ties holds one node's weight to each community, and its neighbours in each.
type ties struct {
	*algo.Tally
	neighbours []int32
}

func (r *linkRule) newTies() *ties {
	return &ties{algo.NewTally(r.start.Count), make([]int32, r.start.Count)}
}

// joinAll puts u in each community that passes, and returns the new ones, which last until the next call.
func (r *linkRule) joinAll(u uint32, t *ties) []uint32 {
	nodes, weights := r.g.Out(u)
	for i, v := range nodes {
		theirs := r.start.Of[v : v+1]
		if r.Update == InPlace {
			theirs = r.sets[v]
		}
		for _, c := range theirs {
			t.Add(c, graph.Weight(weights, i))
			t.neighbours[c]++
		}
	}
	strength, largest := r.out[u]+r.in[u], 0.0
	for _, c := range t.Met {
		largest = max(largest, t.Weight[c])
	}
	least := max(r.MinRatio*largest, r.MinShare*strength)
	joined := slices.DeleteFunc(t.Met, func(c uint32) bool {
		link, neighbours, threshold := t.Weight[c], int(t.neighbours[c]), r.Theta*strength
		t.Weight[c], t.neighbours[c] = 0, 0
		if r.chance {
			threshold = r.Theta * (r.in[u]*r.outOf[c] + r.out[u]*r.inOf[c]) / r.total
		}
		return neighbours < r.MinLinks || !algo.Above(link, threshold) || algo.Above(least, link) || r.sets.Has(u, c)
	})
	if t.Met = t.Met[:0]; len(joined) > 0 {
		r.sets[u] = append(r.sets[u], joined...)
		slices.Sort(r.sets[u])
	}
	return joined
}

func (r *linkRule) apply(ctx context.Context, env algo.Env) ([]algo.Membership, error) {
	sweep := r.frozen
	if r.Update == InPlace {
		sweep = r.inPlace
	}
	if err := sweep(ctx, env); err != nil {
		return nil, err
	}
	return r.sets.ByLinks(ctx, r.g, env)
}

func (r *linkRule) frozen(ctx context.Context, env algo.Env) error {
	var joins atomic.Int64
	scratch := algo.PerWorker(env, r.newTies)
	err := parallel.For(ctx, env.Threads(), len(r.sets), 1024, func(worker, lo, hi int) {
		count := 0
		for u := lo; u < hi; u++ {
			count += len(r.joinAll(uint32(u), scratch(worker)))
		}
		joins.Add(int64(count))
	})
	if err != nil {
		return err
	}
	return r.withinBudget(joins.Load()+int64(len(r.sets)), len(r.sets))
}

func (r *linkRule) inPlace(ctx context.Context, env algo.Env) error {
	scratch := r.newTies()
	for before, memberships := int64(0), int64(len(r.sets)); memberships > before; {
		before = memberships
		for u := range uint32(len(r.sets)) {
			if u%256 == 0 && ctx.Err() != nil {
				return ctx.Err()
			}
			for _, c := range r.joinAll(u, scratch) {
				r.outOf[c] += r.out[u]
				r.inOf[c] += r.in[u]
				memberships++
			}
			if err := r.withinBudget(memberships, len(r.sets)); err != nil {
				return err
			}
		}
		if err := env.Pass(ctx); err != nil {
			return err
		}
	}
	return nil
}
