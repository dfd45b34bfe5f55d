package partition

import (
	"context"
	"math/rand/v2"

	"github.com/venngraph/venn/engine/graph"
)

// tie is the relative margin under which two gains count as equal, so that
// rounding neither moves a node nor keeps it moving for ever.
const tie = 1e-10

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

// links sums edge weight by community, and clears in the time it took to fill.
type links struct {
	weight []float64
	met    []uint32
}

func (k *links) add(c uint32, w float64) {
	if k.weight[c] == 0 {
		k.met = append(k.met, c)
	}
	k.weight[c] += w
}

func (k *links) clear() {
	for _, c := range k.met {
		k.weight[c] = 0
	}
	k.met = k.met[:0]
}

// moveNodes starts from singletons and moves nodes, in seeded order, to the
// neighbouring community that raises modularity most.
func (l *level) moveNodes(ctx context.Context, resolution float64, rng *rand.Rand) (Partition, error) {
	n := len(l.out)
	of := singletons(n).Of
	sums := make([]struct{ out, in float64 }, n)
	queue, queued := singletons(n).Of, make([]bool, n) // a ring
	for u := range n {
		sums[u].out, sums[u].in, queued[u] = l.out[u], l.in[u], true
	}
	rng.Shuffle(n, func(i, j int) { queue[i], queue[j] = queue[j], queue[i] })
	link := links{weight: make([]float64, n)}

	for head, waiting := 0, n; waiting > 0; head = (head + 1) % n {
		if head%1024 == 0 && ctx.Err() != nil {
			return Partition{}, ctx.Err()
		}
		u := queue[head]
		waiting--
		queued[u] = false
		for i := l.offsets[u]; i < l.offsets[u+1]; i++ {
			link.add(of[l.nodes[i]], l.weight(i))
		}
		home := of[u]
		sums[home].out -= l.out[u]
		sums[home].in -= l.in[u]
		out, in := resolution*l.out[u]/l.total, resolution*l.in[u]/l.total
		margin := tie * (l.out[u] + l.in[u])
		best, bestGain := home, link.weight[home]-out*sums[home].in-in*sums[home].out
		for _, c := range link.met {
			if gain := link.weight[c] - out*sums[c].in - in*sums[c].out; gain > bestGain+margin {
				best, bestGain = c, gain
			}
		}
		link.clear()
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
	link := links{weight: make([]float64, p.Count)}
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
					link.add(d, l.weight(i))
				}
			}
		}
		for _, d := range link.met {
			up.nodes = append(up.nodes, d)
			up.weights = append(up.weights, float32(link.weight[d]))
		}
		link.clear()
		up.offsets[c+1] = int64(len(up.nodes))
	}
	return up, nil
}
