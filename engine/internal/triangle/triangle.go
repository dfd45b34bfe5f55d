// Package triangle counts the triangles and 4-cliques on each edge of an undirected graph.
package triangle

import (
	"context"
	"math/bits"
	"slices"
	"sync/atomic"

	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/engine/internal/algo"
	"github.com/venngraph/venn/internal/parallel"
)

// Counts lists each edge once, at its end of lower (degree, number). A node then
// has at most sqrt(2m) edges listed, however large a hub it is.
type Counts struct {
	First     []int64  // the edges of u are those from First[u] up to First[u+1]
	To        []uint32 // by edge, ascending for each node
	Triangles []uint32 // by edge
	cliques   []uint64 // by edge, doubled
}

// Cliques returns the number of 4-cliques on an edge, if they were asked for.
func (c *Counts) Cliques(edge int64) uint64 { return c.cliques[edge] / 2 }

// Count takes O(m^1.5) time at worst, and for cliques one intersection of two bit
// rows for each triangle more. It never lists a clique.
func Count(ctx context.Context, g *graph.Graph, cliques bool, env algo.Env) (*Counts, error) {
	n, m := g.NodeCount(), g.EdgeCount()
	c := &Counts{First: make([]int64, n+1), To: make([]uint32, 0, m), Triangles: make([]uint32, m)}
	if cliques {
		c.cliques = make([]uint64, m)
	}
	for u := range uint32(n) {
		nodes, _ := g.Out(u)
		for _, v := range nodes {
			if d := algo.Degree(g, v); d > len(nodes) || (d == len(nodes) && v > u) {
				c.To = append(c.To, v)
			}
		}
		c.First[u+1] = int64(len(c.To))
	}
	counters := algo.PerWorker(env, func() *counter { return &counter{Counts: c, place: make([]int32, n)} })
	err := parallel.For(ctx, env.Threads(), n, 64, func(worker, lo, hi int) {
		for u := lo; u < hi; u++ {
			counters(worker).countAt(u)
		}
	})
	if err != nil {
		return nil, err
	}
	return c, env.Pass(ctx)
}

type counter struct {
	*Counts
	place   []int32 // of each node among the current one's listed edges, plus one
	closing []closing
	rows    []uint64
	spokes  []struct{ triangles, cliques uint64 }
}

// closing is an edge between the ends of the current node's edges i and j.
type closing struct {
	i, j int32
	edge int64
}

// countAt counts the triangles and cliques whose lowest node is u.
func (c *counter) countAt(u int) {
	ends := c.To[c.First[u]:c.First[u+1]]
	for i, v := range ends {
		c.place[v] = int32(i + 1)
	}
	c.closing = c.closing[:0]
	for i, v := range ends {
		for edge := c.First[v]; edge < c.First[v+1]; edge++ {
			if j := c.place[c.To[edge]]; j > 0 {
				c.closing = append(c.closing, closing{int32(i), j - 1, edge})
			}
		}
	}
	for _, v := range ends {
		c.place[v] = 0
	}
	c.spokes = slices.Grow(c.spokes[:0], len(ends))[:len(ends)]
	clear(c.spokes)
	for _, t := range c.closing {
		atomic.AddUint32(&c.Triangles[t.edge], 1)
		c.spokes[t.i].triangles++
		c.spokes[t.j].triangles++
	}
	if c.cliques != nil && len(c.closing) >= 3 {
		c.countCliques()
	}
	for i, s := range c.spokes {
		if edge := c.First[u] + int64(i); s.triangles > 0 {
			atomic.AddUint32(&c.Triangles[edge], uint32(s.triangles))
			if s.cliques > 0 {
				atomic.AddUint64(&c.cliques[edge], s.cliques)
			}
		}
	}
}

// countCliques finds them as triangles among the closing edges. A spoke meets each from two of those.
func (c *counter) countCliques() {
	words := int32(len(c.spokes)+63) / 64
	size := int(words) * len(c.spokes)
	c.rows = slices.Grow(c.rows[:0], size)[:size]
	clear(c.rows)
	for _, t := range c.closing {
		c.rows[t.i*words+t.j/64] |= 1 << (t.j % 64)
		c.rows[t.j*words+t.i/64] |= 1 << (t.i % 64)
	}
	for _, t := range c.closing {
		common := uint64(0)
		for k := range words {
			common += uint64(bits.OnesCount64(c.rows[t.i*words+k] & c.rows[t.j*words+k]))
		}
		if common > 0 {
			atomic.AddUint64(&c.cliques[t.edge], 2*common)
			c.spokes[t.i].cliques += common
			c.spokes[t.j].cliques += common
		}
	}
}
