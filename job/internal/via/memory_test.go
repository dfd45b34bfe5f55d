package via

import (
	"runtime"
	"testing"

	"github.com/venngraph/venn/internal/testkit/testgraph"
)

func TestMemoryBoundsThePlan(t *testing.T) {
	inputs := []input{ratings(600, 300)}
	for seed := range uint64(50) {
		inputs = append(inputs, randomInput(seed, false))
	}
	for i, in := range inputs {
		g := in.Build()
		for _, opt := range everyMethod() {
			_, nodes, edges := Memory(int64(in.members), int64(in.Nodes-in.members), g.EdgeCount(), g.Weighted(), opt)
			if got := in.prepare(t, opt).Graph; int64(got.NodeCount()) > nodes || got.EdgeCount() > edges {
				t.Errorf("input %d, %+v: got %d nodes and %d edges, want at most %d and %d",
					i, opt, got.NodeCount(), got.EdgeCount(), nodes, edges)
			}
		}
	}
}

func TestMemoryIsNearWhatPrepareAllocates(t *testing.T) {
	skipIfShort(t)
	for _, c := range []struct {
		orderSize int
		weighted  bool
		opt       Options
	}{
		{0, false, Options{}},
		{0, true, Options{}},
		{3, false, Options{}},
		{3, true, Options{}},
		{3, false, Options{Connectivity: true}},
		{0, false, Options{Similarity: jaccard}},
		{0, true, Options{Similarity: cosine}},
	} {
		shop := testgraph.Shop{Groups: 600, Customers: 30, Products: 30, Purchases: 10, OrderSize: c.orderSize}
		if !c.opt.asksForPairs() {
			shop.Staples = 1
		}
		in, _ := shoppers(1, shop)
		in.Rules.Weighted = c.weighted
		g := in.Build()

		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		if _, err := Prepare(t.Context(), g, in.members, c.opt); err != nil {
			t.Fatal(err)
		}
		runtime.ReadMemStats(&after)
		estimate, _, _ := Memory(int64(in.members), int64(in.Nodes-in.members), g.EdgeCount(), c.weighted, c.opt)
		ratio := float64(estimate) / float64(after.TotalAlloc-before.TotalAlloc)
		if ratio < 0.8 || ratio > 2 {
			t.Errorf("%+v: the estimate is %.2f times what was allocated", c, ratio)
		}
	}
}
