package vicinity

import (
	"math"
	"slices"
	"testing"

	"github.com/venngraph/venn/internal/testkit/testgraph"
)

// exitChances follows a walk from node 0 on a dense matrix, in which the nodes from regionSize on absorb it.
func exitChances(weights [][]float64, regionSize int) []float64 {
	at := make([]float64, len(weights))
	at[0] = 1
	for range walkSteps {
		next := make([]float64, len(weights))
		copy(next[regionSize:], at[regionSize:])
		for u, row := range weights[:regionSize] {
			total := 0.0
			for _, w := range row {
				total += math.Sqrt(w)
			}
			for v, w := range row {
				if w > 0 {
					next[v] += damping * at[u] * math.Sqrt(w) / total
				}
			}
		}
		at = next
	}
	clear(at[:regionSize])
	return at
}

func TestTheFrontierHasTheChancesOfAnAbsorbedWalk(t *testing.T) {
	for seed := range uint64(100) {
		g := testgraph.Random(seed).Build().Undirected()
		regionSize := (g.NodeCount() + 1) / 2
		r := newRegion(Part{Graph: g}, 0)
		for u := range uint32(regionSize) {
			r.add([]uint32{u})
		}
		frontier, err := r.frontier(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		got := make([]float64, g.NodeCount())
		for _, o := range frontier {
			got[o.node] = o.chance
		}
		want := exitChances(testgraph.Matrix(g), regionSize)
		if !slices.EqualFunc(got, want, func(x, y float64) bool { return math.Abs(x-y) < 1e-12 }) {
			t.Errorf("seed %d: got %v, want %v", seed, got, want)
		}
	}
}

func TestTiedNodesAreReadAllOrNone(t *testing.T) {
	for _, c := range []struct {
		quota, maxTied int
		want           []uint32
	}{
		{quota: 1, maxTied: 3, want: []uint32{2}},
		{quota: 2, maxTied: 3, want: []uint32{0, 2, 3, 5}},
		{quota: 2, maxTied: 2, want: []uint32{2, 4}},
		{quota: 9, maxTied: 2, want: []uint32{1, 2, 4}},
	} {
		var frontier []outsider
		for u, chance := range []float64{0.2, 0.01, 0.3, 0.2, 0.05, 0.2} {
			frontier = append(frontier, outsider{node: uint32(u), chance: chance})
		}
		if got := likeliest(frontier, c.quota, c.maxTied); !slices.Equal(got, c.want) {
			t.Errorf("%+v: got %v", c, got)
		}
	}
}
