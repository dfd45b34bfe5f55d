package via

import (
	"flag"
	"maps"
	"runtime"
	"runtime/metrics"
	"slices"
	"testing"
	"time"

	"github.com/venngraph/venn/engine/cover"
	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/engine/metric"
	"github.com/venngraph/venn/internal/testkit/testgraph"
)

var benchmarkEdges = flag.Int("edges", 1_000_000, "about how many edges the graphs of BenchmarkLargeShop have")

func BenchmarkRatedFilms(b *testing.B) {
	in, _, _ := public(b, "apps/recs-rated", labelledSide)
	g := in.Build()
	for _, similarity := range []string{jaccard, cosine} {
		b.Run(similarity, func(b *testing.B) {
			opt := Options{Similarity: similarity, Workers: 1}
			b.ReportAllocs()
			for b.Loop() {
				if _, err := Prepare(b.Context(), g, in.members, opt); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}

// rivals returns the plans that the next two benchmarks compare. "whole" is the two-sided graph with nothing left out.
func rivals(b *testing.B, in input) map[string]*Plan {
	whole := in.prepare(b, Options{})
	whole.Graph = whole.Shared
	return map[string]*Plan{
		"default": in.prepare(b, Options{}), "whole": whole, jaccard: in.prepare(b, Options{Similarity: jaccard}),
	}
}

// BenchmarkAccuracyPlanted reports the ONMI of the default algorithm with each method, as the mean of three seeds.
func BenchmarkAccuracyPlanted(b *testing.B) {
	const seeds = 3
	for _, name := range slices.Sorted(maps.Keys(shops())) {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				mean := map[string]float64{}
				for seed := range uint64(seeds) {
					in, truth := shoppers(seed, shops()[name])
					for method, p := range rivals(b, in) {
						mean[method] += metric.ONMI(detect(b, p), truth) / seeds
					}
				}
				for method, onmi := range mean {
					b.ReportMetric(onmi, method)
				}
			}
		})
	}
}

// BenchmarkAccuracyPublic reports what the default algorithm finds with each method.
func BenchmarkAccuracyPublic(b *testing.B) {
	for _, name := range []string{"er-ip", "febrl-identifiers", "recs-rated"} {
		in, truth, _ := public(b, "apps/"+name, labelledSide)
		plans := rivals(b, in)
		for _, method := range slices.Sorted(maps.Keys(plans)) {
			b.Run(name+"/"+method, func(b *testing.B) {
				for b.Loop() {
					found := detect(b, plans[method])
					b.ReportMetric(metric.ONMI(found, truth), "ONMI")
					b.ReportMetric(float64(found.CommunityCount()), "communities")
					b.ReportMetric(float64(len(found.Members(0))), "largest")
				}
			})
		}
	}
}

// largeShop returns shoppers with about ten edges each, of which one leads to a product that everyone buys.
func largeShop(edges, orderSize int) (*graph.Graph, *cover.Cover) {
	const customers, edgesEach = 200, 10
	shop := testgraph.Shop{
		Customers: customers, Products: 40, Purchases: edgesEach, Overlap: 0.05, Stray: 0.1, Skew: 0.5, Staples: 1,
		OrderSize: orderSize,
	}
	if orderSize > 0 {
		edges = edges * orderSize / (orderSize + 1)
	}
	shop.Groups = edges / (customers * edgesEach)
	l, truth := testgraph.Shoppers(1, shop)
	return l.Build(), truth
}

// BenchmarkLargeShop reports the peak of the heap, garbage included: that of Prepare beyond the
// input graph, which Memory estimates, and that of the input, Prepare and the default algorithm together.
func BenchmarkLargeShop(b *testing.B) {
	for _, c := range []struct {
		name      string
		opt       Options
		orderSize int
	}{{"default", Options{}, 0}, {"jaccard", Options{Similarity: jaccard}, 0}, {"orders", Options{}, 3}} {
		b.Run(c.name, func(b *testing.B) {
			g, truth := largeShop(*benchmarkEdges, c.orderSize)
			members := truth.NodeCount()
			for b.Loop() {
				runtime.GC()
				before, start := heapBytes(), time.Now()
				var p *Plan
				var err error
				preparing := peakHeap(func() { p, err = Prepare(b.Context(), g, members, c.opt) })
				if err != nil {
					b.Fatal(err)
				}
				b.ReportMetric(time.Since(start).Seconds(), "prepare-s")
				var found *cover.Cover
				detecting := peakHeap(func() { found = detect(b, p) })

				estimate, _, _ := Memory(int64(members), int64(g.NodeCount()-members), g.EdgeCount(), false, c.opt)
				b.ReportMetric(float64(g.EdgeCount()), "edges")
				b.ReportMetric(float64(estimate)/1e6, "estimate-MB")
				b.ReportMetric(float64(preparing-before)/1e6, "prepare-MB")
				b.ReportMetric(float64(max(preparing, detecting))/1e6, "peak-MB")
				b.ReportMetric(metric.ONMI(found, truth), "ONMI")
			}
		})
	}
}

func heapBytes() uint64 {
	sample := []metrics.Sample{{Name: "/memory/classes/heap/objects:bytes"}}
	metrics.Read(sample)
	return sample[0].Value.Uint64()
}

// peakHeap returns the largest size of the heap that it sees while work runs.
func peakHeap(work func()) uint64 {
	done, result := make(chan struct{}), make(chan uint64)
	go func() {
		var peak uint64
		for {
			select {
			case <-time.After(time.Millisecond):
				peak = max(peak, heapBytes())
			case <-done:
				result <- max(peak, heapBytes())
				return
			}
		}
	}()
	work()
	close(done)
	return <-result
}
