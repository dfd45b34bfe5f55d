package report

import (
	"cmp"
	"slices"
	"strings"

	"github.com/venngraph/venn/engine/graph"
)

// ranking orders the nodes and communities of a result by how much they deserve to be shown.
type ranking struct {
	Content
	edges   *graph.Graph // without directions
	central [][]uint32   // each community's members, most central first
	bridges []uint32     // the nodes in several communities, most bridging first
	members []uint32     // all nodes that have a community, with the most edges first
}

func (r *ranking) degree(u uint32) int {
	nodes, _ := r.edges.Out(u)
	return len(nodes)
}

// reach is about how many of a node's edges belong to communities other than its strongest.
func (r *ranking) reach(u uint32) float64 {
	return float64(r.degree(u)) * (1 - r.Cover.Of(u)[0].Coefficient)
}

func (r *ranking) coefficient(u, community uint32) float64 {
	for _, m := range r.Cover.Of(u) {
		if m.Community == community {
			return m.Coefficient
		}
	}
	return 0
}

func rank(c Content) *ranking {
	r := &ranking{Content: c, edges: c.Graph.Undirected()}
	for u := range uint32(c.Cover.NodeCount()) {
		if count := len(c.Cover.Of(u)); count > 0 {
			if r.members = append(r.members, u); count > 1 {
				r.bridges = append(r.bridges, u)
			}
		}
	}
	slices.SortStableFunc(r.members, func(u, v uint32) int { return cmp.Compare(r.degree(v), r.degree(u)) })
	slices.SortStableFunc(r.bridges, func(u, v uint32) int {
		return cmp.Or(cmp.Compare(r.reach(v), r.reach(u)), cmp.Compare(c.Cover.Of(u)[0].Coefficient, c.Cover.Of(v)[0].Coefficient))
	})
	centrality, within := make([]float64, c.Cover.NodeCount()), make([]bool, c.Cover.NodeCount())
	for community := range uint32(c.Cover.CommunityCount()) {
		r.central = append(r.central, r.byCentrality(community, centrality, within))
	}
	return r
}

// byCentrality orders members by the weight of their edges within the community, times their
// coefficient, so that a hub of many communities does not name them all. The slices are scratch space.
func (r *ranking) byCentrality(community uint32, centrality []float64, within []bool) []uint32 {
	members := slices.Clone(r.Cover.Members(community))
	for _, u := range members {
		within[u] = true
	}
	for _, u := range members {
		sum := 1e-300 // with no edges, the coefficient decides
		nodes, weights := r.edges.Out(u)
		for i, v := range nodes {
			if within[v] {
				sum += graph.Weight(weights, i)
			}
		}
		centrality[u] = sum * r.coefficient(u, community)
	}
	for _, u := range members {
		within[u] = false
	}
	slices.SortStableFunc(members, func(u, v uint32) int { return cmp.Compare(centrality[v], centrality[u]) })
	return members
}

func (r *ranking) name(u uint32) string {
	if r.Captions != nil && strings.TrimSpace(r.Captions[u]) != "" {
		return shorten(r.Captions[u], 100)
	}
	return shorten(r.Graph.Keys[u].Text, 100)
}

// title names a community by its three most central members.
func (r *ranking) title(community uint32) (names []string) {
	for _, u := range r.central[community][:min(3, len(r.central[community]))] {
		names = append(names, shorten(r.name(u), 32))
	}
	return names
}
