package mixture_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/venngraph/venn/engine/cover"
	"github.com/venngraph/venn/engine/internal/mixture"
	"github.com/venngraph/venn/engine/metric"
	"github.com/venngraph/venn/internal/testgraph"
)

func detect(t testing.TB, l testgraph.List, opt mixture.Options) mixture.Result {
	t.Helper()
	opt.MinSize = 2
	r, err := mixture.Detect(t.Context(), l.Build(), mixture.Defaults(), opt)
	if err != nil || !r.Converged {
		t.Fatalf("converged %v, error %v", r.Converged, err)
	}
	return r
}

func TestRecoversPlantedCoverAtAnyWorkerCount(t *testing.T) {
	l, truth := testgraph.Planted(1, 500) // large enough for blocks to be shared out
	one := detect(t, l, mixture.Options{Workers: 1})
	if got := metric.ONMI(one.Cover, truth); got < 0.98 {
		t.Errorf("ONMI %.3f", got)
	}
	if !reflect.DeepEqual(one, detect(t, l, mixture.Options{Workers: 5})) {
		t.Error("five workers give another cover")
	}
}

func TestIsolatedNodesChangeNothing(t *testing.T) {
	l, _ := testgraph.Planted(2, 10)
	want := detect(t, l, mixture.Options{}).Cover
	l.Nodes *= 2
	for i, e := range l.Edges {
		l.Edges[i].From, l.Edges[i].To = 2*e.From, 2*e.To
	}
	got := detect(t, l, mixture.Options{}).Cover
	for u := range uint32(want.NodeCount()) {
		if !slices.Equal(got.Of(2*u), want.Of(u)) || len(got.Of(2*u+1)) > 0 {
			t.Fatalf("node %d has %v, want %v", u, got.Of(2*u), want.Of(u))
		}
	}
}

func TestSeparateCliquesStayApart(t *testing.T) {
	for _, size := range []uint32{2, 3, 4, 5, 12} {
		for _, count := range []uint32{2, 3, 40} {
			l := testgraph.List{Nodes: int(size * count)}
			for i := range count {
				l.Edges = append(l.Edges, testgraph.Clique(i*size, (i+1)*size-1)...)
			}
			if got := detect(t, l, mixture.Options{}).Cover.CommunityCount(); got != int(count) {
				t.Errorf("%d cliques of %d give %d communities", count, size, got)
			}
		}
	}
}

func TestChainsOfCliquesShareTheirJoints(t *testing.T) {
	for _, size := range []uint32{4, 5, 6, 7, 8, 10, 20} {
		for _, count := range []uint32{2, 3, 4, 8, 30} {
			if size < 6 && count > 4 {
				continue // a stated limit: such cliques are joined two or three at a time
			}
			l := testgraph.List{Nodes: int((size-1)*count + 1)}
			var want cover.Builder
			for i := range count {
				l.Edges = append(l.Edges, testgraph.Clique(i*(size-1), (i+1)*(size-1))...)
				for j := range size {
					want.Add(i*(size-1)+j, int64(i), 1)
				}
			}
			got := detect(t, l, mixture.Options{Seed: 1}).Cover
			if score := metric.ONMI(got, want.Build(l.Nodes, 1)); score < 0.999 {
				t.Errorf("%d cliques of %d: %d communities, ONMI %.3f", count, size, got.CommunityCount(), score)
			}
		}
	}
}

func TestResumingMendsAPoorCover(t *testing.T) {
	l, truth := testgraph.Planted(3, 40)
	for name, relabel := range map[string]func(u uint32, c int64) (int64, bool){
		"groups are new":     func(_ uint32, c int64) (int64, bool) { return c, c >= 10 },
		"groups came apart":  func(_ uint32, c int64) (int64, bool) { return c / 2, true },
		"groups grew as one": func(u uint32, c int64) (int64, bool) { return 2*c + int64(u%2), true },
		"another graph":      func(u uint32, _ int64) (int64, bool) { return int64(u % 3), true },
	} {
		var earlier cover.Builder
		for u := range uint32(l.Nodes) {
			for _, m := range truth.Of(u) {
				if label, keep := relabel(u, int64(m.Community)); keep {
					earlier.Add(u, label, 1)
				}
			}
		}
		r := detect(t, l, mixture.Options{Earlier: earlier.Build(l.Nodes, 1)})
		if got := metric.ONMI(r.Cover, truth); got < 0.98 {
			t.Errorf("%s: ONMI %.3f, resumed %v", name, got, r.Resumed)
		}
	}
}

// random links n nodes by chance, in proportion to their weights.
func random(seed uint64, n, degree int, weight func(u int) float64) testgraph.List {
	rng, upTo := rand.New(rand.NewPCG(seed, 1)), make([]float64, n)
	for u := range upTo {
		upTo[u] = upTo[max(u-1, 0)] + weight(u)
	}
	end := func() uint32 {
		u, _ := slices.BinarySearch(upTo, rng.Float64()*upTo[n-1])
		return uint32(u)
	}
	l := testgraph.List{Nodes: n}
	for range n * degree / 2 {
		l.Edges = append(l.Edges, testgraph.Edge{From: end(), To: end(), Weight: 1})
	}
	return l
}

func TestRandomGraphsHaveNoCommunities(t *testing.T) {
	for name, weight := range map[string]func(int) float64{
		"even":      func(int) float64 { return 1 },
		"power law": func(u int) float64 { return math.Pow(float64(u+1), -0.6) },
	} {
		for seed, size := range [][2]int{{50, 10}, {300, 10}, {300, 40}, {2000, 10}} {
			r := detect(t, random(uint64(seed), size[0], size[1], weight), mixture.Options{Workers: 2})
			if !r.Random || r.Cover.CommunityCount() > 0 {
				t.Errorf("%s, nodes and degree %v: random %v, %d communities", name, size, r.Random, r.Cover.CommunityCount())
			}
		}
	}
}

func TestACliqueIsBeyondChance(t *testing.T) {
	clique := testgraph.Clique(0, 19)
	hidden := random(1, 2000, 10, func(int) float64 { return 1 })
	hidden.Edges = append(hidden.Edges, clique...)
	for _, l := range []testgraph.List{{Nodes: 20, Edges: clique}, hidden} {
		c := detect(t, l, mixture.Options{}).Cover
		if c.CommunityCount() != 1 || c.Members(0)[19] != 19 || len(c.Members(0)) > 22 {
			t.Errorf("among %d nodes: %d communities", l.Nodes, c.CommunityCount())
		}
	}
}

func TestAHubDoesNotBlurTheCommunities(t *testing.T) {
	l, truth := testgraph.Planted(1, 1300) // large enough for the quick search, and for Louvain's parallel passes
	hub := uint32(l.Nodes)
	l.Nodes += 2 // with a node that has only the hub
	for u := range uint32(l.Nodes) {
		l.Edges = append(l.Edges, testgraph.Edge{From: hub, To: u, Weight: 1})
	}
	var want cover.Builder
	for u := range hub {
		for _, m := range truth.Of(u) {
			want.Add(u, int64(m.Community), 1)
		}
	}
	r := detect(t, l, mixture.Options{Workers: 3})
	if got := metric.ONMI(r.Cover, want.Build(l.Nodes, 1)); got < 0.98 || len(r.Cover.Of(hub)) == 0 || len(r.Cover.Of(hub+1)) != 1 {
		t.Errorf("ONMI %.3f; the hub is in %d, and its leaf in %d", got, len(r.Cover.Of(hub)), len(r.Cover.Of(hub+1)))
	}
	if !reflect.DeepEqual(r, detect(t, l, mixture.Options{Workers: 1})) {
		t.Error("one worker gives another cover")
	}
}

func ExampleDetect() {
	g := testgraph.Awkward()["two cliques share a node"].Build()
	r, _ := mixture.Detect(context.Background(), g, mixture.Defaults(), mixture.Options{Seed: 1})
	fmt.Println(r.Cover.Members(0), r.Cover.Members(1))
	fmt.Println(r.Cover.Of(6))
	// Output:
	// [0 1 2 3 4 5 6] [6 7 8 9 10 11 12]
	// [{0 0.5} {1 0.5}]
}

func BenchmarkDetect(b *testing.B) {
	l, _ := testgraph.Planted(1, 4000)
	for _, workers := range []int{1, 2} {
		b.Run(fmt.Sprint("workers=", workers), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				detect(b, l, mixture.Options{Workers: workers})
			}
		})
	}
}

func TestAHigherCostGivesLessOverlapAndKeepsTheCommunities(t *testing.T) {
	for _, groups := range []int{3, 20} {
		l, _ := testgraph.Planted(1, groups)
		g, last := l.Build(), 1.0
		for _, cost := range []float64{0.85, 1, 2, 4} {
			r, err := mixture.Detect(t.Context(), g, mixture.Params{OverlapCost: cost, Resolution: 1}, mixture.Options{MinSize: 2})
			if err != nil {
				t.Fatal(err)
			}
			overlap := metric.Measure(g, r.Cover).OverlapRate
			if r.Cover.CommunityCount() != groups || overlap > last {
				t.Errorf("at %g: %d of %d communities, and overlap %.3f after %.3f", cost, r.Cover.CommunityCount(), groups, overlap, last)
			}
			last = overlap
		}
	}
}
