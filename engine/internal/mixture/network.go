package mixture

import (
	"math"
	"slices"

	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/engine/internal/algo"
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

	toGraph   []uint32 // by node: its number in the graph that the network was built from
	fromGraph []uint32 // the inverse of toGraph

	typicalDegree float64 // the geometric mean, which hubs hardly affect
	quick         bool    // see Options.Quick
}

// edge names an edge by one of its ends, and its index among that node's neighbours.
type edge struct{ node, index uint32 }

// newNetwork gives node order[u] of g the number u. The weights of g must come from withMasses.
func newNetwork(g *graph.Graph, order []uint32) *network {
	n, arcs := len(order), 2*g.EdgeCount()
	net := &network{
		n:         n,
		offsets:   make([]int64, n+1),
		heads:     make([]uint32, arcs),
		toGraph:   order,
		fromGraph: make([]uint32, n),
	}
	if g.Weighted() {
		net.weights = make([]uint16, arcs)
	}
	lnDegrees := 0.0
	for u, graphNode := range order {
		degree := algo.Degree(g, graphNode)
		lnDegrees += algo.Log(float64(degree))
		net.fromGraph[graphNode] = uint32(u)
		net.offsets[u+1] = net.offsets[u] + int64(degree)
	}
	net.typicalDegree = math.Exp(lnDegrees / float64(n))

	// Listing each node in the rows of its neighbours, in order, leaves every row ascending.
	nextArc := slices.Clone(net.offsets)
	for u, graphNode := range order {
		neighbours, weights := g.Out(graphNode)
		for i, neighbour := range neighbours {
			v := net.fromGraph[neighbour]
			arc := nextArc[v]
			nextArc[v]++
			net.heads[arc] = uint32(u)
			if weights != nil {
				net.weights[arc] = uint16(weights[i])
			}
			net.total += net.weight(arc)
		}
	}
	net.total /= 2
	return net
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
	index, _ := slices.BinarySearch(net.neighbours(u), v)
	return net.offsets[u] + int64(index)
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
