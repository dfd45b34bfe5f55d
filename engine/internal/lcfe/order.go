package lcfe

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync/atomic"

	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/engine/internal/algo"
	"github.com/venngraph/venn/internal/parallel"
)

// pathUnit makes betweenness a whole number, whose sum is the same in any order.
const pathUnit = 1 << 16

type edge struct {
	betweenness int64
	weight      float32
	lot         uint32
	u, v        uint32
}

// order returns the edges by betweenness, then heaviest first, then by lot.
func (s *state) order(ctx context.Context) ([]edge, error) {
	n, rng := s.g.NodeCount(), s.env.Rand(0)
	first := make([]int64, n+1)
	for u := range uint32(n) {
		first[u+1] = first[u] + int64(algo.Degree(s.g, u))
	}
	sums, pivots := make([]atomic.Int64, first[n]), rng.Perm(n)[:s.Pivots]
	searches := algo.PerWorker(s.env, func() *search {
		return &search{state: s, first: first, sums: sums, nodes: slices.Repeat([]reached{{distance: math.Inf(1)}}, n)}
	})
	err := parallel.For(ctx, s.env.Threads(), len(pivots), 1, func(worker, i, _ int) { searches(worker).from(uint32(pivots[i])) })
	if err != nil {
		return nil, err
	}
	edges, sign := make([]edge, 0, s.g.EdgeCount()), int64(1)
	if s.Order == Descending {
		sign = -1
	}
	back := slices.Clone(first) // each node's first entry that no edge has used yet
	for u := range uint32(n) {
		nodes, weights := s.g.Out(u)
		for i, v := range nodes {
			if v > u {
				edges = append(edges, edge{sign * (sums[first[u]+int64(i)].Load() + sums[back[v]].Load()), float32(graph.Weight(weights, i)), rng.Uint32(), u, v})
				back[v]++
			}
		}
	}
	slices.SortFunc(edges, func(a, b edge) int {
		switch {
		case a.betweenness != b.betweenness:
			return cmp.Compare(a.betweenness, b.betweenness)
		case a.weight != b.weight:
			return cmp.Compare(b.weight, a.weight)
		}
		return cmp.Compare(a.lot, b.lot)
	})
	return edges, s.env.Pass(ctx)
}

// search adds the shortest paths from one source at a time to the edges, as in
// Brandes, "A faster algorithm for betweenness centrality".
type search struct {
	*state
	first   []int64
	sums    []atomic.Int64 // by entry of the graph's rows
	nodes   []reached
	settled []uint32
	waiting algo.Heap
}

type reached struct {
	distance, paths, dependency float64
	turn                        int32 // at which it was settled, from 1
}

// mostPaths keeps the count of shortest paths finite on a large grid.
const mostPaths = 1e300

func (s *search) length(weights []float64, i int) float64 {
	switch {
	case weights == nil || s.Length == Hops:
		return 1
	case s.Length == Weight:
		return weights[i]
	}
	return 1 / weights[i]
}

func (s *search) from(source uint32) {
	s.nodes[source] = reached{paths: 1}
	if !s.g.Weighted() || s.Length == Hops {
		s.byBreadth(source)
	} else {
		s.byDistance(source)
	}
	for _, u := range slices.Backward(s.settled) {
		here := &s.nodes[u]
		share := (1 + here.dependency) / here.paths
		nodes, weights := s.g.Out(u)
		for i, v := range nodes {
			if there := &s.nodes[v]; there.turn < here.turn && !algo.Above(there.distance+s.length(weights, i), here.distance) {
				there.dependency += there.paths * share
				s.sums[s.first[u]+int64(i)].Add(int64(there.paths*share*pathUnit + 0.5))
			}
		}
	}
	for _, u := range s.settled {
		s.nodes[u] = reached{distance: math.Inf(1)}
	}
	s.settled = s.settled[:0]
}

func (s *search) byBreadth(source uint32) {
	s.settled = append(s.settled, source)
	for at := 0; at < len(s.settled); at++ {
		here := &s.nodes[s.settled[at]]
		here.turn, here.paths = int32(at+1), min(here.paths, mostPaths)
		nodes, _ := s.g.Out(s.settled[at])
		for _, v := range nodes {
			if there := &s.nodes[v]; there.distance > here.distance {
				if there.paths == 0 {
					there.distance, s.settled = here.distance+1, append(s.settled, v)
				}
				there.paths += here.paths
			}
		}
	}
}

func (s *search) byDistance(source uint32) {
	for s.waiting.Push(0, source); len(s.waiting) > 0; {
		_, u := s.waiting.Pop()
		here := &s.nodes[u]
		if here.turn > 0 {
			continue
		}
		s.settled = append(s.settled, u)
		here.turn, here.paths = int32(len(s.settled)), min(here.paths, mostPaths)
		nodes, weights := s.g.Out(u)
		for i, v := range nodes {
			switch there, distance := &s.nodes[v], here.distance+s.length(weights, i); {
			case there.turn > 0:
			case algo.Above(there.distance, distance):
				there.distance, there.paths = distance, here.paths
				s.waiting.Push(distance, v)
			case !algo.Above(distance, there.distance):
				there.paths += here.paths
			}
		}
	}
}
