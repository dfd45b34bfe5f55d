// Package walk holds the random walks on a graph. A step from u follows an edge
// u->v with probability P(u,v), its share of the weight that leaves u.
package walk

import (
	"context"
	"errors"
	"math"

	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/engine/internal/algo"
	"github.com/venngraph/venn/internal/parallel"
)

const (
	tolerance = 1e-10 // on the change of the whole distribution in one step
	mostSteps = 10_000
	// rarest keeps a node that the walk all but never visits from a share of exactly 0.
	rarest = 1e-60
)

// Chain is a walk that sometimes jumps: with probability teleport, and always from
// a node that no edge leaves. It lands on a node in proportion to that node's
// strength in both directions.
type Chain struct {
	Follow     []float64 // the chance of following u->v is Follow[u] times its weight
	Jump       []float64 // the chance of jumping from each node
	Land       []float64 // the chance of a jump ending at each node
	Stationary []float64 // the share of time spent at each node, in the long run
	Settled    bool      // Stationary reached its tolerance

	g   *graph.Graph
	out []float64
}

// NewChain finds the stationary distribution by power iteration, in steps that are
// linear in the edges. With no teleport, a directed graph must be strongly connected.
func NewChain(ctx context.Context, g *graph.Graph, teleport float64, env algo.Env) (*Chain, error) {
	n := g.NodeCount()
	if teleport == 0 && g.Directed() && (!reachesAll(n, g.Out) || !reachesAll(n, g.In)) {
		return nil, errors.New("teleport=0 needs a strongly connected graph, and in this one some nodes cannot reach others, so the walk would die out there; add --param teleport=0.15")
	}
	out, total := algo.Strengths(g)
	c := &Chain{g: g, out: out, Follow: make([]float64, n), Jump: make([]float64, n), Land: algo.InStrengths(g)}
	for u := range n {
		c.Land[u], c.Jump[u] = (c.Land[u]+out[u])/(2*total), 1
		if out[u] > 0 {
			c.Follow[u], c.Jump[u] = (1-teleport)/out[u], teleport
		}
	}
	now, sent := append([]float64(nil), c.Land...), make([]float64, n)
	next := make([]float64, n)
	for step := 0; step < mostSteps && !c.Settled; step++ {
		jumped := 0.0
		for u, share := range now {
			sent[u] = share * c.Follow[u]
			jumped += share * c.Jump[u]
		}
		err := parallel.For(ctx, env.Threads(), n, 4096, func(_, lo, hi int) {
			for v := lo; v < hi; v++ {
				sum := jumped * c.Land[v]
				nodes, weights := g.In(uint32(v))
				for i, u := range nodes {
					sum += sent[u] * graph.Weight(weights, i)
				}
				if teleport == 0 { // staying put half the time ends any cycling
					sum = (sum + now[v]) / 2
				}
				next[v] = max(sum, rarest)
			}
		})
		if err != nil {
			return nil, err
		}
		change := 0.0
		for u := range now {
			change += math.Abs(next[u] - now[u])
		}
		now, next, c.Settled = next, now, change < tolerance
	}
	c.Stationary = now
	return c, env.Pass(ctx)
}

// Flow returns the graph whose weights are in proportion to Stationary(u) * P(u,v):
// how often the walk takes each edge. Jumps are no part of it.
func (c *Chain) Flow() *graph.Graph {
	if !c.g.Directed() { // the walk is at each node in proportion to its strength
		return c.g
	}
	return algo.Scaled(c.g.Reweighted(func(u, _ uint32, w float64) float64 { return c.Stationary[u] * w / c.out[u] }))
}

func reachesAll(n int, row func(uint32) ([]uint32, []float64)) bool {
	seen, queue := make([]bool, n), []uint32{0}
	seen[0] = true
	for at := 0; at < len(queue); at++ {
		nodes, _ := row(queue[at])
		for _, v := range nodes {
			if !seen[v] {
				seen[v], queue = true, append(queue, v)
			}
		}
	}
	return len(queue) == n
}

// Acyclic reports whether no walk along edges can return to a node.
func Acyclic(g *graph.Graph) bool {
	waiting := make([]int32, g.NodeCount())
	var free []uint32
	for u := range uint32(len(waiting)) {
		in, _ := g.In(u)
		if waiting[u] = int32(len(in)); len(in) == 0 {
			free = append(free, u)
		}
	}
	for at := 0; at < len(free); at++ {
		out, _ := g.Out(free[at])
		for _, v := range out {
			if waiting[v]--; waiting[v] == 0 {
				free = append(free, v)
			}
		}
	}
	return len(free) == len(waiting)
}
