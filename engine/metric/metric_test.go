package metric_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/venngraph/venn/engine/cover"
	"github.com/venngraph/venn/engine/graph/gonumview"
	"github.com/venngraph/venn/engine/metric"
	"github.com/venngraph/venn/internal/testgraph"
)

func TestQualityAgainstTheDefinitions(t *testing.T) {
	for seed := range uint64(200) {
		g := testgraph.Random(seed).Build()
		n := uint32(g.NodeCount())
		c := testgraph.RandomCover(seed, int(n))
		view := gonumview.Of(g.Undirected())
		a := func(u, v uint32) float64 { w, _ := view.Weight(int64(u), int64(v)); return w }
		d, twoM := make([]float64, n), 0.0
		for u := range n {
			for v := range n {
				d[u] += a(u, v)
			}
			twoM += d[u]
		}
		eq, conductances := 0.0, metric.Conductances(g, c)
		for id := range uint32(c.CommunityCount()) {
			var cut, volume, want float64
			for _, u := range c.Members(id) {
				volume += d[u]
				for v := range n {
					if c.Has(v, id) {
						eq += (a(u, v) - d[u]*d[v]/twoM) / float64(len(c.Of(u))*len(c.Of(v))) / twoM
					} else {
						cut += a(u, v)
					}
				}
			}
			if cut > 0 {
				want = cut / min(volume, twoM-volume)
			}
			if math.Abs(conductances[id]-want) > 1e-9 {
				t.Errorf("seed %d: conductance %v, want %v", seed, conductances[id], want)
			}
		}
		if got := metric.EQ(g, c); math.Abs(got-eq) > 1e-9 {
			t.Errorf("seed %d: EQ %v, want %v", seed, got, eq)
		}
	}
}

// slowConditional compares every pair of communities on every node.
func slowConditional(x, y *cover.Cover, nodes []uint32) (alone, given float64) {
	h := func(count float64) float64 {
		if count == 0 {
			return 0
		}
		return -count * math.Log2(count/float64(len(nodes)))
	}
	bit := map[bool]int{true: 1}
	for c := range uint32(x.CommunityCount()) {
		var own [2]float64
		for _, u := range nodes {
			own[bit[x.Has(u, c)]]++
		}
		best := h(own[0]) + h(own[1])
		alone += best
		for d := range uint32(y.CommunityCount()) {
			var p [2][2]float64
			for _, u := range nodes {
				p[bit[x.Has(u, c)]][bit[y.Has(u, d)]]++
			}
			if h(p[0][0])+h(p[1][1]) >= h(p[0][1])+h(p[1][0]) {
				best = min(best, h(p[0][0])+h(p[1][1])+h(p[0][1])+h(p[1][0])-h(p[0][0]+p[1][0])-h(p[0][1]+p[1][1]))
			}
		}
		given += best
	}
	return alone, given
}

func TestONMIAgainstTheDefinition(t *testing.T) {
	for seed := range uint64(300) {
		x, truth := testgraph.RandomCover(seed, 37), testgraph.RandomCover(seed+1000, 37)
		var nodes []uint32
		for u := range uint32(37) {
			if len(truth.Of(u)) > 0 {
				nodes = append(nodes, u)
			}
		}
		hx, xGivenY := slowConditional(x, truth, nodes)
		hy, yGivenX := slowConditional(truth, x, nodes)
		want := (hx - xGivenY + hy - yGivenX) / 2 / max(hx, hy)
		if got := metric.ONMI(x, truth); math.IsNaN(got) || math.Abs(got-want) > 1e-9 {
			t.Errorf("seed %d: %v, want %v", seed, got, want)
		}
		if got := metric.ONMI(truth, truth); math.Abs(got-1) > 1e-9 {
			t.Errorf("seed %d: a cover scores %v against itself", seed, got)
		}
		if got := metric.ONMI(new(cover.Builder).Build(37, 1), truth); got != 0 {
			t.Errorf("seed %d: no communities score %v", seed, got)
		}
	}
}

func ExampleEQ() {
	var b cover.Builder
	for u := range uint32(10) {
		b.Add(u, int64(u/5), 1)
	}
	fmt.Println(metric.EQ(testgraph.Awkward()["disconnected"].Build(), b.Build(10, 1)))
	// Output: 0.5
}
