package graph

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
)

// Absent leaves a node and its edges out of the numbering given to Build.
const Absent = math.MaxUint32

// MaxNodes is the largest number of nodes that a graph can have.
const MaxNodes = math.MaxInt32

// chunkEdges bounds both the copying as a builder grows and the work between
// two checks for cancellation.
const chunkEdges = 1 << 16

// Builder collects edges. The graph that it builds does not depend on their
// order. It is not safe for concurrent use.
type Builder struct {
	rules   Rules
	chunks  []chunk
	added   int64
	dropped Dropped
}

type chunk struct {
	ends    [][2]uint32
	weights []float64
}

// NewBuilder returns an empty builder.
func NewBuilder(rules Rules) *Builder { return &Builder{rules: rules} }

// Add records the edge u->v. Unweighted rules ignore w. Self-loops and zero
// weights are dropped and counted; a weight that fails CheckWeight is an error.
func (b *Builder) Add(u, v uint32, w float64) error {
	if b.rules.Weighted {
		if err := CheckWeight(w); err != nil {
			return err
		}
	}
	switch {
	case u == v:
		b.dropped.SelfLoops++
		return nil
	case b.rules.Weighted && w == 0:
		b.dropped.ZeroWeights++
		return nil
	}
	if b.added%chunkEdges == 0 {
		b.chunks = append(b.chunks, chunk{})
	}
	c := &b.chunks[len(b.chunks)-1]
	if len(c.ends) == 0 && len(b.chunks) > 1 { // the first chunk grows, to keep small graphs small
		c.ends = make([][2]uint32, 0, chunkEdges)
		if b.rules.Weighted {
			c.weights = make([]float64, 0, chunkEdges)
		}
	}
	c.ends = append(c.ends, [2]uint32{u, v})
	if b.rules.Weighted {
		c.weights = append(c.weights, w)
	}
	b.added++
	return nil
}

// Build returns the graph on n nodes, and uses the builder up. If numbering is
// not nil, the node added as u becomes numbering[u], which must be Absent or a
// number that no other node gets. Parallel edges merge into one, as do opposite
// ones when the graph is undirected. It takes O(m log d) time for m edges and
// largest degree d.
func (b *Builder) Build(ctx context.Context, n int, numbering []uint32) (*Graph, Dropped, error) {
	if n > MaxNodes {
		return nil, Dropped{}, fmt.Errorf("the graph has %d nodes and the limit is %d: project a part of it", n, MaxNodes)
	}
	r := rows{offsets: make([]int64, n+1)}
	if err := b.countDegrees(ctx, r.offsets, numbering); err != nil {
		return nil, Dropped{}, err
	}
	if err := b.fill(ctx, &r); err != nil {
		return nil, Dropped{}, err
	}
	g := &Graph{out: r, directed: b.rules.Directed, weighted: b.rules.Weighted}
	before := g.EdgeCount()
	if err := g.out.mergeParallel(ctx, b.rules.Aggregation); err != nil {
		return nil, Dropped{}, err
	}
	b.dropped.Parallel = before - g.EdgeCount()
	if g.directed {
		g.in = g.out.transpose()
	}
	return g, b.dropped, nil
}

// countDegrees renumbers the edges in place and counts row u in counts[u+1].
func (b *Builder) countDegrees(ctx context.Context, counts []int64, numbering []uint32) error {
	for _, c := range b.chunks {
		if err := ctx.Err(); err != nil {
			return err
		}
		for i, e := range c.ends {
			if numbering != nil {
				e = [2]uint32{numbering[e[0]], numbering[e[1]]}
				c.ends[i] = e
			}
			if e[0] == Absent || e[1] == Absent {
				continue
			}
			if int(max(e[0], e[1])) >= len(counts)-1 {
				return fmt.Errorf("edge %d->%d is outside a graph of %d nodes", e[0], e[1], len(counts)-1)
			}
			counts[e[0]+1]++
			if !b.rules.Directed {
				counts[e[1]+1]++
			}
		}
	}
	return nil
}

// prefixSum turns counts into offsets and returns each row's first free place.
func prefixSum(offsets []int64) (next []int64) {
	for u := 1; u < len(offsets); u++ {
		offsets[u] += offsets[u-1]
	}
	return slices.Clone(offsets)
}

func (r *rows) put(next []int64, u, v uint32, w float64) {
	r.nodes[next[u]] = v
	if r.weights != nil {
		r.weights[next[u]] = w
	}
	next[u]++
}

func (b *Builder) fill(ctx context.Context, r *rows) error {
	next := prefixSum(r.offsets)
	r.nodes = make([]uint32, r.offsets[len(r.offsets)-1])
	if b.rules.Weighted {
		r.weights = make([]float64, len(r.nodes))
	}
	for k, c := range b.chunks {
		if err := ctx.Err(); err != nil {
			return err
		}
		for i, e := range c.ends {
			if e[0] == Absent || e[1] == Absent {
				continue
			}
			r.put(next, e[0], e[1], Weight(c.weights, i))
			if !b.rules.Directed {
				r.put(next, e[1], e[0], Weight(c.weights, i))
			}
		}
		b.chunks[k] = chunk{}
	}
	return nil
}

type arc struct {
	node   uint32
	weight float64
}

// mergeParallel sorts each row and closes it up over its repeated neighbours.
func (r *rows) mergeParallel(ctx context.Context, how Aggregation) error {
	var (
		arcs    []arc
		run     []float64
		lo, end int64
	)
	for u := 1; u < len(r.offsets); u++ {
		if u%1024 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		hi := r.offsets[u]
		if r.weights == nil {
			slices.Sort(r.nodes[lo:hi])
			end += int64(copy(r.nodes[end:], slices.Compact(r.nodes[lo:hi])))
			r.offsets[u], lo = end, hi
			continue
		}
		arcs = arcs[:0]
		for i := lo; i < hi; i++ {
			arcs = append(arcs, arc{r.nodes[i], r.weights[i]})
		}
		slices.SortFunc(arcs, func(a, b arc) int {
			return cmp.Or(cmp.Compare(a.node, b.node), cmp.Compare(a.weight, b.weight))
		})
		for i, a := range arcs {
			run = append(run, a.weight)
			if i+1 < len(arcs) && arcs[i+1].node == a.node {
				continue
			}
			w := how.Merge(run)
			if math.IsInf(w, 0) {
				return errors.New("the weights of parallel edges add up to infinity: scale them down, or use --aggregation max")
			}
			r.nodes[end], r.weights[end] = a.node, w
			end++
			run = run[:0]
		}
		r.offsets[u], lo = end, hi
	}
	sparse := end < int64(len(r.nodes))*3/4 // worth a copy, to free the rest
	r.nodes = trim(r.nodes, end, sparse)
	r.weights = trim(r.weights, end, sparse)
	return nil
}

func trim[T uint32 | float64](s []T, n int64, free bool) []T {
	switch {
	case s == nil:
		return nil
	case free:
		return slices.Clone(s[:n])
	}
	return s[:n]
}
