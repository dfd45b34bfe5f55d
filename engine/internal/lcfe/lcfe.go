// Package lcfe finds overlapping communities in weighted, directed graphs by local
// community and flow expansion. Small communities form around edges and merge
// where they overlap. A set of nodes is scored by
//
//	WFM = inside / crossing + psi
//
// inside and crossing are the weight of the arcs within the set and across its
// border, and psi the weight of those on cycles within it. An undirected edge is
// two opposite arcs of half its weight.
//
// The paper's steps leave many fragments, so by default communities merge by its
// equation 4 in place of 6, and a review lets each node choose its communities anew.
//
// See Mohebiju and Ghazanfari, "An overlapping community detection algorithm based
// on local community and information flow expansion (LCFE) in weighted directed networks".
package lcfe

import (
	"context"
	"fmt"
	"slices"

	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/engine/internal/algo"
)

// The values of the parameters that are words.
const (
	Inverse = "inverse" // an edge's length is one over its weight
	Weight  = "weight"
	Hops    = "hops"

	Ascending  = "ascending"
	Descending = "descending"

	Short = "short" // cycles of two or three arcs
	SCC   = "scc"   // any cycle
	None  = "none"

	WOS = "wos" // equation 4
	LOS = "los" // equation 6
	OS  = "os"  // equation 3
)

// Params are the settings.
type Params struct {
	Pivots        int // sources of shortest paths; 0 for all nodes
	Length, Order string
	Cycles        string
	MinLocalSize  int

	Overlap     string
	Alpha, Beta float64
	HubLimit    int // a node in more communities proposes none for a merge; 0 for no limit

	Keep           float64
	MaxMemberships int
	ReviewSweeps   int
	Rounds         int
}

// Defaults returns the settings that suit most graphs.
func Defaults() Params {
	return Params{Pivots: 32, Length: Inverse, Order: Ascending, Cycles: Short, MinLocalSize: 2,
		Overlap: WOS, Alpha: 0.5, Beta: 0.35, HubLimit: 256, Keep: 0.5, MaxMemberships: 16, ReviewSweeps: 10, Rounds: 2}
}

// Paper returns the paper's steps. It gives no alpha or beta.
func Paper() Params {
	p := Defaults()
	p.Overlap, p.Beta, p.ReviewSweeps, p.Rounds = LOS, 0.5, 0, 1
	return p
}

// Limits on the settings that do not scale.
const (
	mostPathWork = 1e11 // pivots times edges
	mostSCCEdges = 100_000
)

type state struct {
	Params
	env      algo.Env
	arcs     *graph.Graph
	g        *graph.Graph // without directions
	strength []float64
	total    float64
	sets     algo.Sets
	count    int // of community numbers in use, some perhaps empty
	group    *algo.Group
}

// Detect may leave a node without a community, as an outlier. A membership is as
// strong as the node's edges to that community. Every step is about linear in the
// edges, and the first one times the pivots.
func Detect(ctx context.Context, g *graph.Graph, p Params, env algo.Env) (found algo.Found, err error) {
	n, m := g.NodeCount(), g.EdgeCount()
	if p.Pivots == 0 || p.Pivots > n {
		p.Pivots = n
	}
	if work := float64(p.Pivots) * float64(m); work > mostPathWork {
		return found, fmt.Errorf("betweenness from %d pivots takes %.0e edge visits, and the budget is %.0e; the default of --param pivots=32 does as well", p.Pivots, work, mostPathWork)
	}
	if p.Cycles == SCC && g.Directed() && m > mostSCCEdges {
		return found, fmt.Errorf("cycles=scc takes at most %d edges, and the graph has %d; the default of --param cycles=short does as well", mostSCCEdges, m)
	}
	s := newState(g, p, env)
	if err := s.seed(ctx); err != nil {
		return found, err
	}
	for range p.Rounds {
		for _, step := range []func(context.Context) error{s.merge, s.refine, s.review} {
			if err := step(ctx); err != nil {
				return found, err
			}
		}
	}
	if s.compact(1); s.count == 1 && n > 2 && p.Beta < 0.7 {
		found.Warnings = append(found.Warnings, "lcfe merged everything into one community, as it can on a small, dense graph; try --param beta=0.7")
	}
	found.Memberships, err = s.sets.ByLinks(ctx, s.g, env)
	return found, err
}

func newState(g *graph.Graph, p Params, env algo.Env) *state {
	s := &state{Params: p, env: env, arcs: g, g: g.Undirected(), sets: make(algo.Sets, g.NodeCount())}
	s.strength, s.total = algo.Strengths(s.g)
	s.group = algo.NewGroup(s.g)
	return s
}

// compact drops the communities of under minSize nodes, and numbers the rest in their old order.
func (s *state) compact(minSize int) {
	sizes, number := make([]int, s.count), make([]uint32, s.count)
	for _, mine := range s.sets {
		for _, c := range mine {
			sizes[c]++
		}
	}
	s.count = 0
	for c, size := range sizes {
		if number[c] = uint32(s.count); size >= minSize {
			s.count++
		}
	}
	for u := range s.sets {
		s.sets[u] = slices.DeleteFunc(s.sets[u], func(c uint32) bool { return sizes[c] < minSize })
		for i, c := range s.sets[u] {
			s.sets[u][i] = number[c]
		}
	}
}
