package partition

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/engine/internal/algo"
)

// level is the graph that one round of Louvain works on. Its rows list each
// edge at both ends whatever its direction, which lives on in out and in.
type level struct {
	offsets []int64
	nodes   []uint32
	weights []float32 // nil when all are 1
	out, in []float64
	total   float64
}

func (l *level) weight(i int64) float64 {
	if l.weights == nil {
		return 1
	}
	return float64(l.weights[i])
}

func firstLevel(g *graph.Graph) *level {
	n := g.NodeCount()
	l := &level{
		offsets: make([]int64, n+1), nodes: make([]uint32, 0, 2*g.EdgeCount()),
		out: make([]float64, n), in: make([]float64, n),
	}
	if g.Weighted() {
		l.weights = make([]float32, 0, 2*g.EdgeCount())
	}
	unit := g.MaxWeight()
	add := func(nodes []uint32, weights []float64) (strength float64) {
		l.nodes = append(l.nodes, nodes...)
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
		l.out[u] = add(g.Out(u))
		if g.Directed() {
			l.in[u] = add(g.In(u))
		} else {
			l.out[u] /= 2
			l.in[u] = l.out[u]
		}
		l.total += l.out[u]
		l.offsets[u+1] = int64(len(l.nodes))
	}
	return l
}

// volume is the weight that leaves and enters the nodes of a community.
type volume struct{ out, in float64 }

func (l *level) volumes(of []uint32) []volume {
	sums := make([]volume, len(of))
	for u, c := range of {
		sums[c].out += l.out[u]
		sums[c].in += l.in[u]
	}
	return sums
}

// moveNodes moves nodes, in seeded order, to the neighbouring community that
// raises modularity most. They begin alone, or as in start if that is not nil,
// and then may also leave to be alone.
func (l *level) moveNodes(ctx context.Context, start []uint32, resolution float64, rng *rand.Rand) (Partition, error) {
	n := len(l.out)
	of := slices.Clone(start)
	if start == nil {
		of = singletons(n).Of
	}
	sums := l.volumes(of)
	var unused []uint32
	for c := range sums {
		if start != nil && sums[c] == (volume{}) {
			unused = append(unused, uint32(c))
		}
	}
	queue, queued := singletons(n).Of, make([]bool, n) // a ring
	for u := range n {
		queued[u] = true
	}
	rng.Shuffle(n, func(i, j int) { queue[i], queue[j] = queue[j], queue[i] })
	link := algo.NewTally(n)

	for head, waiting := 0, n; waiting > 0; head = (head + 1) % n {
		if head%1024 == 0 && ctx.Err() != nil {
			return Partition{}, ctx.Err()
		}
		u := queue[head]
		waiting--
		queued[u] = false
		for i := l.offsets[u]; i < l.offsets[u+1]; i++ {
			link.Add(of[l.nodes[i]], l.weight(i))
		}
		home := of[u]
		sums[home].out -= l.out[u]
		sums[home].in -= l.in[u]
		out, in := resolution*l.out[u]/l.total, resolution*l.in[u]/l.total
		margin := algo.Tie * (l.out[u] + l.in[u])
		best, bestGain := home, link.Weight[home]-out*sums[home].in-in*sums[home].out
		for _, c := range link.Met {
			if gain := link.Weight[c] - out*sums[c].in - in*sums[c].out; gain > bestGain+margin {
				best, bestGain = c, gain
			}
		}
		link.Clear()
		if bestGain < -margin && len(unused) > 0 {
			best, unused = unused[len(unused)-1], unused[:len(unused)-1]
		}
		of[u] = best
		sums[best].out += l.out[u]
		sums[best].in += l.in[u]
		if best == home {
			continue
		}
		for _, v := range l.nodes[l.offsets[u]:l.offsets[u+1]] {
			if !queued[v] && of[v] != best {
				queued[v] = true
				waiting++
				queue[(head+waiting)%n] = v
			}
		}
	}
	return renumbered(of), nil
}

// aggregate returns the level whose nodes are the communities of p.
func (l *level) aggregate(ctx context.Context, p Partition) (*level, error) {
	// Each community's members as a linked list, ascending; numbers are plus one.
	first, next := make([]uint32, p.Count), make([]uint32, len(p.Of))
	for u := len(p.Of) - 1; u >= 0; u-- {
		next[u], first[p.Of[u]] = first[p.Of[u]], uint32(u+1)
	}
	up := &level{
		offsets: make([]int64, p.Count+1), weights: []float32{},
		out: make([]float64, p.Count), in: make([]float64, p.Count), total: l.total,
	}
	link := algo.NewTally(p.Count)
	for c := range uint32(p.Count) {
		if c%256 == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		for member := first[c]; member != 0; member = next[member-1] {
			u := member - 1
			up.out[c] += l.out[u]
			up.in[c] += l.in[u]
			for i := l.offsets[u]; i < l.offsets[u+1]; i++ {
				if d := p.Of[l.nodes[i]]; d != c {
					link.Add(d, l.weight(i))
				}
			}
		}
		for _, d := range link.Met {
			up.nodes = append(up.nodes, d)
			up.weights = append(up.weights, float32(link.Weight[d]))
		}
		link.Clear()
		up.offsets[c+1] = int64(len(up.nodes))
	}
	return up, nil
}
