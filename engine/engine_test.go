package engine_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/venngraph/venn/engine"
	"github.com/venngraph/venn/engine/cover"
	"github.com/venngraph/venn/internal/testgraph"
	"github.com/venngraph/venn/internal/usage"
)

func communities(c *cover.Cover) string {
	var all [][]uint32
	for id := range uint32(c.CommunityCount()) {
		all = append(all, c.Members(id))
	}
	return fmt.Sprint(all)
}

func TestEveryAlgorithmOnAwkwardGraphs(t *testing.T) {
	graphs := testgraph.Awkward()
	for seed := range uint64(24) {
		graphs[fmt.Sprint("random ", seed)] = testgraph.Random(seed)
	}
	for _, a := range engine.All() {
		params, err := a.Parse(nil)
		if err != nil {
			t.Fatal(err)
		}
		for name, l := range graphs {
			t.Run(a.Name+"/"+name, func(t *testing.T) {
				run := func(l testgraph.List, workers int) *cover.Cover {
					r, err := a.Run(t.Context(), l.Build(), params, engine.Options{Seed: 1, Workers: workers, MinSize: 1})
					if err != nil {
						t.Fatal(err)
					}
					return r.Cover
				}
				g, c := l.Build(), run(l, 1)
				for u := range uint32(l.Nodes) {
					sum := 0.0
					for _, m := range c.Of(u) {
						if !(m.Coefficient > 0 && m.Coefficient <= 1) {
							t.Errorf("node %d has %v", u, c.Of(u))
						}
						sum += m.Coefficient
					}
					if (g.Isolated(u) && sum != 0) || (!g.Isolated(u) && math.Abs(sum-1) > 1e-12) {
						t.Errorf("node %d has %v", u, c.Of(u))
					}
				}
				if communities(run(l, 4)) != communities(c) {
					t.Error("four workers give another cover")
				}
				l.Edges = slices.Clone(l.Edges)
				for i := range l.Edges {
					l.Edges[i].Weight *= 0.037
				}
				if communities(run(l, 1)) != communities(c) {
					t.Error("scaled weights give another cover")
				}
				ctx, cancel := context.WithCancel(t.Context())
				cancel()
				if _, err := a.Run(ctx, g, params, engine.Options{}); !errors.Is(err, context.Canceled) {
					t.Errorf("cancelled: %v", err)
				}
			})
		}
	}
}

func TestCancellingStopsAtTheNextPass(t *testing.T) {
	l, _ := testgraph.Planted(1, 40)
	for _, a := range engine.All() {
		params, _ := a.Parse(nil)
		ctx, cancel := context.WithCancel(t.Context())
		steps := 0
		_, err := a.Run(ctx, l.Build(), params, engine.Options{Step: func() { steps++; cancel() }})
		if !errors.Is(err, context.Canceled) || steps != 1 {
			t.Errorf("%s: %d passes, error %v", a.Name, steps, err)
		}
	}
}

func TestParameterMistakes(t *testing.T) {
	a, _ := engine.Lookup("MIXTURE")
	for want, given := range map[string]map[string]string{
		`did you mean "overlapCost"?`:             {"overlap_cost": "1"},
		`choose from "overlapCost", "resolution"`: {"theta": "1"},
		`"9", want a number from 0.1 to 4`:        {"overlapcost": "9"},
		`"NaN", want a number`:                    {"resolution": "NaN"},
		`"high", want a number`:                   {"resolution": "high"},
		"given twice":                             {"resolution": "1", "Resolution": "2"},
	} {
		if _, err := a.Parse(given); !usage.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: %v, want %s", given, err, want)
		}
	}
	if _, err := engine.Lookup("mixtrue"); !usage.Is(err) || !strings.Contains(err.Error(), `did you mean "mixture"?`) {
		t.Error(err)
	}
}

func ExampleAlgorithm_Parse() {
	a, _ := engine.Lookup(engine.Default)
	fmt.Println(a.Parse(map[string]string{"RESOLUTION": "2"}))
	// Output: overlapCost=0.8 resolution=2 <nil>
}
