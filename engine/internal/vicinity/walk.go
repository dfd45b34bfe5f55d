package vicinity

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/venngraph/venn/engine/graph"
)

const (
	// damping is the probability that the walk takes another step. It has PageRank's usual value.
	damping = 0.85
	// walkSteps is the most steps that the walk takes. It must exceed the number of reads, to reach all the frontier.
	walkSteps = 10
)

// link is an edge to a node of the region.
type link struct {
	to     uint32 // a position in region.nodes
	weight float64
}

// outsider is a node of the frontier.
type outsider struct {
	node   uint32
	links  []link  // in the order of the region's nodes
	chance float64 // that the walk leaves the region at this node
}

// frontier returns the nodes next to the region, in no particular order. Their chances are their personalised
// PageRank from the centre, in the graph in which only the region has edges that lead on.
func (r *region) frontier(ctx context.Context) ([]outsider, error) {
	var frontier []outsider
	position := map[uint32]int{} // by node: its position in frontier
	inside := make([][]link, len(r.nodes))
	pulls := make([]float64, len(r.nodes))
	for i, u := range r.nodes {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		pulls[i] = totalPull(r.g.Graph, u)
		neighbours, weights := r.g.Out(u)
		for at, v := range neighbours {
			weight := graph.Weight(weights, at)
			if j, inRegion := r.index[v]; inRegion {
				inside[i] = append(inside[i], link{to: j, weight: weight})
				continue
			}
			k, seen := position[v]
			if !seen {
				k = len(frontier)
				position[v] = k
				frontier = append(frontier, outsider{node: v})
			}
			frontier[k].links = append(frontier[k].links, link{to: uint32(i), weight: weight})
		}
	}

	visits := expectedVisits(inside, pulls, r.index[r.centre])
	for k := range frontier {
		for _, l := range frontier[k].links {
			frontier[k].chance += damping * visits[l.to] * pull(l.weight) / pulls[l.to]
		}
	}
	return frontier, nil
}

// pull is how strongly an edge draws the walk. Like mixture, the walk damps weights, so that
// a few heavy edges do not hide all others. The root also keeps a sum of any weights finite.
func pull(weight float64) float64 { return math.Sqrt(weight) }

// totalPull sums the pull of the edges of u. It adds them in order of weight, which the numbering cannot change.
func totalPull(g *graph.Graph, u uint32) (total float64) {
	neighbours, weights := g.Out(u)
	if weights == nil {
		return float64(len(neighbours))
	}
	for _, weight := range slices.Sorted(slices.Values(weights)) {
		total += pull(weight)
	}
	return total
}

// expectedVisits returns how often a walk from start is at each node of the region, before it stops or leaves.
// inside has each node's edges within the region, and pulls the totalPull of all its edges.
func expectedVisits(inside [][]link, pulls []float64, start uint32) []float64 {
	visits := make([]float64, len(inside))
	now := make([]float64, len(inside))
	next := make([]float64, len(inside))
	now[start] = 1
	for range walkSteps {
		for i, links := range inside {
			visits[i] += now[i]
			for _, l := range links {
				next[l.to] += damping * now[i] * pull(l.weight) / pulls[i]
			}
		}
		now, next = next, now
		clear(next)
	}
	return visits
}

// likeliest returns the quota of nodes that have the highest chances. It reorders the frontier.
//
// Only their numbers could decide between nodes of equal chance, such as the leaves of a hub. So it takes all of such
// a group, even if that exceeds the quota, or passes over all of it if it has more than maxTied nodes.
func likeliest(frontier []outsider, quota, maxTied int) (nodes []uint32) {
	slices.SortFunc(frontier, func(a, b outsider) int { return cmp.Compare(b.chance, a.chance) })
	for rest := frontier; len(rest) > 0 && len(nodes) < quota; {
		tied := 1
		for tied < len(rest) && rest[tied].chance == rest[0].chance {
			tied++
		}
		if tied <= maxTied {
			for _, o := range rest[:tied] {
				nodes = append(nodes, o.node)
			}
		}
		rest = rest[tied:]
	}
	slices.Sort(nodes)
	return nodes
}
