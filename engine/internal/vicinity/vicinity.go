// Package vicinity finds the communities of one node, the centre, by running mixture on the nodes near it.
//
// It reads the centre, then its neighbours, and then in a few rounds the nodes that a random walk from the centre
// is likeliest to reach (walk.go). It runs mixture on what it has read (fit.go and copies.go), and keeps the
// communities of the centre. If the strongest of those seems to be part of a larger one, it reads further and runs
// mixture once more. The method is Venn's own.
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
	"github.com/venngraph/venn/engine/internal/algo"
	"github.com/venngraph/venn/engine/internal/mixture"
)

// Params are the settings of Around.
type Params struct {
	Mixture mixture.Params
	// Reach is about how many nodes to read beyond the centre's neighbours.
	Reach int
}

// Defaults returns the parameters that suit most graphs. Reach and walkRounds were chosen on ten public graphs, in
// which the region then holds about nine in ten members of the centre's communities.
func Defaults() Params { return Params{Mixture: mixture.Defaults(), Reach: 400} }

const (
	// walkRounds is the number of reads after those of the centre and of its neighbours.
	walkRounds = 4
	// If the region proves too small, the reach becomes widerFactor times as large, in widerRounds more reads.
	// These were fitted on planted communities of 300 to 1,500 members.
	widerFactor = 5
	widerRounds = 3
	// maxTieFactor times the reach is the size of the largest group of tied nodes that is read.
	maxTieFactor = 2
)

// Part is what has been read so far of an undirected graph.
type Part struct {
	*graph.Graph
	Known []bool // by node: all its edges are here; nil if that holds for every node
	Nodes int64  // of the whole graph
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
	CutShort  bool // most of the centre's strongest community lies outside the region

	loose bool // that community may be a fragment of a larger one
}

// Around returns the communities of the centre. If it needs the edges of nodes that are not known,
// it returns those nodes instead, and the caller should read them and call again.
//
// Apart from the centre and its neighbours, it usually asks for about p.Reach nodes, and never for more than
// (1 + maxTieFactor) * widerFactor times that. Each call chooses the region afresh, and ignores what else the part
// knows, so the whole graph gives the same result as a part.
func Around(ctx context.Context, part Part, centre uint32, p Params, workers int) (Result, error) {
	neighbours, _ := part.Out(centre)
	first := append([]uint32{centre}, neighbours...)
	if missing := part.unknown(first); len(missing) > 0 {
		return Result{Missing: missing}, nil
	}
	r := newRegion(part, centre)
	r.add(first)

	missing, err := r.grow(ctx, p.Reach, walkRounds)
	if err != nil || len(missing) > 0 {
		return Result{Missing: missing}, err
	}
	result, err := r.fit(ctx, p.Mixture, p.Reach, workers)
	if err != nil || (!result.CutShort && !result.loose) {
		return result, err
	}

	sizeBefore := len(r.nodes)
	missing, err = r.grow(ctx, widerFactor*p.Reach, widerRounds)
	if err != nil || len(missing) > 0 {
		return Result{Missing: missing}, err
	}
	if len(r.nodes) == sizeBefore {
		return result, nil
	}
	return r.fit(ctx, p.Mixture, widerFactor*p.Reach, workers)
}

// region is the set of nodes that have been chosen for reading.
type region struct {
	g      Part
	centre uint32
	nodes  []uint32          // ascending
	index  map[uint32]uint32 // by node: its position in nodes
}

func newRegion(g Part, centre uint32) *region {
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

// sizeAt returns how many nodes the region is meant to have at some reach.
func (r *region) sizeAt(reach int) int { return 1 + algo.Degree(r.g.Graph, r.centre) + reach }

// grow adds the likeliest nodes of the frontier, in equal shares over some rounds, until the
// region has the size for that reach. It stops at a round that needs unknown nodes, and returns those.
func (r *region) grow(ctx context.Context, reach, rounds int) (missing []uint32, err error) {
	size := r.sizeAt(reach)
	for roundsLeft := rounds; roundsLeft > 0 && len(r.nodes) < size; roundsLeft-- {
		frontier, err := r.frontier(ctx)
		if err != nil {
			return nil, err
		}
		quota := max((size-len(r.nodes))/roundsLeft, 1)
		next := likeliest(frontier, quota, maxTieFactor*reach)
		if missing := r.g.unknown(next); len(missing) > 0 {
			return missing, nil
		}
		r.add(next)
	}
	return nil, nil
}
