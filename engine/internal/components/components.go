// Package components finds the connected components of a graph, by breadth-first search.
// In a directed graph it follows edges both ways, which gives the weakly connected components.
//
// Unlike the other algorithms, it takes the user's own graph and not one from [algo.Prepare],
// because its threshold is in the user's unit of weight.
package components

import (
	"context"
	"fmt"

	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/engine/internal/algo"
)

// checkEvery is the number of nodes visited between two checks for cancellation.
const checkEvery = 1 << 12

// Params are the settings of Detect.
type Params struct {
	// Threshold is the weight that an edge must exceed to count. Weights are positive, so with 0 all edges count.
	Threshold float64
}

// Detect returns one community for each connected component of the edges that weigh more than the threshold.
// A node with no such edge is in none. In a directed graph, u->v and v->u meet the threshold each on its own.
// The time is linear in the nodes and edges, and the memory in the nodes.
func Detect(ctx context.Context, g *graph.Graph, p Params, env algo.Env) (algo.Found, error) {
	s := search{
		g:           g,
		threshold:   p.Threshold,
		reached:     make([]bool, g.NodeCount()),
		memberships: make([]algo.Membership, 0, g.NodeCount()),
	}
	for u := range uint32(g.NodeCount()) {
		if s.reached[u] {
			continue
		}
		if err := s.addComponent(ctx, u); err != nil {
			return algo.Found{}, err
		}
	}

	found := algo.Found{Memberships: s.memberships}
	if len(found.Memberships) == 0 && g.EdgeCount() > 0 {
		found.Warnings = []string{noEdgeWarning(g, p.Threshold)}
	}
	return found, env.Pass(ctx)
}

// search is a breadth-first search of a whole graph.
type search struct {
	g           *graph.Graph
	threshold   float64
	reached     []bool            // by node
	memberships []algo.Membership // in the order in which the nodes were reached; its end is the queue
	visits      int
}

// addComponent adds the component of a node that has not been reached, unless the node is alone in it.
// The community has that node's number.
func (s *search) addComponent(ctx context.Context, start uint32) error {
	first := len(s.memberships)
	s.reach(start, start)

	for next := first; next < len(s.memberships); next++ {
		s.visits++
		if s.visits%checkEvery == 0 && ctx.Err() != nil {
			return ctx.Err()
		}

		u := s.memberships[next].Node
		neighbors, weights := s.g.Out(u)
		s.follow(neighbors, weights, start)
		if s.g.Directed() {
			neighbors, weights = s.g.In(u)
			s.follow(neighbors, weights, start)
		}
	}

	if len(s.memberships) == first+1 {
		s.memberships = s.memberships[:first]
	}
	return nil
}

// follow adds to a community the new neighbours whose edges count.
func (s *search) follow(neighbors []uint32, weights []float64, community uint32) {
	for i, v := range neighbors {
		if !s.reached[v] && graph.Weight(weights, i) > s.threshold {
			s.reach(v, community)
		}
	}
}

func (s *search) reach(u, community uint32) {
	s.reached[u] = true
	s.memberships = append(s.memberships, algo.Membership{Node: u, Community: community, Strength: 1})
}

// noEdgeWarning explains why no edge of g counts.
func noEdgeWarning(g *graph.Graph, threshold float64) string {
	cause := fmt.Sprintf("no edge weighs more than the threshold of %g", threshold)
	if !g.Weighted() {
		return cause + ", since the graph was read without weights and every edge weighs 1; give --weight or --weighted"
	}
	return fmt.Sprintf("%s; lower it below the largest weight, which is %g", cause, g.MaxWeight())
}
