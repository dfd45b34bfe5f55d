package via

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/venngraph/venn/engine/graph"
)

// pathBudget returns how many members may be passed along edges between via nodes. Each takes memory. A chain
// such as customer, order, product, category passes about as many at each step as the graph has edges.
func pathBudget(g *graph.Graph) int64 {
	const perEdge, always = 8, 1 << 24
	return always + perEdge*g.EdgeCount()
}

// collapsePaths returns the via nodes in the order of the input, each with the members that reach it.
//
// Members travel outward only, or a customer would reach the orders of everyone who bought the same product. So a
// via node passes its members to each neighbour that is one step further from the nearest member. Between two that
// are equally far, the one with fewer members passes them to the other, as an order does to a product that
// customers also rate. If they have equally many, they exchange them, and pass those no further.
//
// A path weighs the product of its edges, and several paths add up. A via node that only
// carries one member to others, as an order does, comes back with no members.
func collapsePaths(ctx context.Context, g *graph.Graph, members int, budget int64) ([]viaNode, error) {
	c := &collapse{g: g, members: members, nodes: directRows(g, members), budget: budget}
	c.depth = make([]int32, len(c.nodes))
	c.passes = make([]bool, len(c.nodes))

	var exchanges []update
	for layer := c.firstLayer(); len(layer) > 0; {
		exchanged, err := c.passWithin(ctx, layer)
		if err != nil {
			return nil, err
		}
		exchanges = append(exchanges, exchanged...)
		if layer, err = c.passOutward(ctx, layer); err != nil {
			return nil, err
		}
	}

	c.apply(exchanges)
	for i := range c.nodes {
		if c.passes[i] && len(c.nodes[i].members) == 1 {
			c.nodes[i].row = row{}
		}
	}
	return c.nodes, nil
}

// collapse is the state of collapsePaths. Its methods take nodes by their numbers in the input.
type collapse struct {
	g       *graph.Graph
	members int
	budget  int64 // what is left of it

	nodes  []viaNode
	depth  []int32 // by via node: the steps from the nearest member, or 0 if not yet known
	passes []bool  // by via node: it has passed its members on

	gathered []arrival // for the next merge
}

// arrival is a member that reaches a via node by one path.
type arrival struct {
	member uint32
	weight float64
}

// update is a row that is held back, so that the order in which nodes are visited does not matter.
type update struct {
	node uint32
	row
}

func (c *collapse) index(x uint32) int     { return int(x) - c.members }
func (c *collapse) node(x uint32) *viaNode { return &c.nodes[c.index(x)] }
func (c *collapse) depthOf(x uint32) int32 { return c.depth[c.index(x)] }
func (c *collapse) size(x uint32) int      { return len(c.node(x).members) }

// firstLayer returns the via nodes that are next to both a member and a via node.
func (c *collapse) firstLayer() (layer []uint32) {
	for i, x := range c.nodes {
		if neighbours, _ := c.g.Out(x.origin); len(x.members) > 0 && len(neighbours) > len(x.members) {
			c.depth[i] = 1
			layer = append(layer, x.origin)
		}
	}
	return layer
}

// passWithin passes members along the edges within a layer. It returns what nodes of equal size exchange.
func (c *collapse) passWithin(ctx context.Context, layer []uint32) (exchanges []update, err error) {
	within := func(from, to uint32) bool { return c.depthOf(from) == c.depthOf(to) }
	smaller := func(from, to uint32) bool { return within(from, to) && c.size(from) < c.size(to) }
	outward := func(from, to uint32) bool { return c.depthOf(to) == 0 || smaller(from, to) }
	c.markPassing(layer, outward)
	// An order is known by passing members on, and takes none from a product that happens to have as many.
	equal := func(from, to uint32) bool {
		return within(from, to) && c.size(from) == c.size(to) && (c.passes[c.index(from)] || !c.passes[c.index(to)])
	}

	if exchanges, err = c.receive(ctx, layer, equal); err != nil {
		return nil, err
	}
	received, err := c.receive(ctx, layer, smaller)
	c.apply(received)
	return exchanges, err
}

// markPassing notes the nodes of a layer that have a neighbour to pass their members to.
func (c *collapse) markPassing(layer []uint32, passes func(from, to uint32) bool) {
	for _, x := range layer {
		_, neighbours, _ := split(c.g, x, c.members)
		c.passes[c.index(x)] = slices.ContainsFunc(neighbours, func(y uint32) bool { return passes(x, y) })
	}
}

// passOutward returns the layer that follows the given one, and gives its nodes their members.
func (c *collapse) passOutward(ctx context.Context, layer []uint32) (next []uint32, err error) {
	depth := c.depthOf(layer[0])
	for _, x := range layer {
		_, neighbours, _ := split(c.g, x, c.members)
		for _, y := range neighbours {
			if c.depthOf(y) == 0 {
				c.depth[c.index(y)] = depth + 1
				next = append(next, y)
			}
		}
	}
	received, err := c.receive(ctx, next, func(from, _ uint32) bool { return c.depthOf(from) == depth })
	for _, r := range received {
		c.node(r.node).row = r.row
	}
	return next, err
}

// receive returns the members that each node of a layer gets from the neighbours that pass theirs to it.
func (c *collapse) receive(ctx context.Context, layer []uint32, passes func(from, to uint32) bool) ([]update, error) {
	if err := c.spend(layer, passes); err != nil {
		return nil, err
	}
	var received []update
	for i, x := range layer {
		if i%checkEvery == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		_, neighbours, weights := split(c.g, x, c.members)
		for j, y := range neighbours {
			if passes(y, x) {
				c.gather(c.node(y).row, graph.Weight(weights, j))
			}
		}
		if len(c.gathered) > 0 {
			received = append(received, update{x, c.merge()})
		}
	}
	return received, nil
}

// spend takes from the budget what a call of receive will pass on, before any memory goes to it.
func (c *collapse) spend(layer []uint32, passes func(from, to uint32) bool) error {
	for _, x := range layer {
		_, neighbours, _ := split(c.g, x, c.members)
		for _, y := range neighbours {
			if passes(y, x) {
				c.budget -= int64(c.size(y))
			}
		}
	}
	if c.budget >= 0 {
		return nil
	}
	paths := func(x viaNode) int64 {
		_, neighbours, _ := split(c.g, x.origin, c.members)
		return int64(len(x.members)) * int64(len(neighbours))
	}
	hub := slices.MaxFunc(c.nodes, func(a, b viaNode) int { return cmp.Compare(paths(a), paths(b)) })
	return &tooManyPaths{hub: hub}
}

// apply adds the members in each update to those that its node has.
func (c *collapse) apply(updates []update) {
	for _, u := range updates {
		c.gather(c.node(u.node).row, 1)
		c.gather(u.row, 1)
		c.node(u.node).row = c.merge()
	}
}

// gather adds the members of a row to the next merge, as they arrive over an edge of the given weight.
func (c *collapse) gather(r row, weight float64) {
	for i, u := range r.members {
		c.gathered = append(c.gathered, arrival{u, graph.Weight(r.weights, i) * weight})
	}
}

// merge returns the row of the gathered members. It adds weights in ascending order, so that they always round alike.
func (c *collapse) merge() row {
	slices.SortFunc(c.gathered, func(a, b arrival) int {
		if a.member != b.member {
			return cmp.Compare(a.member, b.member)
		}
		return cmp.Compare(a.weight, b.weight)
	})
	distinct := c.gathered[:0]
	for _, a := range c.gathered {
		if last := len(distinct) - 1; last >= 0 && distinct[last].member == a.member {
			distinct[last].weight += a.weight
		} else {
			distinct = append(distinct, a)
		}
	}
	c.gathered = c.gathered[:0]

	r := row{members: make([]uint32, len(distinct))}
	if c.g.Weighted() {
		r.weights = make([]float64, len(distinct))
	}
	for i, a := range distinct {
		r.members[i] = a.member
		if r.weights != nil {
			r.weights[i] = positiveFinite(a.weight)
		}
	}
	return r
}

// positiveFinite returns the nearest number to w that an edge can weigh.
func positiveFinite(w float64) float64 {
	return min(max(w, math.SmallestNonzeroFloat64), math.MaxFloat64)
}

// tooManyPaths says that collapsing the paths would make far more edges than the graph has.
type tooManyPaths struct {
	hub viaNode // the most paths lead through it
}

func (*tooManyPaths) Error() string { return "too many paths lead through the via nodes" }

// explain returns the error as the user should see it.
func (e *tooManyPaths) explain(g *graph.Graph, opt Options) error {
	neighbours, _ := g.Out(e.hub.origin)
	return fmt.Errorf("%w: %d nodes reach %s, which has %d neighbours; leave out such hubs with --max-degree %d "+
		"or less, or give fewer --via labels",
		e, len(e.hub.members), opt.name(e.hub.origin), len(neighbours), len(neighbours)-1)
}

// bridges returns one new via node for each connected set of two or more via nodes, joined to the members
// next to that set. With them, members stay connected through paths that collapsePaths does not follow.
func bridges(g *graph.Graph, members int) (all []viaNode) {
	seen := make([]bool, g.NodeCount())
	for first := uint32(members); int(first) < g.NodeCount(); first++ {
		if _, neighbours, _ := split(g, first, members); seen[first] || len(neighbours) == 0 {
			continue
		}
		var joined []uint32
		seen[first] = true
		for queue := []uint32{first}; len(queue) > 0; queue = queue[1:] {
			direct, neighbours, _ := split(g, queue[0], members)
			joined = append(joined, direct.members...)
			for _, y := range neighbours {
				if !seen[y] {
					seen[y] = true
					queue = append(queue, y)
				}
			}
		}
		slices.Sort(joined)
		if joined = slices.Compact(joined); len(joined) > 1 {
			all = append(all, viaNode{row: row{members: joined}, origin: first})
		}
	}
	slices.SortFunc(all, compareViaNodes)
	return all
}
