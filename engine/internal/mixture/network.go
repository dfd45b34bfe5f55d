package mixture

import (
	"context"
	"math"
	"slices"

	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/engine/internal/algo"
	"github.com/venngraph/venn/internal/hugepage"
	"github.com/venngraph/venn/internal/parallel"
)

// network is an undirected graph with no isolated node, in compressed sparse row form. It renumbers the nodes,
// so that those which are likely to share a community lie close together in memory.
// Each edge is listed at both ends, and each listing is an arc. A network does not change once it is built.
type network struct {
	n       int      // the number of nodes
	offsets []int64  // the arcs of u are those from offsets[u] up to offsets[u+1]
	heads   []uint32 // by arc: its far end; ascending for each node
	weights []uint16 // by arc: its mass; nil when all are oneEdge
	total   mass     // of all edges, each counted once

	strengths []mass // by node: the mass of its edges; nil when weights is

	toGraph   []uint32 // by node: its number in the graph that the network was built from
	fromGraph []uint32 // the inverse of toGraph

	typicalDegree float64 // the geometric mean, which hubs hardly affect
	quick         bool    // see Options.Quick
}

// edge names an edge by one of its ends, and its index among that node's neighbours.
type edge struct{ node, index uint32 }

// newNetwork gives node order[u] of g the number u. The weights of g must come from withMasses.
func newNetwork(ctx context.Context, g *graph.Graph, order []uint32, workers int) (*network, error) {
	const grain = 1024
	n, arcs := len(order), 2*g.EdgeCount()
	net := &network{
		n:         n,
		offsets:   hugepage.Make[int64](n + 1),
		heads:     hugepage.Make[uint32](int(arcs)),
		total:     g.EdgeCount() * oneEdge,
		toGraph:   order,
		fromGraph: hugepage.Make[uint32](n),
	}
	if g.Weighted() {
		net.weights = hugepage.Make[uint16](int(arcs))
		net.strengths = hugepage.Make[mass](n)
	}
	for u, graphNode := range order {
		net.fromGraph[graphNode] = uint32(u)
		net.offsets[u+1] = net.offsets[u] + int64(algo.Degree(g, graphNode))
	}
	lnDegrees := 0.0
	for u := range uint32(n) {
		lnDegrees += algo.Log(float64(net.degree(u)))
	}
	net.typicalDegree = math.Exp(lnDegrees / float64(n))

	err := parallel.For(ctx, workers, n, grain, func(_, lo, hi int) {
		for graphNode := uint32(lo); graphNode < uint32(hi); graphNode++ {
			net.copyRow(g, graphNode)
		}
	})
	if g.Weighted() {
		net.total = sumMasses(net.weights) / 2
	}
	return net, err
}

// copyRow fills in the arcs of one node of g.
func (net *network) copyRow(g *graph.Graph, graphNode uint32) {
	u := net.fromGraph[graphNode]
	neighbours, weights := g.Out(graphNode)
	row := net.neighbours(u)
	for i, neighbour := range neighbours {
		row[i] = net.fromGraph[neighbour]
	}
	sortRow(row)
	for i, w := range weights {
		net.weights[net.arcTo(u, net.fromGraph[neighbours[i]])] = uint16(w)
		net.strengths[u] += mass(w)
	}
}

// sortRow sorts distinct numbers. In a short row it counts those below each, which has no branch to mispredict.
func sortRow(row []uint32) {
	var short [32]uint32
	if len(row) > len(short) {
		slices.Sort(row)
		return
	}
	unsorted := short[:copy(short[:], row)]
	for _, x := range unsorted {
		below := uint64(0)
		for _, y := range unsorted {
			below += (uint64(y) - uint64(x)) >> 63
		}
		row[below] = x
	}
}

func sumMasses(weights []uint16) (sum mass) {
	for _, w := range weights {
		sum += mass(w)
	}
	return sum
}

// strength returns the mass of all the edges of u.
func (net *network) strength(u uint32) mass {
	if net.weights == nil {
		return mass(net.degree(u)) * oneEdge
	}
	return net.strengths[u]
}

func (net *network) edgeCount() int { return len(net.heads) / 2 }

func (net *network) neighbours(u uint32) []uint32 { return net.heads[net.offsets[u]:net.offsets[u+1]] }

func (net *network) degree(u uint32) int { return int(net.offsets[u+1] - net.offsets[u]) }

// arc returns the arc that lists e at e.node.
func (net *network) arc(e edge) int64 { return net.offsets[e.node] + int64(e.index) }

// head returns the far end of an edge.
func (net *network) head(e edge) uint32 { return net.heads[net.arc(e)] }

// arcTo returns the arc from u to v, which must be neighbours. It takes a binary search.
func (net *network) arcTo(u, v uint32) int64 {
	return net.offsets[u] + int64(indexIn(net.neighbours(u), v))
}

// weight returns the mass of an arc.
func (net *network) weight(arc int64) mass {
	if net.weights == nil {
		return oneEdge
	}
	return mass(net.weights[arc])
}

// eachEdge visits every edge once, in order, named by its higher end. v is its lower end.
func (net *network) eachEdge(visit func(e edge, v uint32)) {
	for u := range uint32(net.n) {
		for i, v := range net.neighbours(u) {
			if v > u {
				break
			}
			visit(edge{node: u, index: uint32(i)}, v)
		}
	}
}
