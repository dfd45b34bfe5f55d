// Package alphahc finds disjoint communities by merging along ever less similar
// edges, and cutting the hierarchy by modularity. An edge's similarity is
//
//	s(u,v) = (1-alpha) * (t+2) / sqrt((d(u)+1) * (d(v)+1))
//	       + alpha * (1 + 2t + q) / min(d(u)+T(u), d(v)+T(v))
//
// d is the degree, T the triangles at a node, and t and q the triangles and
// 4-cliques on the edge. Weights and directions are not used.
//
// See Ben Hassine, Jabbour, Kmimech, Raddaoui and Graiet, "A non-overlapping
// community detection approach based on α-structural similarity", equation 3.
package alphahc

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/engine/internal/algo"
	"github.com/venngraph/venn/engine/internal/triangle"
)

// The rules for where to cut the hierarchy.
const (
	Best      = "best"       // at the earliest level of highest modularity
	FirstDrop = "first-drop" // just before the first level that lowers it
)

// Params are the settings.
type Params struct {
	Alpha            float64
	Stop             string
	AttachSingletons bool // a node left alone joins its most similar neighbour
}

// Defaults returns the settings that hold up on graphs with hubs.
func Defaults() Params { return Params{Alpha: 0.5, Stop: Best} }

// Paper returns the paper's settings.
func Paper() Params { return Params{Alpha: 1, Stop: FirstDrop} }

type edge struct {
	u, v       uint32
	similarity float64
}

// Detect takes an undirected graph. After the triangles are counted, it takes
// O(m log m) time and O(m) memory.
func Detect(ctx context.Context, g *graph.Graph, p Params, env algo.Env) (algo.Found, error) {
	edges, err := similarities(ctx, g, p.Alpha, env)
	if err != nil {
		return algo.Found{}, err
	}
	slices.SortFunc(edges, func(a, b edge) int { return cmp.Compare(b.similarity, a.similarity) })
	tree, changes, err := merge(ctx, g.NodeCount(), edges)
	if err != nil {
		return algo.Found{}, err
	}
	last, of := cut(changes, p.Stop), make([]uint32, g.NodeCount())
	for u := range of {
		of[u] = tree.root(uint32(u), last)
	}
	if p.AttachSingletons {
		attach(of, edges)
	}
	return algo.Found{Memberships: algo.Disjoint(of)}, env.Pass(ctx)
}

func similarities(ctx context.Context, g *graph.Graph, alpha float64, env algo.Env) ([]edge, error) {
	counts, err := triangle.Count(ctx, g, alpha > 0, env)
	if err != nil {
		return nil, err
	}
	n := uint32(g.NodeCount())
	around := make([]float64, n) // d + T: the edges among a node and its neighbours
	for u := range n {
		for e := counts.First[u]; e < counts.First[u+1]; e++ {
			share := 1 + float64(counts.Triangles[e])/2
			around[u] += share
			around[counts.To[e]] += share
		}
	}
	edges := make([]edge, 0, g.EdgeCount())
	for u := range n {
		for e := counts.First[u]; e < counts.First[u+1]; e++ {
			v, t := counts.To[e], float64(counts.Triangles[e])
			// Whole numbers are divided first, so that equal ratios make one level.
			// The conversions keep each product rounded on machines that would fuse it.
			s := float64((1 - alpha) * math.Sqrt((t+2)*(t+2)/(float64(algo.Degree(g, u)+1)*float64(algo.Degree(g, v)+1))))
			if alpha > 0 {
				s += float64(alpha * ((1 + 2*t + float64(counts.Cliques(e))) / min(around[u], around[v])))
			}
			edges = append(edges, edge{u, v, s})
		}
	}
	return edges, nil
}

const never = math.MaxInt

// forest is a union-find without path compression, so that it can be read as of any level.
type forest []struct {
	parent, size uint32
	level        int // at which the node got its parent
}

func (f forest) root(u uint32, asOf int) uint32 {
	for f[u].level != never && f[u].level <= asOf {
		u = f[u].parent
	}
	return u
}

// met returns the level at which u and v came together.
func (f forest) met(u, v uint32) (level int) {
	for u != v {
		if f[u].level > f[v].level {
			u, v = v, u
		}
		u, level = f[u].parent, f[u].level
	}
	return level
}

// merge unites the ends of edges, which come most similar first. A level is one
// value of similarity. It returns the change that each makes to the modularity
// with similarities as weights.
func merge(ctx context.Context, n int, edges []edge) (f forest, changes []float64, err error) {
	f = make(forest, n)
	for u := range f {
		f[u].size, f[u].level = 1, never
	}
	volume, total := make([]float64, n), 0.0
	for _, e := range edges {
		volume[e.u] += e.similarity
		volume[e.v] += e.similarity
		total += 2 * e.similarity
	}
	for i, e := range edges {
		if i%(1<<16) == 0 && ctx.Err() != nil {
			return nil, nil, ctx.Err()
		}
		if i == 0 || e.similarity != edges[i-1].similarity {
			changes = append(changes, 0)
		}
		level := len(changes) - 1
		large, small := f.root(e.u, level), f.root(e.v, level)
		if large == small {
			continue
		}
		if f[large].size < f[small].size {
			large, small = small, large
		}
		changes[level] -= 2 * volume[large] * volume[small] / (total * total)
		f[small].parent, f[small].level = large, level
		f[large].size += f[small].size
		volume[large] += volume[small]
	}
	for _, e := range edges {
		changes[f.met(e.u, e.v)] += 2 * e.similarity / total
	}
	return f, changes, nil
}

// cut returns the last level to apply, or -1 for none.
func cut(changes []float64, stop string) int {
	const noise = 1e-14
	best, sinceBest := -1, 0.0
	for level, change := range changes {
		if stop == FirstDrop && change < -noise {
			return level - 1
		}
		if sinceBest += change; sinceBest > noise || stop == FirstDrop {
			best, sinceBest = level, 0
		}
	}
	return best
}

// attach puts each node that is alone with its most similar neighbour, or the lowest of those.
func attach(of []uint32, edges []edge) {
	size, closest := make([]uint32, len(of)), make([]edge, len(of))
	for _, c := range of {
		size[c]++
	}
	for _, e := range edges {
		for _, e := range [2]edge{e, {e.v, e.u, e.similarity}} {
			if best := closest[e.u]; e.similarity > best.similarity || (e.similarity == best.similarity && e.v < best.v) {
				closest[e.u] = e
			}
		}
	}
	sets := algo.Union(of) // a community has the number of one of its members
	for u := range uint32(len(of)) {
		if size[u] == 1 {
			sets.Unite(u, closest[u].v)
		}
	}
	for u := range of {
		of[u] = sets.Root(uint32(u))
	}
}
