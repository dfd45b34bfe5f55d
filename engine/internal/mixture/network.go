package mixture

import (
	"context"

	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/internal/parallel"
)

// network is an undirected graph with no isolated node, laid out for the search: nodes that
// are likely to share a community have numbers close together, and so share lines of the cache.
type network struct {
	n        int
	offsets  []int64
	nodes    []uint32  // a row lists the nodes below its own first
	weights  []float32 // with a mean of 1; nil when all are 1
	strength []float64 // d(u)
	twoM     float64
}

// rounded passes a weight through float32, so that scaling all weights, which disturbs their last bits, seldom shows.
func rounded(w float64) float64 { return float64(float32(max(w, 1e-30))) }

// newNetwork gives node order[u] of g the number u, and leaves out the edges that h drops.
func newNetwork(ctx context.Context, g *graph.Graph, order []uint32, h *hubs, workers int) (*network, error) {
	n := len(order)
	t := &network{n: n, offsets: make([]int64, n+1), strength: make([]float64, n)}
	number, unit, total := make([]uint32, n), g.MaxWeight(), 0.0
	for u, was := range order {
		nodes, weights := g.Out(was)
		degree := len(nodes)
		for i := 0; i < len(nodes) && (weights != nil || h.index != nil); i++ {
			if h.drops(was, nodes[i]) {
				degree--
			} else {
				total += rounded(graph.Weight(weights, i) / unit)
			}
		}
		number[was], t.offsets[u+1] = uint32(u), t.offsets[u]+int64(degree)
	}
	t.nodes = make([]uint32, t.offsets[n])
	if g.Weighted() {
		t.weights = make([]float32, len(t.nodes))
	}
	err := parallel.For(ctx, workers, n, grain, func(_, lo, hi int) {
		for u := lo; u < hi; u++ {
			nodes, weights := g.Out(order[u])
			front, back := t.offsets[u], t.offsets[u+1]-1
			for i, was := range nodes {
				if h.drops(order[u], was) {
					continue
				}
				v, at := number[was], front
				if int(v) < u {
					front++
				} else {
					at, back = back, back-1
				}
				if t.nodes[at] = v; weights != nil {
					t.weights[at] = float32(rounded(weights[i]/unit) * float64(len(t.nodes)) / total)
				}
				t.strength[u] += weight(t.weights, int(at))
			}
		}
	})
	for _, d := range t.strength {
		t.twoM += d
	}
	return t, err
}

func (t *network) row(u uint32) (nodes []uint32, weights []float32) {
	lo, hi := t.offsets[u], t.offsets[u+1]
	if t.weights != nil {
		weights = t.weights[lo:hi]
	}
	return t.nodes[lo:hi], weights
}

func weight(weights []float32, i int) float64 {
	if weights == nil {
		return 1
	}
	return float64(weights[i])
}

func (t *network) edgeCount() float64 { return float64(len(t.nodes) / 2) }
