// Package gonumview shows a CSR graph through gonum's interfaces, without
// copying it. Node ids are the CSR's node numbers.
package gonumview

import (
	"slices"

	gonum "gonum.org/v1/gonum/graph"
	"gonum.org/v1/gonum/graph/iterator"
	"gonum.org/v1/gonum/graph/simple"

	"github.com/venngraph/venn/engine/graph"
)

// Of returns a view of g. It is also a [gonum.WeightedDirected] if g is
// directed, and otherwise a [gonum.WeightedUndirected]. An edge without a
// weight weighs 1, and a missing edge 0.
func Of(g *graph.Graph) gonum.Weighted {
	if g.Directed() {
		return directed{view{g}}
	}
	return undirected{view{g}}
}

type view struct{ g *graph.Graph }

func (v view) has(id int64) bool { return id >= 0 && id < int64(v.g.NodeCount()) }

func (v view) Node(id int64) gonum.Node {
	if !v.has(id) {
		return nil
	}
	return simple.Node(id)
}

func (v view) Nodes() gonum.Nodes {
	if v.g.NodeCount() == 0 {
		return gonum.Empty
	}
	return iterator.NewImplicitNodes(0, v.g.NodeCount(), func(id int) gonum.Node { return simple.Node(id) })
}

func (v view) row(id int64, of func(uint32) ([]uint32, []float64)) gonum.Nodes {
	if !v.has(id) {
		return gonum.Empty
	}
	row, _ := of(uint32(id))
	nodes := make([]gonum.Node, len(row))
	for i, u := range row {
		nodes[i] = simple.Node(u)
	}
	return iterator.NewOrderedNodes(nodes)
}

func (v view) From(id int64) gonum.Nodes { return v.row(id, v.g.Out) }

func (v view) find(from, to int64) (weight float64, found bool) {
	if !v.has(from) || !v.has(to) {
		return 0, false
	}
	nodes, weights := v.g.Out(uint32(from))
	i, found := slices.BinarySearch(nodes, uint32(to))
	if !found {
		return 0, false
	}
	return graph.Weight(weights, i), true
}

func (v view) Weight(from, to int64) (float64, bool) {
	w, found := v.find(from, to)
	return w, found || from == to
}

func (v view) WeightedEdge(from, to int64) gonum.WeightedEdge {
	w, found := v.find(from, to)
	if !found {
		return nil
	}
	return simple.WeightedEdge{F: simple.Node(from), T: simple.Node(to), W: w}
}

func (v view) Edge(from, to int64) gonum.Edge { return v.WeightedEdge(from, to) }

func (v view) HasEdgeBetween(x, y int64) bool { return v.Edge(x, y) != nil || v.Edge(y, x) != nil }

type directed struct{ view }

func (d directed) HasEdgeFromTo(from, to int64) bool { return d.Edge(from, to) != nil }
func (d directed) To(id int64) gonum.Nodes           { return d.row(id, d.g.In) }

type undirected struct{ view }

func (u undirected) EdgeBetween(x, y int64) gonum.Edge { return u.Edge(x, y) }
func (u undirected) WeightedEdgeBetween(x, y int64) gonum.WeightedEdge {
	return u.WeightedEdge(x, y)
}
