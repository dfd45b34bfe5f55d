package components_test

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/engine/internal/algo"
	"github.com/venngraph/venn/engine/internal/algotest"
	"github.com/venngraph/venn/engine/internal/components"
	"github.com/venngraph/venn/internal/testkit/testgraph"
)

func detect(t testing.TB, g *graph.Graph, threshold float64) algo.Found {
	return algotest.Must(components.Detect(t.Context(), g, components.Params{Threshold: threshold}, algo.Env{}))
}

// byClosure finds the components of over one node from an adjacency matrix, by Warshall's transitive closure.
func byClosure(a [][]float64, threshold float64) (groups [][]int) {
	linked := make([][]bool, len(a))
	for u := range a {
		for v := range a {
			linked[u] = append(linked[u], u == v || a[u][v] > threshold || a[v][u] > threshold)
		}
	}
	for between := range a {
		for u := range a {
			for v := range a {
				linked[u][v] = linked[u][v] || (linked[u][between] && linked[between][v])
			}
		}
	}

	for u := range a {
		var group []int
		for v := range a {
			if linked[u][v] {
				group = append(group, v)
			}
		}
		if group[0] == u && len(group) > 1 {
			groups = append(groups, group)
		}
	}
	return algotest.Sorted(groups)
}

func TestComponentsAreThoseOfTheTransitiveClosure(t *testing.T) {
	splitGraphs := 0
	for seed := range algotest.Seeds(80) {
		g := testgraph.Random(seed).Build()
		a := testgraph.Matrix(g)

		// Each weight serves as a threshold, so that edges fall exactly on it.
		for _, threshold := range slices.Compact(slices.Sorted(slices.Values(slices.Concat(a...)))) {
			found := detect(t, g, threshold)
			got, want := algotest.Groups(found.Memberships), byClosure(a, threshold)
			if !algotest.Same(got, want) {
				t.Fatalf("seed %d, threshold %g: got %v, want %v", seed, threshold, got, want)
			}
			if len(want) > 1 {
				splitGraphs++
			}
		}
	}
	if splitGraphs == 0 {
		t.Error("no graph had several components")
	}
}

func TestAThresholdThatNoEdgePassesGivesAWarning(t *testing.T) {
	edges := []testgraph.Edge{{From: 0, To: 1, Weight: 2.5}}
	for want, list := range map[string]testgraph.List{
		"which is 2.5":  {Nodes: 2, Edges: edges, Rules: graph.Rules{Weighted: true}},
		"give --weight": {Nodes: 2, Edges: edges},
	} {
		found := detect(t, list.Build(), 3)
		if len(found.Memberships) > 0 || !strings.Contains(fmt.Sprint(found.Warnings), want) {
			t.Errorf("got %v, want only a warning with %q", found, want)
		}
	}
}

func TestALongSearchCanBeCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	found, err := components.Detect(ctx, testgraph.Noise(1, 10_000, 4).Build(), components.Params{}, algo.Env{})
	if !errors.Is(err, context.Canceled) || len(found.Memberships) > 0 {
		t.Errorf("got %d memberships and the error %v", len(found.Memberships), err)
	}
}

// The light edge between nodes 1 and 2 does not count, and node 4 has no edge.
func ExampleDetect() {
	g := testgraph.List{
		Nodes: 5,
		Rules: graph.Rules{Weighted: true},
		Edges: []testgraph.Edge{{From: 0, To: 1, Weight: 3}, {From: 1, To: 2, Weight: 1}, {From: 2, To: 3, Weight: 2}},
	}.Build()

	found, err := components.Detect(context.Background(), g, components.Params{Threshold: 1}, algo.Env{})
	fmt.Println(algotest.Groups(found.Memberships), err)
	// Output: [[0 1] [2 3]] <nil>
}

func BenchmarkDetect(b *testing.B) {
	for _, nodes := range []int{20_000, 200_000} {
		g := testgraph.Noise(1, nodes, 10).Build()
		b.Run(fmt.Sprint(g.EdgeCount(), " edges"), func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				detect(b, g, 0)
			}
		})
	}
}
