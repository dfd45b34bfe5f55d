// Package partition divides a graph into disjoint communities. Overlapping
// methods start from its results.
package partition

import (
	"context"
	"math/rand/v2"

	"github.com/venngraph/venn/engine/graph"
)

// Partition puts every node in exactly one community.
type Partition struct {
	Of    []uint32 // by node; communities are numbered in order of their first node
	Count int
}

// Order lists the nodes community by community.
func (p Partition) Order() []uint32 { return grouped(p, nil).nodes }

// Options steer Louvain and Leiden.
type Options struct {
	Resolution float64 // larger gives smaller communities; 1 is plain modularity
	Seed       uint64
	Start      []uint32 // if not nil, the partition to begin from
	MaxLevels  int      // of Louvain; 0 for no limit
	Refine     bool     // Louvain moves the nodes of each level again, from the top down
	Iterations int      // of Leiden; 0 for one
	Workers    int      // they do not change the result
}

func (o Options) threads() int { return max(o.Workers, 1) }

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
// For Refine, see Rotta and Noack, "Multilevel local search algorithms for modularity clustering".
func Louvain(ctx context.Context, g *graph.Graph, opt Options) (Partition, error) {
	l := firstLevel(g)
	rng := rand.New(rand.NewPCG(opt.Seed, 0x6c6f757661696e))
	if l.total == 0 {
		return singletons(g.NodeCount()), nil
	}
	// The levels below the present one, which are kept only to be refined, and what each came to.
	var levels []*level
	var steps []Partition
	p, err := l.moveNodes(ctx, opt.Start, opt, rng)
	for err == nil && p.Count < len(p.Of) && len(steps)+1 != opt.MaxLevels {
		if steps = append(steps, p); opt.Refine {
			levels = append(levels, l)
		}
		if l, err = l.aggregate(ctx, p, opt.threads()); err == nil {
			p, err = l.moveNodes(ctx, nil, opt, rng)
		}
	}
	for i := len(steps) - 1; i >= 0 && err == nil; i-- {
		below := steps[i].Of
		for u, c := range below {
			below[u] = p.Of[c]
		}
		if p.Of = below; opt.Refine && i+1 < len(steps) {
			p, err = levels[i].moveNodes(ctx, below, opt, rng)
		}
	}
	return p, err
}

// Polish moves single nodes of opt.Start for as long as that raises modularity.
func Polish(ctx context.Context, g *graph.Graph, opt Options) (Partition, error) {
	opt.MaxLevels = 1
	return Louvain(ctx, g, opt)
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
