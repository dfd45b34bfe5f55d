package via

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/internal/testkit/testgraph"
)

// reached returns the weights in p.Shared, by member and then via node of the input.
func reached(p *Plan) map[[2]uint32]float64 {
	all := map[[2]uint32]float64{}
	for pair, w := range edgesOf(p.Shared) {
		all[[2]uint32{pair[0], p.Origin[int(pair[1])-p.Among.NodeCount()]}] = w
	}
	return all
}

// layered returns a weighted graph in which each via node has edges to the layer before its own, and each node's layer.
func layered(seed uint64) (in input, layer []int) {
	random := rand.New(rand.NewPCG(seed, 0))
	in.members = 2 + random.IntN(8)
	in.Rules.Weighted = true
	layer = make([]int, in.members)
	before := span(0, in.members)
	for depth := range 1 + random.IntN(4) {
		var nodes []uint32
		for range 1 + random.IntN(8) {
			x := in.join()
			for range 1 + random.IntN(3) {
				in.link(before[random.IntN(len(before))], x, 0.5+random.Float64())
			}
			nodes, layer = append(nodes, x), append(layer, depth+1)
		}
		before = nodes
	}
	return in, layer
}

// walkEveryPath is the oracle. It sums the weights of the outward paths from each member, one path at a time.
func walkEveryPath(in input, layer []int) map[[2]uint32]float64 {
	matrix := testgraph.Matrix(in.Build())
	sums := make([]map[uint32]float64, in.Nodes)
	var walk func(member uint32, at int, weight float64)
	walk = func(member uint32, at int, weight float64) {
		for next, w := range matrix[at] {
			if w > 0 && layer[next] == layer[at]+1 {
				if sums[next] == nil {
					sums[next] = map[uint32]float64{}
				}
				sums[next][member] += weight * w
				walk(member, next, weight*w)
			}
		}
	}
	for u := range in.members {
		walk(uint32(u), u, 1)
	}

	all := map[[2]uint32]float64{}
	for x, members := range sums {
		for u, w := range members {
			if len(members) > 1 {
				all[[2]uint32{u, uint32(x)}] = w
			}
		}
	}
	return all
}

func TestCollapseAgreesWithWalkingEveryPath(t *testing.T) {
	for seed := range uint64(300) {
		in, layer := layered(seed)
		got, want := reached(in.prepare(t, Options{})), walkEveryPath(in, layer)
		if !maps.EqualFunc(got, want, near) {
			t.Fatalf("seed %d: got %v, want %v", seed, got, want)
		}
	}
}

func TestOrdersChangeNothing(t *testing.T) {
	shop := testgraph.Shop{Groups: 3, Customers: 20, Products: 40, Purchases: 6, Stray: 0.1}
	direct, _ := shoppers(1, shop)
	shop.OrderSize = 2
	ordered, _ := shoppers(1, shop)
	for _, opt := range []Options{{}, {Similarity: jaccard}} {
		if !sameGraph(ordered.prepare(t, opt).Graph, direct.prepare(t, opt).Graph) {
			t.Errorf("%+v: the graph through orders differs from that of the products bought", opt)
		}
	}
}

func TestProductsBothRatedAndOrdered(t *testing.T) {
	in := input{members: 4}
	first, second := in.join(0), in.join(1) // orders
	ratedTwice := in.join(first, 2, 3)
	ratedOnce := in.join(first, 2)
	neverRated := in.join(first, second)
	want := map[[2]uint32]float64{
		{0, ratedTwice}: 1, {2, ratedTwice}: 1, {3, ratedTwice}: 1,
		{0, ratedOnce}: 1, {2, ratedOnce}: 1,
		{0, neverRated}: 1, {1, neverRated}: 1,
	}
	if got := reached(in.prepare(t, Options{})); !maps.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestTwoPhonesThatCallJoinTheirOwners(t *testing.T) {
	in := input{members: 3}
	in.link(in.join(0), in.join(1), 1)
	wantCommunities(t, detect(t, in.prepare(t, Options{})), [][]uint32{{0, 1}})
}

func TestExtremeWeightsStayValid(t *testing.T) {
	for _, w := range []float64{math.MaxFloat64, math.SmallestNonzeroFloat64} {
		in := input{members: 2, List: testgraph.List{Nodes: 5, Rules: graph.Rules{Weighted: true}}}
		for _, pair := range [][2]uint32{{0, 2}, {1, 3}, {2, 4}, {3, 4}} {
			in.link(pair[0], pair[1], w)
		}
		p := in.prepare(t, Options{Similarity: cosine})
		if got := edgesOf(p.Graph); !maps.Equal(got, map[[2]uint32]float64{{0, 1}: 1}) {
			t.Errorf("with weights of %g, got %v", w, got)
		}
	}
}

func TestHubOnALongerPathIsRefused(t *testing.T) {
	in := input{members: 5000}
	hub := in.join(span(0, in.members)...)
	for range 5000 {
		in.join(hub)
	}
	name := func(x uint32) string { return fmt.Sprintf("'n%d'", x) }
	_, err := Prepare(t.Context(), in.Build(), in.members, Options{Name: name})
	if err == nil {
		t.Fatal("25 million paths were accepted")
	}
	wantText(t, err.Error(), name(hub), "--max-degree 9999")

	p := in.prepare(t, Options{Connectivity: true})
	if highest := slices.Max(componentsOf(p.Graph, in.members)); highest != 0 {
		t.Errorf("for components, member %d is not joined to the first", highest)
	}
}
