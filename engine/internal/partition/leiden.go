package partition

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/engine/internal/algo"
	"github.com/venngraph/venn/internal/parallel"
)

// Leiden maximises the same score as Louvain, and every community that it returns
// is connected, ignoring directions. Before a level is aggregated, each community
// is rebuilt from its nodes into well connected parts, which can later move apart.
// Each iteration starts from the last one's result, and they end early if one
// changes nothing.
//
// See Traag, Waltman and van Eck, "From Louvain to Leiden: guaranteeing
// well-connected communities". A node joins the part of largest gain, where they
// draw one with a strong bias to it.
func Leiden(ctx context.Context, g *graph.Graph, opt Options) (Partition, error) {
	first := firstLevel(g)
	if first.total == 0 {
		return singletons(g.NodeCount()), nil
	}
	rng := rand.New(rand.NewPCG(opt.Seed, 0x6c656964656e))
	of := opt.Start
	for range max(opt.Iterations, 1) {
		next, err := first.iterate(ctx, of, opt, rng)
		if err != nil {
			return Partition{}, err
		}
		if slices.Equal(next, of) {
			break
		}
		of = next
	}
	return Connected(g, of), nil
}

func (l *level) iterate(ctx context.Context, start []uint32, opt Options, rng *rand.Rand) ([]uint32, error) {
	at := singletons(len(l.own)).Of // each node's place in the current level
	for {
		p, err := l.moveNodes(ctx, start, opt, rng)
		if err != nil {
			return nil, err
		}
		parts, err := l.refine(ctx, p, opt, rng)
		if err != nil {
			return nil, err
		}
		if parts.Count == len(parts.Of) {
			for u := range at {
				at[u] = p.Of[at[u]]
			}
			return renumbered(at).Of, nil
		}
		start = make([]uint32, parts.Count)
		for u, part := range parts.Of {
			start[part] = p.Of[u]
		}
		for u := range at {
			at[u] = parts.Of[at[u]]
		}
		if l, err = l.aggregate(ctx, parts, opt.threads()); err != nil {
			return nil, err
		}
	}
}

// refine returns parts of the communities of p. A node that is still alone may
// join a part of its community, if both have at least the expected weight to the rest of it.
// No community bears on another, so they are shared out among the workers.
func (l *level) refine(ctx context.Context, p Partition, opt Options, rng *rand.Rand) (Partition, error) {
	n := len(l.own)
	of, order, parts := singletons(n).Of, singletons(n).Of, slices.Clone(l.own)
	toRest, joined := make([]float64, n), make([]bool, n)
	rng.Shuffle(n, func(i, j int) { order[i], order[j] = order[j], order[i] })
	members, tallies := grouped(p, order), make([]algo.Links, opt.threads())
	expected := func(a, b volume) float64 { return opt.Resolution * a.on(b) / l.total }
	rebuild := func(c uint32, link *algo.Links) {
		var whole volume
		for _, u := range members.of(int(c)) {
			whole.add(l.own[u])
			nodes, weights := l.row(u)
			for i, v := range nodes {
				if p.Of[v] == c {
					toRest[u] += weight(weights, i)
				}
			}
		}
		wellConnected := func(part uint32) bool {
			rest := whole
			rest.remove(parts[part])
			return !algo.Above(expected(parts[part], rest), toRest[part])
		}
		for _, u := range members.of(int(c)) {
			if joined[u] || !wellConnected(u) {
				continue
			}
			nodes, weights := l.row(u)
			link.Reset(len(nodes))
			for i, v := range nodes {
				if p.Of[v] == c {
					link.Add(of[v], weight(weights, i))
				}
			}
			best, bestGain, margin := u, 0.0, algo.Tie*(l.own[u].out+l.own[u].in)
			for _, to := range link.Met {
				if gain := to.Weight - expected(parts[u], parts[to.Community]); gain > bestGain+margin && wellConnected(to.Community) {
					best, bestGain = to.Community, gain
				}
			}
			if best != u {
				of[u], joined[best] = best, true
				parts[best].add(l.own[u])
				toRest[best] += toRest[u] - 2*link.To(best)
			}
		}
	}
	err := parallel.For(ctx, len(tallies), p.Count, communityGrain(p.Count), func(worker, lo, hi int) {
		for c := lo; c < hi; c++ {
			rebuild(uint32(c), &tallies[worker])
		}
	})
	return renumbered(of), err
}

// Connected splits the communities of a partition into their connected parts, ignoring directions.
func Connected(g *graph.Graph, of []uint32) Partition {
	p := Partition{Of: slices.Repeat([]uint32{graph.Absent}, len(of))}
	var stack []uint32
	reach := func(u uint32, nodes []uint32) {
		for _, v := range nodes {
			if of[v] == of[u] && p.Of[v] == graph.Absent {
				p.Of[v] = p.Of[u]
				stack = append(stack, v)
			}
		}
	}
	for root := range uint32(len(of)) {
		if p.Of[root] != graph.Absent {
			continue
		}
		p.Of[root] = uint32(p.Count)
		p.Count++
		for stack = append(stack, root); len(stack) > 0; {
			u := stack[len(stack)-1]
			stack = stack[:len(stack)-1]
			out, _ := g.Out(u)
			if reach(u, out); g.Directed() {
				in, _ := g.In(u)
				reach(u, in)
			}
		}
	}
	return p
}
