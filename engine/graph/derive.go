package graph

import "math"

// Undirected returns g without directions: the weight between u and v is that
// of u->v plus that of v->u, so a mutual pair in an unweighted graph weighs 2.
// An undirected g is returned as it is. The cost is linear in the edges.
func (g *Graph) Undirected() *Graph {
	if !g.directed {
		return g
	}
	n, most := g.NodeCount(), 2*len(g.out.nodes)
	r := rows{make([]int64, n+1), make([]uint32, 0, most), make([]float64, 0, most)}
	for u := range uint32(n) {
		out, outWeights := g.Out(u)
		in, inWeights := g.In(u)
		for i, j := 0, 0; i < len(out) || j < len(in); {
			v, w := uint32(math.MaxUint32), 0.0
			if i < len(out) {
				v = out[i]
			}
			if j < len(in) && in[j] <= v {
				v, w = in[j], Weight(inWeights, j)
				j++
			}
			if i < len(out) && out[i] == v {
				w += Weight(outWeights, i)
				i++
			}
			r.nodes = append(r.nodes, v)
			r.weights = append(r.weights, min(w, math.MaxFloat64))
		}
		r.offsets[u+1] = int64(len(r.nodes))
	}
	if !g.weighted && len(r.nodes) == most {
		r.weights = nil
	}
	return &Graph{out: r, weighted: r.weights != nil}
}

// WithoutIsolated returns g less its isolated nodes, with the others in their
// old order, and for each of them its number in g.
func (g *Graph) WithoutIsolated() (compact *Graph, original []uint32) {
	n := g.NodeCount()
	renumber := make([]uint32, n)
	original = make([]uint32, 0, n)
	for u := range uint32(n) {
		if !g.Isolated(u) {
			renumber[u] = uint32(len(original))
			original = append(original, u)
		}
	}
	if len(original) == n {
		return g, original
	}
	shrink := func(r rows) rows {
		s := rows{make([]int64, len(original)+1), make([]uint32, len(r.nodes)), r.weights}
		for i, u := range original {
			s.offsets[i+1] = r.offsets[u+1]
		}
		for i, v := range r.nodes {
			s.nodes[i] = renumber[v]
		}
		return s
	}
	compact = &Graph{out: shrink(g.out), directed: g.directed, weighted: g.weighted}
	if g.directed {
		compact.in = shrink(g.in)
	}
	return compact, original
}

// Reweighted returns g with weight(u, v, w) on each edge u->v that had w. It must
// be positive and finite, and in an undirected graph the same for v->u. If weight
// is nil, the result has no weights.
func (g *Graph) Reweighted(weight func(u, v uint32, w float64) float64) *Graph {
	with := func(r rows, incoming bool) rows {
		changed := rows{offsets: r.offsets, nodes: r.nodes}
		if weight == nil || r.offsets == nil {
			return changed
		}
		changed.weights = make([]float64, 0, len(r.nodes))
		for u := range uint32(g.NodeCount()) {
			nodes, weights := r.row(u)
			for i, v := range nodes {
				from, to := u, v
				if incoming {
					from, to = v, u
				}
				changed.weights = append(changed.weights, weight(from, to, Weight(weights, i)))
			}
		}
		return changed
	}
	return &Graph{out: with(g.out, false), in: with(g.in, true), directed: g.directed, weighted: weight != nil}
}

// transpose returns the in-edges of the out-edges r.
func (r *rows) transpose() rows {
	n := len(r.offsets) - 1
	t := rows{offsets: make([]int64, n+1), nodes: make([]uint32, len(r.nodes))}
	if r.weights != nil {
		t.weights = make([]float64, len(r.nodes))
	}
	for _, v := range r.nodes {
		t.offsets[v+1]++
	}
	next := prefixSum(t.offsets)
	for u := range uint32(n) {
		nodes, weights := r.row(u)
		for i, v := range nodes {
			t.put(next, v, u, Weight(weights, i))
		}
	}
	return t
}
