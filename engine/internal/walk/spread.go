package walk

import (
	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/engine/internal/algo"
)

// Spread is a mass on the nodes of an undirected graph, which walks. A step costs
// the degrees of the nodes that hold some.
type Spread struct {
	Mass   *algo.Tally
	Visits int64 // of edges, in all steps so far

	g        *graph.Graph
	strength []float64
	next     *algo.Tally
}

// NewSpread returns a spread with no mass, on a graph with the given strengths.
func NewSpread(g *graph.Graph, strength []float64) *Spread {
	return &Spread{Mass: algo.NewTally(g.NodeCount()), g: g, strength: strength, next: algo.NewTally(g.NodeCount())}
}

// Step moves all the mass along one edge.
func (s *Spread) Step() {
	const least = 1e-200 // times any weight, it stays above 0
	for _, u := range s.Mass.Met {
		share := max(s.Mass.Weight[u]/s.strength[u], least)
		nodes, weights := s.g.Out(u)
		s.Visits += int64(len(nodes))
		for i, v := range nodes {
			s.next.Add(v, share*graph.Weight(weights, i))
		}
	}
	s.Mass.Clear()
	s.Mass, s.next = s.next, s.Mass
}
