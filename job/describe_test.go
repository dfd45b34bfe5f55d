package job

import (
	"maps"
	"math"
	"testing"

	"github.com/venngraph/venn/adapter"
	"github.com/venngraph/venn/engine/cover"
	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/internal/testkit/testgraph"
)

// The graph is two cycles of three nodes that share node 2, and each cycle is a community.
func TestADescriptionHasTheModularitiesOfItsKindOfGraph(t *testing.T) {
	list := testgraph.List{Nodes: 5}
	var cycles cover.Builder
	for label, cycle := range [][]uint32{{0, 1, 2}, {2, 3, 4}} {
		for i, u := range cycle {
			list.Edges = append(list.Edges, testgraph.Edge{From: u, To: cycle[(i+1)%len(cycle)]})
			cycles.Add(u, int64(label), 1)
		}
	}
	c := cycles.Build(list.Nodes, 1)

	undirected := map[string]float64{"logisticModularity": 1.0 / 6, "thetaModularity": 1.0 / 9}
	directed := maps.Clone(undirected)
	directed["stationaryModularity"] = 1.0 / 9 // the walk takes every edge equally often

	for isDirected, scores := range map[bool]map[string]float64{false: undirected, true: directed} {
		list.Rules.Directed = isDirected
		d, err := new(run).describe(t.Context(), &adapter.Projection{Keyed: graph.Keyed{Graph: list.Build()}}, c)
		if err != nil {
			t.Fatal(err)
		}
		for name, want := range scores {
			if got := d.Metrics[name]; math.Abs(got-want) > 1e-9 {
				t.Errorf("directed %v: %s is %v, want %v", isDirected, name, got, want)
			}
		}
		if _, present := d.Metrics["stationaryModularity"]; present != isDirected {
			t.Errorf("directed %v: the measures are %v", isDirected, d.Metrics)
		}
	}
}
