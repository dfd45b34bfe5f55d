// Package vicinity finds the communities of one node, the centre, by running mixture on the nodes near it.
//
// It reads the centre, then its neighbours, and then in a few rounds the nodes that a random walk from the centre
// is likeliest to reach (walk.go). It runs mixture once on what it has read (fit.go), and keeps the communities of
// the centre. The method is Venn's own.
//
// # Terms
//
//   - The region is the set of nodes whose edges have been read. Only those can be members.
//   - The frontier is the set of other nodes that have an edge to the region.
//
// A caller that reads from a database numbers the frontier in no particular order. So nothing here may depend on the
// number of a frontier node, or on the order of a node's edges to the frontier, even through the rounding of a sum.
package vicinity

import (
	"context"
	"slices"

	"github.com/venngraph/venn/engine/cover"
	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/engine/internal/mixture"
)

// Params are the settings of Around.
type Params struct {
	Mixture mixture.Params
	// Reach is about how many nodes to read beyond the centre's neighbours.
	Reach int
}

// Defaults returns the parameters that suit most graphs. Reach and walkRounds were chosen on ten public graphs. With
// them, the region holds about nine in ten members of the centre's communities, and doubling either adds few more.
func Defaults() Params { return Params{Mixture: mixture.Defaults(), Reach: 400} }

const (
	// walkRounds is the number of reads after those of the centre and of its neighbours.
	walkRounds = 4
	// maxTieFactor times Reach is the size of the largest group of tied nodes that is read.
	maxTieFactor = 2
)

// Part is what has been read so far of an undirected graph.
type Part struct {
	*graph.Graph
	Known []bool // by node: all its edges are here; nil if that holds for every node
}

// unknown returns those of the nodes whose edges the part may lack.
func (part Part) unknown(nodes []uint32) []uint32 {
	if part.Known == nil {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(nodes), func(u uint32) bool { return part.Known[u] })
}

// Result holds the communities of the centre, or else the nodes whose edges are needed to find them.
type Result struct {
	Cover     *cover.Cover // on the nodes of the part; nil if nodes are missing
	Missing   []uint32
	Converged bool // mixture stopped improving before its limit on rounds
	CutShort  bool // much of the centre's strongest community lies outside the region
}

// Around returns the communities of the centre. If it needs the edges of nodes that are not known, it returns
// those nodes instead, and the caller should read them and call again. That happens at most 2 + walkRounds times.
//
// It asks for the centre, its neighbours, and at most (1 + maxTieFactor) * p.Reach other nodes. Each call chooses
// the region afresh, and ignores what else the part knows, so the whole graph gives the same result as a part.
func Around(ctx context.Context, part Part, centre uint32, p Params, workers int) (Result, error) {
	r := newRegion(part.Graph, centre)
	neighbours, _ := part.Out(centre)
	first := append([]uint32{centre}, neighbours...)
	if missing := part.unknown(first); len(missing) > 0 {
		return Result{Missing: missing}, nil
	}
	r.add(first)

	limit := len(first) + p.Reach
	for roundsLeft := walkRounds; roundsLeft > 0 && len(r.nodes) < limit; roundsLeft-- {
		frontier, err := r.frontier(ctx)
		if err != nil {
			return Result{}, err
		}
		quota := max((limit-len(r.nodes))/roundsLeft, 1)
		next := likeliest(frontier, quota, maxTieFactor*p.Reach)
		if missing := part.unknown(next); len(missing) > 0 {
			return Result{Missing: missing}, nil
		}
		r.add(next)
	}
	return r.fit(ctx, p.Mixture, frontierFactor*limit, workers)
}

// region is the set of nodes that have been chosen for reading.
type region struct {
	g      *graph.Graph
	centre uint32
	nodes  []uint32          // ascending
	index  map[uint32]uint32 // by node: its position in nodes
}

func newRegion(g *graph.Graph, centre uint32) *region {
	return &region{g: g, centre: centre, index: map[uint32]uint32{}}
}

// add puts nodes in the region, where they must not be yet.
func (r *region) add(nodes []uint32) {
	r.nodes = append(r.nodes, nodes...)
	slices.Sort(r.nodes)
	for i, u := range r.nodes {
		r.index[u] = uint32(i)
	}
}
