package via

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/venngraph/venn/engine/graph"
)

// checkEvery is how many nodes a loop handles between two looks at its context.
const checkEvery = 1024

// row lists members, with the weight that ties each to one via node. It may share memory with the input.
type row struct {
	members []uint32  // ascending
	weights []float64 // nil in an unweighted graph
}

func (r row) equal(other row) bool {
	return slices.Equal(r.members, other.members) && slices.Equal(r.weights, other.weights)
}

// viaNode is a via node and the members that it joins.
type viaNode struct {
	row
	origin uint32 // its number in the input
}

func (x viaNode) joinsNobody() bool { return len(x.members) == 0 }

// sides is the input as a two-sided graph, in which every edge joins a member to a via node.
//
// The via nodes are ordered by their rows. Those with equal rows are interchangeable,
// so nothing that is computed in this order depends on the order of the input.
type sides struct {
	members  int
	weighted bool
	shared   []viaNode // with two members or more
	private  []viaNode // with one member; they join nobody, but make that member less like the others
}

func newSides(ctx context.Context, g *graph.Graph, members int, opt Options) (*sides, error) {
	nodes, err := collapsePaths(ctx, g, members, pathBudget(g))
	if tooMany := new(tooManyPaths); errors.As(err, &tooMany) {
		if !opt.Connectivity || opt.asksForPairs() {
			return nil, tooMany.explain(g, opt)
		}
		// Components do not need the collapsed paths, which would only have served the report.
		nodes, err = directRows(g, members), nil
	}
	if err != nil {
		return nil, err
	}

	nodes = slices.DeleteFunc(nodes, viaNode.joinsNobody)
	slices.SortFunc(nodes, compareViaNodes)
	firstPrivate, _ := slices.BinarySearchFunc(nodes, 1, func(x viaNode, size int) int { return size - len(x.members) })
	s := &sides{members: members, weighted: g.Weighted(), shared: nodes[:firstPrivate], private: nodes[firstPrivate:]}
	return s, ctx.Err()
}

// compareViaNodes puts the largest first, and orders the rest by their rows.
func compareViaNodes(a, b viaNode) int {
	if len(a.members) != len(b.members) {
		return len(b.members) - len(a.members)
	}
	if order := slices.Compare(a.members, b.members); order != 0 {
		return order
	}
	return cmp.Or(slices.Compare(a.weights, b.weights), cmp.Compare(a.origin, b.origin))
}

// split returns the members next to node u, and then the via nodes next to it with the weights of those edges.
func split(g *graph.Graph, u uint32, members int) (direct row, viaNodes []uint32, viaWeights []float64) {
	nodes, weights := g.Out(u)
	at, _ := slices.BinarySearch(nodes, uint32(members))
	if weights == nil {
		return row{members: nodes[:at]}, nodes[at:], nil
	}
	return row{members: nodes[:at], weights: weights[:at]}, nodes[at:], weights[at:]
}

// directRows returns the via nodes in the order of the input, each with the members next to it.
func directRows(g *graph.Graph, members int) []viaNode {
	nodes := make([]viaNode, g.NodeCount()-members)
	for i := range nodes {
		nodes[i].origin = uint32(members + i)
		nodes[i].row, _, _ = split(g, nodes[i].origin, members)
	}
	return nodes
}

func (s *sides) origins() []uint32 {
	origins := make([]uint32, len(s.shared))
	for i, x := range s.shared {
		origins[i] = x.origin
	}
	return origins
}

// graph returns the graph of the members and then the given via nodes. It has the edges of direct too, if not nil.
func (s *sides) graph(ctx context.Context, direct *graph.Graph, nodes []viaNode) (*graph.Graph, error) {
	b := graph.NewBuilder(graph.Rules{Weighted: s.weighted})
	if direct != nil {
		if err := addDirectEdges(b, direct, s.members); err != nil {
			return nil, err
		}
	}
	for i, x := range nodes {
		if err := x.addTo(b, uint32(s.members+i)); err != nil {
			return nil, err
		}
	}
	g, _, err := b.Build(ctx, s.members+len(nodes), nil)
	return g, err
}

// directEdges returns the part of g that is among its members.
func directEdges(ctx context.Context, g *graph.Graph, members int) (*graph.Graph, error) {
	b := graph.NewBuilder(graph.Rules{Weighted: g.Weighted()})
	if err := addDirectEdges(b, g, members); err != nil {
		return nil, err
	}
	direct, _, err := b.Build(ctx, members, nil)
	return direct, err
}

func addDirectEdges(b *graph.Builder, g *graph.Graph, members int) error {
	for u := range members {
		lower, _, _ := split(g, uint32(u), u)
		if err := lower.addTo(b, uint32(u)); err != nil {
			return err
		}
	}
	return nil
}

// addTo adds an edge from each member of the row to a node.
func (r row) addTo(b *graph.Builder, node uint32) error {
	for i, u := range r.members {
		if err := b.Add(u, node, graph.Weight(r.weights, i)); err != nil {
			return err
		}
	}
	return nil
}
