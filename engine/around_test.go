package engine_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/venngraph/venn/engine"
	"github.com/venngraph/venn/engine/cover"
	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/internal/testkit/testgraph"
	"github.com/venngraph/venn/internal/usage"
)

// community is one of a centre's communities, on the nodes of the whole graph.
type community struct {
	members     []uint32
	coefficient float64 // the centre's
}

func communitiesOf(c *cover.Cover, centre uint32) (all []community) {
	for _, m := range c.Of(centre) {
		all = append(all, community{members: slices.Clone(c.Members(m.Community)), coefficient: m.Coefficient})
	}
	return all
}

// reading is what Around found in a graph that it was given bit by bit, and how much it asked for.
type reading struct {
	communities   []community
	warnings      []string
	nodes, rounds int
}

// readAround gives Around only the edges that it asks for, as a database does. The seed shuffles the frontier.
func readAround(t testing.TB, g *graph.Graph, centre uint32, p engine.Params, seed uint64) reading {
	t.Helper()
	random := rand.New(rand.NewPCG(seed, 0))
	read := []uint32{centre}
	for rounds := 1; ; rounds++ {
		part, original := partOf(t, g, read, random)
		node := uint32(slices.Index(read, centre))
		result, missing, err := engine.Around(t.Context(), part, node, p)
		if err != nil {
			t.Fatal(err)
		}
		if len(missing) == 0 {
			found := communitiesOf(result.Cover, node)
			for _, c := range found {
				for i, u := range c.members {
					if !part.Known[u] {
						t.Fatalf("node %d is a member, but was not read", original[u])
					}
					c.members[i] = original[u]
				}
			}
			return reading{communities: found, warnings: result.Warnings, nodes: len(read), rounds: rounds}
		}
		for _, u := range missing {
			read = append(read, original[u])
		}
		slices.Sort(read)
	}
}

// partOf returns the edges of some nodes. Those nodes come first, and then the frontier in random order.
// Node u of the part is node original[u] of g.
func partOf(t testing.TB, g *graph.Graph, read []uint32, random *rand.Rand) (part engine.Part, original []uint32) {
	t.Helper()
	original = slices.Clone(read)
	number := map[uint32]uint32{}
	for i, u := range read {
		number[u] = uint32(i)
	}
	for _, u := range read {
		out, _ := g.Out(u)
		in, _ := g.In(u)
		for _, v := range slices.Concat(out, in) {
			if _, seen := number[v]; !seen {
				number[v] = 0
				original = append(original, v)
			}
		}
	}
	frontier := original[len(read):]
	random.Shuffle(len(frontier), func(i, j int) { frontier[i], frontier[j] = frontier[j], frontier[i] })

	known := make([]bool, len(original))
	for i, u := range original {
		number[u] = uint32(i)
		known[i] = i < len(read)
	}
	list := testgraph.List{Nodes: len(original), Rules: graph.Rules{Directed: g.Directed(), Weighted: g.Weighted()}}
	for _, u := range original {
		neighbours, weights := g.Out(u)
		for at, v := range neighbours {
			j, inPart := number[v]
			if inPart && (known[number[u]] || known[j]) && (g.Directed() || u < v) {
				edge := testgraph.Edge{From: number[u], To: j, Weight: graph.Weight(weights, at)}
				list.Edges = append(list.Edges, edge)
			}
		}
	}
	whole := engine.Size{Nodes: int64(g.NodeCount()), Edges: g.EdgeCount()}
	return engine.Part{Graph: list.Build(), Known: known, Whole: whole}, original
}

// tryAroundParams parses name=value pairs with spaces between them.
func tryAroundParams(pairs string) (engine.Params, error) {
	given, err := usage.Pairs("param", strings.Fields(pairs))
	if err != nil {
		return engine.Params{}, err
	}
	return engine.ParseAround(given)
}

func aroundParams(t testing.TB, pairs string) engine.Params {
	t.Helper()
	p, err := tryAroundParams(pairs)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// matchedF1 is the F1 score of each community against its best match, averaged by coefficient and over both sides.
func matchedF1(a, b []community) float64 {
	oneWay := func(from, to []community) (sum float64) {
		for _, x := range from {
			best := 0.0
			for _, y := range to {
				shared := 0
				for _, u := range x.members {
					if _, found := slices.BinarySearch(y.members, u); found {
						shared++
					}
				}
				best = max(best, 2*float64(shared)/float64(len(x.members)+len(y.members)))
			}
			sum += x.coefficient * best
		}
		return sum
	}
	return (oneWay(a, b) + oneWay(b, a)) / 2
}

// meanSize is the mean size of a centre's communities, weighted by its coefficients.
func meanSize(all []community) (size float64) {
	for _, c := range all {
		size += c.coefficient * float64(len(c.members))
	}
	return size
}

// jobOptions are those of a job that sets none.
var jobOptions = engine.Options{Seed: 1, MinSize: 2}

func TestAroundGivesAHubCommunitiesLikeThoseOfTheWholeGraph(t *testing.T) {
	for name, caption := range map[string]string{"real/asoiaf": "Arya Stark", "apps/air-routes": "IST"} {
		g := testgraph.Load(t, name)
		centre := testgraph.Named(t, name, g.Keys, caption)[0]
		got := readAround(t, g.Graph, centre, engine.Params{}, 1).communities

		// A hub's communities in the whole graph vary with the seed, for Arya Stark to twice the size or more.
		var sizes, scores []float64
		for seed := range uint64(2) {
			want := communitiesOf(run(t, g.Graph, engine.Default, engine.Options{Seed: 1 + seed}).Cover, centre)
			sizes = append(sizes, meanSize(want))
			scores = append(scores, matchedF1(got, want))
		}
		if size := meanSize(got); size < slices.Min(sizes)/1.5 || size > slices.Max(sizes) {
			t.Errorf("%s: the mean size is %.0f, and %.0f in the whole graph", caption, size, sizes)
		}
		if slices.Min(scores) < 0.5 {
			t.Errorf("%s: the F1 scores against the whole graph are %.2f, want 0.5 or more", caption, scores)
		}
	}
}

func TestAroundReadsFurtherIfACommunityIsLargerThanItsReach(t *testing.T) {
	skipIfShort(t, "it runs mixture many times")
	const groups, size, edgesEach = 10, 120, 8
	random := rand.New(rand.NewPCG(1, 1))
	list := testgraph.List{Nodes: groups * size}
	for u := range uint32(list.Nodes) {
		list.Edges = append(list.Edges, testgraph.Edge{From: u, To: random.Uint32N(groups * size), Weight: 1})
		for range edgesEach {
			list.Edges = append(list.Edges, testgraph.Edge{From: u, To: u - u%size + random.Uint32N(size), Weight: 1})
		}
	}
	got := readAround(t, list.Build(), 0, aroundParams(t, "reach=60"), 1)
	if len(got.communities) != 1 || math.Abs(meanSize(got.communities)-size) > size/10 {
		t.Errorf("got %v, want the first %d nodes", got.communities, size)
	}
}

func TestAroundAgreesWithAJobOnAGraphThatItReadsWhole(t *testing.T) {
	skipIfShort(t, "it runs mixture many times")
	list, _ := testgraph.Planted(3, 4)
	g := list.Build()
	for _, pairs := range []string{"", "resolution=6 overlapCost=0.3"} {
		whole := run(t, g, "mixture "+pairs, jobOptions).Cover
		for centre := range uint32(11) {
			got := readAround(t, g, centre, aroundParams(t, pairs), 1).communities
			if want := communitiesOf(whole, centre); math.Abs(matchedF1(got, want)-1) > 1e-9 {
				t.Errorf("%q: node %d has %v, want %v", pairs, centre, got, want)
			}
		}
	}
}

func TestAroundDividesASmallComponentAsARunOnALargeGraphDoes(t *testing.T) {
	const components, size = 200, 12
	list := testgraph.List{Nodes: components * size}
	for u := range uint32(list.Nodes) {
		first := u - u%size
		for _, step := range []uint32{1, 2} {
			list.Edges = append(list.Edges, testgraph.Edge{From: u, To: first + (u+step)%size, Weight: 1})
		}
	}
	g := list.Build()
	want := communitiesOf(run(t, g, engine.Default, jobOptions).Cover, 0)
	if got := readAround(t, g, 0, engine.Params{}, 1).communities; fmt.Sprint(got) != fmt.Sprint(want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// The small reach leaves a frontier even in these small graphs.
func TestAroundFindsInAPartWhatItFindsInTheWholeGraph(t *testing.T) {
	randomGraphs, noisyGraphs := uint64(40), uint64(8)
	if testing.Short() {
		randomGraphs, noisyGraphs = 4, 1
	}
	lists := testgraph.Awkward()
	for seed := range randomGraphs {
		lists[fmt.Sprint("random ", seed)] = testgraph.Random(seed)
	}
	for seed := range noisyGraphs {
		list := testgraph.Noise(seed, 300, 5)
		list.Rules = graph.Rules{Directed: seed%2 == 0, Weighted: seed%4 < 2}
		for i := range list.Edges {
			list.Edges[i].Weight = 0.1 * float64(1+i%3)
		}
		lists[fmt.Sprint("noise ", seed)] = list
	}

	for name, list := range lists {
		g := list.Build()
		p := aroundParams(t, fmt.Sprint("reach=", 1+g.NodeCount()/10))
		for centre := range uint32(min(g.NodeCount(), 3)) {
			whole, _, err := engine.Around(t.Context(), engine.Part{Graph: g}, centre, p)
			if err != nil {
				t.Fatalf("%s: %v", name, err)
			}
			want := communitiesOf(whole.Cover, centre)
			if (len(want) == 0) != g.Isolated(centre) || len(want) != whole.Cover.CommunityCount() {
				t.Errorf("%s: node %d has %v of %s", name, centre, want, communities(whole.Cover, 0))
			}
			for shuffle := range uint64(2) {
				if got := readAround(t, g, centre, p, shuffle).communities; fmt.Sprint(got) != fmt.Sprint(want) {
					t.Errorf("%s, shuffle %d: node %d has %v, want %v", name, shuffle, centre, got, want)
				}
			}
		}
	}
}

func TestAroundReadsLittleOfALargeGraphEvenNextToAHub(t *testing.T) {
	const leaves, maxNodes, maxRounds, maxWiderNodes = 10_000, 500, 6, 2100
	list, truth := testgraph.Planted(1, 400)
	hub := uint32(list.Nodes)
	const besideHub, farFromHub = 1, 5001
	list.Edges = append(list.Edges, testgraph.Edge{From: hub, To: besideHub, Weight: 1})
	for leaf := hub + 1; leaf <= hub+leaves; leaf++ {
		list.Edges = append(list.Edges, testgraph.Edge{From: hub, To: leaf, Weight: 1})
	}
	list.Nodes += 1 + leaves
	g := list.Build()

	for _, centre := range []uint32{besideHub, farFromHub, hub + 1} {
		got := readAround(t, g, centre, engine.Params{}, 1)
		isLeaf := centre > hub
		if !isLeaf && (got.nodes > maxNodes || got.rounds > maxRounds) || got.nodes > maxWiderNodes {
			t.Errorf("node %d: it read %d nodes in %d rounds", centre, got.nodes, got.rounds)
		}
		if warned := strings.Contains(fmt.Sprint(got.warnings), "reach"); warned != isLeaf {
			t.Errorf("node %d has the warnings %q", centre, got.warnings)
		}
		if isLeaf {
			if len(got.communities) != 1 || !slices.Contains(got.communities[0].members, hub) {
				t.Errorf("the leaf has %v, want one community with the hub", got.communities)
			}
		} else if f1 := matchedF1(got.communities, communitiesOf(truth, centre)); f1 < 0.9 {
			t.Errorf("node %d: the F1 against the planted groups is %.2f", centre, f1)
		}
	}
}

func TestTheParametersOfAroundChooseItsMethod(t *testing.T) {
	for pairs, want := range map[string]engine.Value{
		"":                                  "mixture",
		"reach=50 resolution=2":             "mixture",
		"method=mixture rounds=10":          "mixture",
		"method=local-expansion":            "local-expansion",
		"preset=paper":                      "local-expansion",
		"ROUNDS=10":                         "local-expansion",
		"split=false":                       "local-expansion",
		"alphaMin=0.5 maxGrowth=off":        "local-expansion",
		"preset=paper alphaMax=2 reach=400": "local-expansion",
	} {
		if got := aroundParams(t, pairs).Get("method"); got != want {
			t.Errorf("%q: the method is %s, want %s", pairs, got, want)
		}
	}
	for pairs, want := range map[string]string{
		"method=mixture rounds=3":        "rounds is for the method local-expansion",
		"method=mixture preset=paper":    "preset is for the method local-expansion",
		"split=false resolution=2":       "resolution is for the method mixture",
		"method=local-expansion reach=9": "reach is for the method mixture",
		"method=louvain":                 "want mixture or local-expansion",
	} {
		_, err := tryAroundParams(pairs)
		wantError(t, pairs, err, want)
	}
}

func TestAroundKeepsTheMethodOfParametersFromJSON(t *testing.T) {
	g := testgraph.Noise(1, 100, 6).Build()
	find := func(p engine.Params) string { return fmt.Sprint(readAround(t, g, 0, p, 1).communities) }
	byMixture, byExpansion := find(engine.Params{}), find(aroundParams(t, "method=local-expansion"))
	if byMixture == byExpansion {
		t.Fatal("the methods agree, so this graph cannot tell them apart")
	}
	defaults, err := json.Marshal(aroundParams(t, ""))
	if err != nil {
		t.Fatal(err)
	}
	for text, want := range map[string]string{string(defaults): byMixture, `{"rounds": 10}`: byExpansion} {
		if got := find(decodeParams(t, text)); got != want {
			t.Errorf("%s gives %s, want %s", text, got, want)
		}
	}
}

func TestAroundStopsWhenItsContextEnds(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	_, _, err := engine.Around(ctx, engine.Part{Graph: twoCliques()}, 0, engine.Params{})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

// spreadByDegree returns count nodes, at even steps from the one with most neighbours to one with fewest.
func spreadByDegree(g *graph.Graph, count int) (centres []uint32) {
	degree := func(u uint32) int {
		neighbours, _ := g.Out(u)
		return len(neighbours)
	}
	var nodes []uint32
	for u := range uint32(g.NodeCount()) {
		if !g.Isolated(u) {
			nodes = append(nodes, u)
		}
	}
	slices.SortStableFunc(nodes, func(u, v uint32) int { return degree(v) - degree(u) })
	for i := range count {
		centres = append(centres, nodes[i*(len(nodes)-1)/(count-1)])
	}
	return centres
}

// BenchmarkAroundAgreement compares each method with mixture on the whole graph, and does the same for a
// second seed of mixture, which shows how much agreement there can be. The figures are means over the centres.
func BenchmarkAroundAgreement(b *testing.B) {
	const centreCount = 30
	for _, name := range strings.Fields(`real/asoiaf apps/air-routes real/dblp-sample real/as-caida-2009
		real/amazon-sample apps/febrl-identifiers real/yeast-gavin real/cora-full real/email-urv
		lfr/xie-om4 lfr/win-5k lfr/heavy`) {
		b.Run(name, func(b *testing.B) {
			g := testgraph.Load(b, name).Graph
			whole := run(b, g, engine.Default, jobOptions).Cover
			reseeded := run(b, g, engine.Default, engine.Options{Seed: 2}).Cover
			sums := map[string]float64{}
			for _, centre := range spreadByDegree(g, centreCount) {
				want := communitiesOf(whole, centre)
				score := func(method string, got []community) {
					sums[method+"-F1"] += matchedF1(got, want)
					if ratio := meanSize(got) / meanSize(want); ratio >= 0.5 && ratio <= 2 {
						sums[method+"-sized"]++
					}
				}
				score("reseeded", communitiesOf(reseeded, centre))
				for _, method := range []string{"mixture", "local-expansion"} {
					got := readAround(b, g, centre, aroundParams(b, "method="+method), 1)
					score(method, got.communities)
					sums[method+"-nodes"] += float64(got.nodes)
					sums[method+"-rounds"] += float64(got.rounds)
				}
			}
			for unit, sum := range sums {
				b.ReportMetric(sum/centreCount, unit)
			}
			b.ReportMetric(0, "ns/op")
		})
	}
}
