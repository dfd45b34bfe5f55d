package partition

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/engine/internal/algo"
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
		next, err := first.iterate(ctx, of, opt.Resolution, rng)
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

func (l *level) iterate(ctx context.Context, start []uint32, resolution float64, rng *rand.Rand) ([]uint32, error) {
	at := singletons(len(l.out)).Of // each node's place in the current level
	for {
		p, err := l.moveNodes(ctx, start, resolution, rng)
		if err != nil {
			return nil, err
		}
		parts, err := l.refine(ctx, p, resolution, rng)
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
		if l, err = l.aggregate(ctx, parts); err != nil {
			return nil, err
		}
	}
}

// refine returns parts of the communities of p. A node that is still alone may
// join a part of its community, if both have at least the expected weight to the rest of it.
func (l *level) refine(ctx context.Context, p Partition, resolution float64, rng *rand.Rand) (Partition, error) {
	n := len(l.out)
	of, order := singletons(n).Of, singletons(n).Of
	whole, parts := l.volumes(p.Of), l.volumes(of)
	toRest, joined := make([]float64, n), make([]bool, n)
	for u := range n {
		for i := l.offsets[u]; i < l.offsets[u+1]; i++ {
			if p.Of[l.nodes[i]] == p.Of[u] {
				toRest[u] += l.weight(i)
			}
		}
	}
	expected := func(a, b volume) float64 { return resolution * (a.out*b.in + a.in*b.out) / l.total }
	wellConnected := func(part uint32) bool {
		own, all := parts[part], whole[p.Of[part]]
		return !algo.Above(expected(own, volume{all.out - own.out, all.in - own.in}), toRest[part])
	}
	rng.Shuffle(n, func(i, j int) { order[i], order[j] = order[j], order[i] })
	link := algo.NewTally(n)
	for step, u := range order {
		if step%1024 == 0 && ctx.Err() != nil {
			return Partition{}, ctx.Err()
		}
		if joined[u] || !wellConnected(u) {
			continue
		}
		for i := l.offsets[u]; i < l.offsets[u+1]; i++ {
			if v := l.nodes[i]; p.Of[v] == p.Of[u] {
				link.Add(of[v], l.weight(i))
			}
		}
		best, bestGain := u, 0.0
		for _, part := range link.Met {
			if gain := link.Weight[part] - expected(parts[u], parts[part]); gain > bestGain+algo.Tie*(l.out[u]+l.in[u]) && wellConnected(part) {
				best, bestGain = part, gain
			}
		}
		if best != u {
			of[u], joined[best] = best, true
			parts[best].out += l.out[u]
			parts[best].in += l.in[u]
			toRest[best] += toRest[u] - 2*link.Weight[best]
		}
		link.Clear()
	}
	return renumbered(of), nil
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
