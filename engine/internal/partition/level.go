package partition

import (
	"context"
	"slices"

	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/engine/internal/algo"
	"github.com/venngraph/venn/internal/parallel"
)

// level is the graph that one round of Louvain works on. Its rows list each
// edge at both ends whatever its direction, which lives on in own.
type level struct {
	offsets []int64
	nodes   []uint32
	lender  *graph.Graph // if not nil, its rows stand in for nodes
	weights []float32    // nil when all are 1
	own     []volume
	total   float64
}

// volume is the weight that leaves and enters a node, or the nodes of a community.
type volume struct{ out, in float64 }

func (v *volume) add(w volume)    { v.out, v.in = v.out+w.out, v.in+w.in }
func (v *volume) remove(w volume) { v.out, v.in = v.out-w.out, v.in-w.in }

func (l *level) row(u uint32) (nodes []uint32, weights []float32) {
	if l.weights != nil {
		weights = l.weights[l.offsets[u]:l.offsets[u+1]]
	}
	if l.lender != nil {
		nodes, _ = l.lender.Out(u)
		return nodes, weights
	}
	return l.nodes[l.offsets[u]:l.offsets[u+1]], weights
}

func weight(weights []float32, i int) float64 {
	if weights == nil {
		return 1
	}
	return float64(weights[i])
}

func firstLevel(g *graph.Graph) *level {
	n := g.NodeCount()
	l := &level{offsets: make([]int64, n+1), lender: g, own: make([]volume, n)}
	if g.Directed() {
		l.lender, l.nodes = nil, make([]uint32, 0, 2*g.EdgeCount())
	}
	if g.Weighted() {
		l.weights = make([]float32, 0, 2*g.EdgeCount())
	}
	unit, end := g.MaxWeight(), int64(0)
	add := func(nodes []uint32, weights []float64) (strength float64) {
		if end += int64(len(nodes)); l.lender == nil {
			l.nodes = append(l.nodes, nodes...)
		}
		if weights == nil {
			return float64(len(nodes))
		}
		for _, w := range weights {
			scaled := float32(max(w/unit, 1e-30))
			l.weights = append(l.weights, scaled)
			strength += float64(scaled)
		}
		return strength
	}
	for u := range uint32(n) {
		out := add(g.Out(u))
		if l.own[u] = (volume{out / 2, out / 2}); g.Directed() {
			l.own[u] = volume{out, add(g.In(u))}
		}
		l.total += l.own[u].out
		l.offsets[u+1] = end
	}
	return l
}

func (l *level) volumes(of []uint32) []volume {
	sums := make([]volume, len(of))
	for u, c := range of {
		sums[c].add(l.own[u])
	}
	return sums
}

// groups lists nodes by the group that they are in.
type groups struct{ starts, nodes []uint32 }

// grouped keeps the given order of the nodes within each group, or ascending order if it is nil.
func grouped(p Partition, order []uint32) groups {
	g := groups{make([]uint32, p.Count+2), make([]uint32, len(p.Of))}
	for _, c := range p.Of {
		g.starts[c+2]++
	}
	for c := range p.Count {
		g.starts[c+2] += g.starts[c+1]
	}
	for i := range p.Of {
		u := uint32(i)
		if order != nil {
			u = order[i]
		}
		next := &g.starts[p.Of[u]+1]
		g.nodes[*next] = u
		*next++
	}
	return g
}

func (g groups) of(c int) []uint32 { return g.nodes[g.starts[c]:g.starts[c+1]] }

// communityGrain is how many of count communities make one piece of a parallel loop.
func communityGrain(count int) int { return min(max(count/64, 1), 256) }

// aggregate returns the level whose nodes are the communities of p.
func (l *level) aggregate(ctx context.Context, p Partition, workers int) (*level, error) {
	up := &level{offsets: make([]int64, p.Count+1), own: make([]volume, p.Count), total: l.total}
	type piece struct {
		nodes   []uint32
		weights []float32
	}
	members, grain := grouped(p, nil), communityGrain(p.Count)
	pieces, drafts, tallies := make([]piece, (p.Count+grain-1)/grain), make([]piece, workers), make([]algo.Links, workers)
	err := parallel.For(ctx, workers, p.Count, grain, func(worker, lo, hi int) {
		link, draft := &tallies[worker], piece{drafts[worker].nodes[:0], drafts[worker].weights[:0]}
		for c := lo; c < hi; c++ {
			edges := int64(0)
			for _, u := range members.of(c) {
				edges += l.offsets[u+1] - l.offsets[u]
			}
			link.Reset(int(min(edges, int64(p.Count))))
			for _, u := range members.of(c) {
				up.own[c].add(l.own[u])
				nodes, weights := l.row(u)
				for i, v := range nodes {
					if d := p.Of[v]; d != uint32(c) {
						link.Add(d, weight(weights, i))
					}
				}
			}
			for _, to := range link.Met {
				draft.nodes, draft.weights = append(draft.nodes, to.Community), append(draft.weights, float32(to.Weight))
			}
			up.offsets[c+1] = int64(len(link.Met))
		}
		drafts[worker], pieces[lo/grain] = draft, piece{slices.Clone(draft.nodes), slices.Clone(draft.weights)}
	})
	if err != nil {
		return nil, err
	}
	for c := range p.Count {
		up.offsets[c+1] += up.offsets[c]
	}
	up.nodes, up.weights = make([]uint32, up.offsets[p.Count]), make([]float32, up.offsets[p.Count])
	return up, parallel.For(ctx, workers, p.Count, grain, func(_, lo, _ int) {
		copy(up.nodes[up.offsets[lo]:], pieces[lo/grain].nodes)
		copy(up.weights[up.offsets[lo]:], pieces[lo/grain].weights)
		pieces[lo/grain] = piece{}
	})
}
