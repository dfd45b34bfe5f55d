// Package metric scores covers, on their graph and against a known truth.
package metric

import (
	"math"
	"slices"

	"github.com/venngraph/venn/engine/cover"
	"github.com/venngraph/venn/engine/graph"
)

// Quality holds the measures of a cover that need only its graph. Each is 0 where
// it has nothing to measure. Directions are added together.
//
// The three modularities are 1/2m times a sum, over each community C and all u and
// v in it, of f(u,v,C) * (A(u,v) - d(u)*d(v)/2m). A is the edge weight, d the
// strength and 2m the sum of d. On a partition each is Newman's modularity.
type Quality struct {
	// EQ has f = 1 / (O(u)*O(v)), where O counts a node's communities. See Shen,
	// Cheng, Cai and Hu, "Detect overlapping and hierarchical community structure in networks".
	EQ float64
	// Qavg has f = (a(u,C) + a(v,C)) / 2, where a(u,C) is the weight between u and C
	// over the sum of that for the communities of u. It is Do and Phan's equation 5.1.
	Qavg float64
	// ExtendedModularity has f = g(p(u,C)) * g(p(v,C)), where p is the coefficient and
	// g(p) = (1 - exp(-p)) / (1 - exp(-1)). It is Singh's equation 3.7.
	ExtendedModularity float64

	// These are means over the communities. The last two count linked pairs, whatever their weight.
	Conductance  float64 // as from Conductances
	IntraDensity float64 // the share of its pairs that are linked; 0 for one node
	Contraction  float64 // the mean number of neighbours that a member has in it

	// These are shares of all nodes, isolated ones included.
	OverlapRate float64 // in several communities
	Coverage    float64 // in at least one
}

// Measure takes time linear in the edges, times the memberships of the end that has fewer.
func Measure(g *graph.Graph, c *cover.Cover) (q Quality) {
	for u := range uint32(c.NodeCount()) {
		q.Coverage += float64(min(len(c.Of(u)), 1))
		if len(c.Of(u)) > 1 {
			q.OverlapRate++
		}
	}
	if q.Coverage == 0 {
		return q
	}
	q.Coverage /= float64(c.NodeCount())
	q.OverlapRate /= float64(c.NodeCount())
	all, total := communitySums(g, c)
	if total == 0 {
		return q
	}
	for id, s := range all {
		q.EQ += s.even.inside/total - (s.even.volume/total)*(s.even.volume/total)
		q.Qavg += s.linked.inside/total - (s.linked.volume/total)*(s.plain.volume/total)
		q.ExtendedModularity += s.curved.inside/total - (s.curved.volume/total)*(s.curved.volume/total)
		size := float64(len(c.Members(uint32(id))))
		q.Conductance += s.conductance(total)
		q.Contraction += 2 * s.pairs / size
		q.IntraDensity += 2 * s.pairs / size / max(size-1, 1)
	}
	count := float64(len(all))
	q.Conductance, q.Contraction, q.IntraDensity = q.Conductance/count, q.Contraction/count, q.IntraDensity/count
	return q
}

// Conductances returns, for each community, the weight that leaves it over the
// smaller of its volume and that of the rest of the graph, where a volume is a
// sum of strengths. Directions are added together. With nothing leaving it is 0.
func Conductances(g *graph.Graph, c *cover.Cover) []float64 {
	all, total := communitySums(g, c)
	out := make([]float64, len(all))
	for i, s := range all {
		out[i] = s.conductance(total)
	}
	return out
}

// sums holds a community's totals under each way of counting a member.
type sums struct {
	plain, even, linked, curved struct{ volume, inside float64 }
	pairs                       float64
}

func (s sums) conductance(total float64) float64 {
	cut, smaller := s.plain.volume-s.plain.inside, min(s.plain.volume, total-s.plain.volume)
	if cut <= 1e-12*s.plain.volume {
		return 0
	}
	return cut / max(smaller, cut)
}

func curve(coefficient float64) float64 {
	if coefficient == 1 {
		return 1
	}
	return (1 - math.Exp(-coefficient)) / (1 - 1/math.E)
}

// eachEdge visits the edges at u, in both directions, with weights over unit. The
// second edge of a mutual pair is a repeat.
func eachEdge(g *graph.Graph, u uint32, unit float64, visit func(v uint32, w float64, repeat bool)) {
	out, weights := g.Out(u)
	for i, v := range out {
		visit(v, graph.Weight(weights, i)/unit, false)
	}
	if g.Directed() {
		in, weights := g.In(u)
		for i, v := range in {
			_, mutual := slices.BinarySearch(out, v)
			visit(v, graph.Weight(weights, i)/unit, mutual)
		}
	}
}

func communitySums(g *graph.Graph, c *cover.Cover) (all []sums, total float64) {
	n, unit := uint32(g.NodeCount()), g.MaxWeight()
	all = make([]sums, c.CommunityCount())
	first, strength := make([]int, n+1), make([]float64, n)
	for u := range n {
		first[u+1] = first[u] + len(c.Of(u))
	}
	links := make([]float64, first[n])         // by membership
	place := make([]int32, c.CommunityCount()) // among the memberships of u, plus one
	for u := range n {
		mine := c.Of(u)
		for i, m := range mine {
			place[m.Community] = int32(i + 1)
		}
		eachEdge(g, u, unit, func(v uint32, w float64, repeat bool) {
			strength[u] += w
			if theirs := first[v+1] - first[v]; theirs > len(mine) || (theirs == len(mine) && v > u) {
				return // the other end sees to it
			}
			theirs := c.Of(v)
			for j, m := range theirs {
				i := int(place[m.Community]) - 1
				if i < 0 {
					continue
				}
				s := &all[m.Community]
				links[first[u]+i] += w
				links[first[v]+j] += w
				s.even.inside += 2 * w / float64(len(mine)*len(theirs))
				s.curved.inside += 2 * w * curve(mine[i].Coefficient) * curve(m.Coefficient)
				if !repeat {
					s.pairs++
				}
			}
		})
		for _, m := range mine {
			place[m.Community] = 0
		}
	}
	for u, d := range strength {
		mine, sum := c.Of(uint32(u)), 0.0
		for _, link := range links[first[u]:first[u+1]] {
			sum += link
		}
		for i, m := range mine {
			s, link, alpha := &all[m.Community], links[first[u]+i], 1/float64(len(mine))
			if sum > 0 {
				alpha = link / sum
			}
			s.plain.volume, s.plain.inside = s.plain.volume+d, s.plain.inside+link
			s.linked.volume, s.linked.inside = s.linked.volume+alpha*d, s.linked.inside+alpha*link
			s.even.volume += d / float64(len(mine))
			s.curved.volume += d * curve(m.Coefficient)
		}
		total += d
	}
	return all, total
}
