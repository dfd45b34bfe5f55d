package mixture

import (
	"context"

	"github.com/venngraph/venn/engine/cover"
	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/engine/internal/algo"
	"github.com/venngraph/venn/internal/parallel"
)

// components has the connected components of the communities. It numbers the memberships of all
// nodes in one sequence, node by node, and a component has the number of its first membership.
type components struct {
	first []uint32 // node u has the memberships from first[u] up to first[u+1]
	of    []uint32 // by membership: its component
	size  []uint32 // by component: the number of its members
}

// connectedComponents finds the components. Any edge between two members connects them, wherever it is assigned.
func (m *model) connectedComponents() components {
	first := make([]uint32, m.n+1)
	for u := range m.nodes {
		first[u+1] = first[u] + uint32(len(m.nodes[u].memberships))
	}
	union := algo.NewUnion(int(first[m.n]))
	m.eachEdge(func(e edge, v uint32) {
		if c := m.settledIn[v]; c != background {
			if at, found := m.nodes[e.node].find(c); found {
				union.Unite(first[e.node]+uint32(at), first[v])
			}
			return
		}
		eachShared(&m.nodes[e.node], &m.nodes[v], func(i, j int) {
			union.Unite(first[e.node]+uint32(i), first[v]+uint32(j))
		})
	})

	size := make([]uint32, len(union))
	for i := range union {
		union[i] = union.Root(uint32(i))
		size[union[i]]++
	}
	return components{first: first, of: union, size: size}
}

// cover returns the components that have at least MinSize members, as communities of the user's n nodes.
func (d *detection) cover(ctx context.Context, m *model, n int) (*cover.Cover, error) {
	const grain = 256
	parts := m.connectedComponents()
	strengths := make([]float64, len(parts.of)) // by membership
	err := parallel.For(ctx, d.Workers, m.n, grain, func(_, lo, hi int) {
		for u := uint32(lo); u < uint32(hi); u++ {
			d.sumStrengths(m, parts, u, strengths[parts.first[u]:parts.first[u+1]])
		}
	})
	if err != nil {
		return nil, err
	}

	var b cover.Builder
	b.Grow(len(strengths))
	for graphNode, u := range m.fromGraph { // in the user's order, which saves the builder its sorting
		for i := parts.first[u]; i < parts.first[u+1]; i++ {
			b.Add(d.original[graphNode], int64(parts.of[i]), strengths[i])
		}
	}
	return b.Build(n, d.MinSize), nil
}

// sumStrengths fills in the strength of each membership of u, from which its coefficients follow. It splits each
// edge evenly among the components that have both its ends and are large enough to be kept.
// It uses the user's weights, not the masses.
func (d *detection) sumStrengths(m *model, parts components, u uint32, strengths []float64) {
	if len(strengths) == 1 {
		strengths[0] = 1
		return
	}
	componentOf := parts.of[parts.first[u]:parts.first[u+1]]
	shared := make([]int, 0, maxMemberships)
	share := func(i, _ int) {
		if int(parts.size[componentOf[i]]) >= d.MinSize {
			shared = append(shared, i)
		}
	}
	neighbours, weights := d.graph.Out(m.toGraph[u])
	for at, graphNode := range neighbours {
		shared = shared[:0]
		v := m.fromGraph[graphNode]
		if c := m.settledIn[v]; c == background {
			eachShared(&m.nodes[u], &m.nodes[v], share)
		} else if i, found := m.nodes[u].find(c); found {
			share(i, 0)
		}
		splitEdge(strengths, shared, graph.Weight(weights, at))
	}
}

// splitEdge divides the weight of an edge evenly among the memberships, by index, that its two ends share.
func splitEdge(strengths []float64, shared []int, weight float64) {
	for _, i := range shared {
		strengths[i] += weight / float64(len(shared))
	}
}
