package via

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/internal/testkit/testgraph"
)

// slowSimilarity is the definition, on two members' rows of the adjacency matrix.
func slowSimilarity(similarity string, a, b []float64) float64 {
	var both, either, dot, squaresA, squaresB float64
	for x := range a {
		if a[x] > 0 && b[x] > 0 {
			both++
		}
		if a[x] > 0 || b[x] > 0 {
			either++
		}
		dot += a[x] * b[x]
		squaresA += a[x] * a[x]
		squaresB += b[x] * b[x]
	}
	switch {
	case both == 0 || similarity == count:
		return both
	case similarity == jaccard:
		return both / either
	}
	return dot / math.Sqrt(squaresA*squaresB)
}

// slowPairs is the oracle. It compares every pair of members, and sorts each member's whole list.
func slowPairs(in input, similarity string, k int) map[[2]uint32]float64 {
	matrix := testgraph.Matrix(in.Build())
	pairs := map[[2]uint32]float64{}
	for _, u := range span(0, in.members) {
		scores := map[uint32]float64{}
		for _, v := range span(0, in.members) {
			if score := slowSimilarity(similarity, matrix[u], matrix[v]); score > 0 && v != u {
				scores[v] = score
			}
		}
		ranked := slices.SortedFunc(maps.Keys(scores), func(v, w uint32) int {
			if near(scores[v], scores[w]) {
				return cmp.Compare(lot(u, w), lot(u, v))
			}
			return cmp.Compare(scores[w], scores[v])
		})
		for _, v := range ranked[:min(k, len(ranked))] {
			pairs[[2]uint32{min(u, v), max(u, v)}] = scores[v]
		}
	}
	return pairs
}

func TestPairsAgreeWithComparingEveryPair(t *testing.T) {
	for seed := range uint64(200) {
		in := randomInput(seed, false)
		for _, similarity := range []string{count, jaccard, cosine} {
			for _, k := range []int{1, 4, math.MaxInt} {
				got := edgesOf(in.prepare(t, Options{Similarity: similarity, TopK: k}).Graph)
				if want := slowPairs(in, similarity, k); !maps.EqualFunc(got, want, near) {
					t.Fatalf("seed %d, %s top %d: got %v, want %v", seed, similarity, k, got, want)
				}
			}
		}
	}
}

func largestDegree(g *graph.Graph) (largest int) {
	for u := range uint32(g.NodeCount()) {
		neighbours, _ := g.Out(u)
		largest = max(largest, len(neighbours))
	}
	return largest
}

func TestTiesMakeNoHubs(t *testing.T) {
	in := input{members: 500}
	in.join(span(0, in.members)...)
	if got := largestDegree(in.prepare(t, Options{TopK: 5}).Graph); got > 20 {
		t.Errorf("among equals who each keep 5, one has %d neighbours", got)
	}
}

// sampledPairs returns the graph of pairs when the via nodes with more members than the limit are hubs.
func sampledPairs(t *testing.T, in input, similarity string, k, limit, workers int) *graph.Graph {
	t.Helper()
	s, err := newSides(t.Context(), in.Build(), in.members, Options{})
	if err != nil {
		t.Fatal(err)
	}
	g, err := newPairSearch(s, in.prepare(t, Options{}).Shared, similarity, k, limit).graph(t.Context(), workers)
	if err != nil {
		t.Fatal(err)
	}
	return g
}

// bestScores sums the k heaviest edges of every node.
func bestScores(g *graph.Graph, k int) (sum float64) {
	for u := range uint32(g.NodeCount()) {
		_, weights := g.Out(u)
		for _, w := range slices.Sorted(slices.Values(weights))[max(len(weights)-k, 0):] {
			sum += w
		}
	}
	return sum
}

func TestSampledHubsGiveExactScoresAndNearlyTheBestLists(t *testing.T) {
	const k, limit = 5, 150
	// With few products a member has many others to choose from. With many it has few, and needs the samples.
	for _, products := range []int{10, 150} {
		in, _ := shoppers(1, testgraph.Shop{
			Groups: 5, Customers: 80, Products: products, Purchases: 3, Staples: 3, StapleShare: 0.7,
		})
		for i := range in.Edges {
			in.Edges[i].Weight = float64(1 + i%3)
		}
		for _, in.Rules.Weighted = range []bool{false, true} {
			matrix := testgraph.Matrix(in.Build())
			for _, similarity := range []string{count, jaccard, cosine} {
				name := fmt.Sprintf("%d products, weighted %t, %s", products, in.Rules.Weighted, similarity)
				g := sampledPairs(t, in, similarity, k, limit, 1)
				for pair, got := range edgesOf(g) {
					if want := slowSimilarity(similarity, matrix[pair[0]], matrix[pair[1]]); !near(got, want) {
						t.Fatalf("%s: the pair %v has %g, want %g", name, pair, got, want)
					}
				}
				exact := in.prepare(t, Options{Similarity: similarity, TopK: k}).Graph
				if share := bestScores(g, k) / bestScores(exact, k); share < 0.97 {
					t.Errorf("%s: the lists have %.3f of the best possible scores", name, share)
				}
				if !sameGraph(g, sampledPairs(t, in.shuffled(1), similarity, k, limit, 3)) {
					t.Errorf("%s: the graph depends on the order of the via nodes or on the workers", name)
				}
			}
		}
	}
}

func TestHugeHubIsSampledWithAWarning(t *testing.T) {
	in := input{members: 33_000}
	hub := in.join(span(0, in.members)...)
	for u := uint32(0); int(u) < in.members; u += 2 {
		in.join(u, u+1)
	}
	p := in.prepare(t, Options{TopK: 1, Name: func(x uint32) string { return fmt.Sprintf("'n%d'", x) }})
	wantText(t, strings.Join(p.Warnings, "\n"), fmt.Sprintf("'n%d', with 33000", hub), "--max-degree 32999")
	for u := range uint32(in.members) {
		if got, _ := p.Graph.Out(u); !slices.Equal(got, []uint32{u ^ 1}) {
			t.Fatalf("member %d is paired with %v, want the one that shares a second via node", u, got)
		}
	}
}
