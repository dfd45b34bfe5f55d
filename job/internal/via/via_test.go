package via

import (
	"context"
	"errors"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/internal/testkit/testgraph"
)

func everyMethod() []Options {
	return []Options{
		{}, {Connectivity: true}, {TopK: 2}, {Similarity: count, TopK: 3}, {Similarity: cosine, TopK: 2},
	}
}

func TestPlanDependsNeitherOnViaOrderNorOnWorkers(t *testing.T) {
	for seed := range uint64(200) {
		in := randomInput(seed, true)
		for _, opt := range everyMethod() {
			opt.Workers = 1
			a := in.prepare(t, opt)
			opt.Workers = 3
			b := in.shuffled(seed).prepare(t, opt)
			if !sameGraph(a.Graph, b.Graph) || !sameGraph(a.Among, b.Among) || !sameGraph(a.Shared, b.Shared) {
				t.Fatalf("seed %d, %+v: the plans differ", seed, opt)
			}
		}
	}
}

func TestSharedHasTheViaNodesThatJoinMembers(t *testing.T) {
	for seed := range uint64(50) {
		in := randomInput(seed, false)
		g, p := in.Build(), in.prepare(t, Options{})
		for _, x := range span(in.members, in.Nodes) {
			want, wantWeights := g.Out(x)
			i := slices.Index(p.Origin, x)
			if (i >= 0) != (len(want) > 1) {
				t.Fatalf("seed %d: node %d has %d members, and the index %d in Origin", seed, x, len(want), i)
			}
			if i < 0 {
				continue
			}
			got, weights := p.Shared.Out(uint32(in.members + i))
			if !slices.Equal(got, want) || !slices.Equal(weights, wantWeights) {
				t.Fatalf("seed %d: node %d has %v %v, want %v %v", seed, x, got, weights, want, wantWeights)
			}
		}
	}
}

func TestConnectivityKeepsExactlyWhatPathsJoin(t *testing.T) {
	withStaple, _ := shoppers(1, testgraph.Shop{Groups: 5, Customers: 20, Products: 10, Purchases: 4, Staples: 1})
	inputs := []input{withStaple}
	for seed := range uint64(300) {
		inputs = append(inputs, randomInput(seed, true))
	}
	for i, in := range inputs {
		got := componentsOf(in.prepare(t, Options{Connectivity: true}).Graph, in.members)
		if want := componentsOf(in.Build(), in.members); !slices.Equal(got, want) {
			t.Fatalf("input %d: got the components %v, want %v", i, got, want)
		}
	}
}

func TestNoCommunityHasMembersThatNoPathJoins(t *testing.T) {
	for seed := range uint64(40) {
		in := randomInput(seed, true)
		component := componentsOf(in.Build(), in.members)
		for _, opt := range []Options{{}, {TopK: 2}} {
			for _, members := range communities(detect(t, in.prepare(t, opt))) {
				if slices.ContainsFunc(members, func(u uint32) bool { return component[u] != component[members[0]] }) {
					t.Fatalf("seed %d, %+v: no path joins all of %v", seed, opt, members)
				}
			}
		}
	}
}

func TestDirectEdges(t *testing.T) {
	in := input{members: 3}
	in.Rules.Weighted = true
	in.join(0, 1)
	in.link(1, 2, 5)

	p := in.prepare(t, Options{})
	if got := edgesOf(p.Graph); !maps.Equal(got, map[[2]uint32]float64{{0, 3}: 1, {1, 3}: 1, {1, 2}: 5}) {
		t.Errorf("the two-sided graph is %v", got)
	}
	if got := edgesOf(p.Among); !maps.Equal(got, map[[2]uint32]float64{{1, 2}: 5}) {
		t.Errorf("among the members are %v", got)
	}

	p = in.prepare(t, Options{TopK: 1})
	if got := edgesOf(p.Graph); !maps.Equal(got, map[[2]uint32]float64{{0, 1}: 1}) || p.Among != p.Graph {
		t.Errorf("the graph of pairs is %v", got)
	}
	wantText(t, strings.Join(p.Warnings, "\n"), "directly (1 here)", "jaccard ignores weights")
}

func TestMethodNames(t *testing.T) {
	for want, opt := range map[string]Options{
		"two-sided":     {},
		"jaccard top 3": {TopK: 3},
		"cosine top 10": {Similarity: cosine},
		"count top 1":   {Similarity: count, TopK: 1, Connectivity: true},
	} {
		if got := randomInput(0, false).prepare(t, opt).Method; got != want {
			t.Errorf("%+v is called %q, want %q", opt, got, want)
		}
	}
}

func TestGraphsWithNothingShared(t *testing.T) {
	for _, size := range [][2]int{{0, 0}, {0, 3}, {3, 3}, {3, 5}} {
		in := input{members: size[0], List: testgraph.List{Nodes: size[1]}}
		for _, opt := range everyMethod() {
			p := in.prepare(t, opt)
			found := detect(t, p)
			if found.CommunityCount() != 0 || p.Extend(found).NodeCount() != in.members {
				t.Errorf("%v, %+v: got %v on %d nodes", size, opt, communities(found), p.Graph.NodeCount())
			}
		}
	}
}

func TestBadArguments(t *testing.T) {
	plain := testgraph.List{Nodes: 2}.Build()
	directed := testgraph.List{Nodes: 2, Rules: graph.Rules{Directed: true}}.Build()
	for want, c := range map[string]struct {
		g       *graph.Graph
		members int
		opt     Options
	}{
		`--similarity is "dice"`: {plain, 1, Options{Similarity: "dice"}},
		"--top-k is -1":          {plain, 1, Options{TopK: -1}},
		"--directed":             {directed, 1, Options{}},
		"members is 3":           {plain, 3, Options{}},
	} {
		if _, err := Prepare(t.Context(), c.g, c.members, c.opt); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got the error %v, want one that says %q", err, want)
		}
	}
}

func TestPrepareStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	in := randomInput(1, true)
	for _, opt := range everyMethod() {
		if _, err := Prepare(ctx, in.Build(), in.members, opt); !errors.Is(err, context.Canceled) {
			t.Errorf("%+v: got the error %v", opt, err)
		}
	}
}
