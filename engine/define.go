package engine

import (
	"context"

	"github.com/venngraph/venn/engine/cover"
	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/engine/internal/algo"
)

// detector is an algorithm as its own package offers it.
type detector[P comparable] func(context.Context, *graph.Graph, P, algo.Env) (algo.Found, error)

// define completes an entry. The detector gets a graph that has an edge, with no
// isolated node, and without the directions or weights that the entry does not take.
func define[P comparable](a Algorithm, s settings[P], detect detector[P], need func(Size, P) footprint) Algorithm {
	a.Params = s.params()
	a.memory = func(size Size, p Params) int64 { return need(size, s.typed(p)).bytes(size) + a.preparation(size) }
	a.run = func(ctx context.Context, whole *graph.Graph, p Params, opt Options) (Result, error) {
		found, original := algo.Found{}, []uint32(nil)
		if whole.EdgeCount() > 0 {
			var g *graph.Graph
			var err error
			g, original = algo.Prepare(a.view(whole))
			env := algo.Env{Seed: opt.Seed, Workers: opt.Workers, Initial: initial(opt.Initial, whole), Memory: opt.Memory, Step: opt.Step}
			if found, err = detect(ctx, g, s.typed(p), env); err != nil {
				return Result{}, err
			}
		}
		chosen := Params{map[string]Value{}}
		for name, value := range found.Chosen {
			chosen.values[name] = Value(value)
		}
		return Result{Cover: found.Cover(whole.NodeCount(), opt.MinSize, original), Converged: !found.Unsettled, Chosen: chosen, Warnings: found.Warnings}, ctx.Err()
	}
	return a
}

// view returns what the algorithm takes of g.
func (a Algorithm) view(g *graph.Graph) *graph.Graph {
	plain := !a.Weighted || (a.plainPairs && !g.Weighted())
	if !a.Directed {
		g = g.Undirected()
	}
	if plain {
		return g.Reweighted(nil)
	}
	return g
}

// initial returns a community, below their number, for each node of g that is not isolated.
func initial(c *cover.Cover, g *graph.Graph) (of []uint32) {
	if c == nil {
		return nil
	}
	firstMember := map[uint32]uint32{}
	for u := range uint32(g.NodeCount()) {
		if g.Isolated(u) {
			continue
		}
		number := uint32(len(of))
		if mine := c.Of(u); len(mine) > 0 {
			if _, met := firstMember[mine[0].Community]; !met {
				firstMember[mine[0].Community] = number
			}
			number = firstMember[mine[0].Community]
		}
		of = append(of, number)
	}
	return of
}

// footprint is the memory that an algorithm takes at its peak, garbage included.
// The figures are fitted to runs on graphs of a million edges, with two workers.
type footprint struct{ perNode, perEdge int64 }

func (f footprint) bytes(s Size) int64 { return f.perNode*s.Nodes + f.perEdge*s.Edges }

// linear is the need of an algorithm whose parameters do not change it.
func linear[P comparable](perNode, perEdge int64) func(Size, P) footprint {
	return func(Size, P) footprint { return footprint{perNode, perEdge} }
}

// preparation is the memory for the copies of a graph with scaled weights, or without directions.
func (a Algorithm) preparation(s Size) (bytes int64) {
	if s.Weighted && a.Weighted {
		bytes += 46 * s.Edges
	}
	if s.Directed && !a.Directed {
		bytes += 24 * s.Edges
	}
	return bytes
}
