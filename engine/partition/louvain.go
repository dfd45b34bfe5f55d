// Package partition divides a graph into disjoint communities. Overlapping
// methods start from its results.
package partition

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/venngraph/venn/engine/graph"
)

// Partition puts every node in exactly one community.
type Partition struct {
	Of    []uint32 // by node; communities are numbered in order of their first node
	Count int
}

// Options steer Louvain.
type Options struct {
	Resolution float64 // larger gives smaller communities; 1 is plain modularity
	Seed       uint64
	MaxLevels  int // 0 for no limit
}

// Louvain returns a partition of high modularity
//
//	Q = sum over C of inside(C)/M - resolution * out(C)*in(C)/M^2
//
// M is the total edge weight, inside(C) the weight within community C, and
// out(C) and in(C) the weight that leaves and enters its nodes. In an undirected
// graph each is half of their strength, which gives Newman's modularity. An
// isolated node stays alone. A level takes time and memory about linear in its edges.
//
// See Blondel, Guillaume, Lambiotte and Lefebvre, "Fast unfolding of communities
// in large networks", and for directions Dugué and Perez, "Directed Louvain:
// maximizing modularity in directed networks". Unlike there, a node is visited
// again only after a neighbour has moved, which saves most of the visits.
func Louvain(ctx context.Context, g *graph.Graph, opt Options) (Partition, error) {
	l := firstLevel(g)
	rng := rand.New(rand.NewPCG(opt.Seed, 0x6c6f757661696e))
	p := singletons(g.NodeCount())
	for depth := 1; l.total > 0; depth++ {
		step, err := l.moveNodes(ctx, opt.Resolution, rng)
		if err != nil {
			return Partition{}, err
		}
		for u, c := range p.Of {
			p.Of[u] = step.Of[c]
		}
		p.Count = step.Count
		if step.Count == len(step.Of) || depth == opt.MaxLevels {
			break
		}
		if l, err = l.aggregate(ctx, step); err != nil {
			return Partition{}, err
		}
	}
	return p, nil
}

func singletons(n int) Partition {
	p := Partition{Of: make([]uint32, n), Count: n}
	for u := range p.Of {
		p.Of[u] = uint32(u)
	}
	return p
}

// renumbered turns community numbers below len(of) into a Partition, in place.
func renumbered(of []uint32) Partition {
	number := make([]uint32, len(of)) // plus one
	count := uint32(0)
	for u, c := range of {
		if number[c] == 0 {
			count++
			number[c] = count
		}
		of[u] = number[c] - 1
	}
	return Partition{Of: of, Count: int(count)}
}

// shares returns the share of weight inside communities, and the share expected
// there by chance.
func shares(g *graph.Graph, p Partition) (inside, expected float64) {
	out, in := make([]float64, p.Count), make([]float64, p.Count)
	unit, total := g.MaxWeight(), 0.0
	for u, c := range p.Of {
		nodes, weights := g.Out(uint32(u))
		for i, v := range nodes {
			w := graph.Weight(weights, i) / unit
			total += w
			out[c] += w
			in[p.Of[v]] += w
			if p.Of[v] == c {
				inside += w
			}
		}
	}
	if total == 0 {
		return 0, 0
	}
	for c := range out {
		expected += out[c] / total * in[c] / total
	}
	return inside / total, expected
}

// EstimateResolution returns the resolution at which maximising modularity is
// the same as fitting the planted partition model that p suggests:
//
//	(a - b) / ln(a/b),  a = e/x,  b = (1-e)/(1-x)
//
// e is the share of weight inside communities and x the share expected by
// chance. It returns false when e or x is 1 or a <= b, where there is no estimate.
//
// See Newman, "Equivalence between modularity optimization and maximum
// likelihood methods for community detection".
func EstimateResolution(g *graph.Graph, p Partition) (resolution float64, ok bool) {
	const nearlyOne = 1 - 1e-12
	e, x := shares(g, p)
	if e >= nearlyOne || x >= nearlyOne || e <= x {
		return 0, false
	}
	a, b := e/x, (1-e)/(1-x)
	return (a - b) / math.Log(a/b), true
}
