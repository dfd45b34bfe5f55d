package via

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/venngraph/venn/engine/cover"
	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/engine/metric"
	"github.com/venngraph/venn/internal/testkit/testgraph"
)

// shops returns planted shoppers of several shapes. Each has a product that everyone buys, or several that many do.
func shops() map[string]testgraph.Shop {
	all := map[string]testgraph.Shop{
		"plain":         {Groups: 8, Customers: 50, Products: 20, Purchases: 8},
		"overlap":       {Groups: 8, Customers: 50, Products: 20, Purchases: 8, Overlap: 0.2},
		"orders":        {Groups: 8, Customers: 50, Products: 20, Purchases: 8, Overlap: 0.2, Skew: 1, OrderSize: 3},
		"small-groups":  {Groups: 30, Customers: 15, Products: 10, Purchases: 6, Overlap: 0.1},
		"two-groups":    {Groups: 2, Customers: 150, Products: 40, Purchases: 7, Skew: 1},
		"long-tail":     {Groups: 6, Customers: 80, Products: 200, Purchases: 10, Skew: 1},
		"uneven":        {Groups: 6, Customers: 60, Products: 100, Purchases: 12, Skew: 1, Spread: 0.8},
		"few-purchases": {Groups: 12, Customers: 100, Products: 10, Purchases: 4},
		"five-staples":  {Groups: 8, Customers: 50, Products: 15, Purchases: 5, Staples: 5, StapleShare: 0.4},
	}
	for name, shop := range all {
		shop.Stray, shop.Staples = 0.1, max(shop.Staples, 1)
		all[name] = shop
	}
	return all
}

func TestDefaultFindsPlantedShoppers(t *testing.T) {
	skipIfShort(t)
	for name, shop := range shops() {
		for seed := range uint64(3) {
			in, truth := shoppers(seed, shop)
			if onmi := metric.ONMI(detect(t, in.prepare(t, Options{})), truth); onmi < 0.9 {
				t.Errorf("%s, seed %d: ONMI is %.3f, want 0.9 or more", name, seed, onmi)
			}
		}
	}
}

func TestOnlyStaplesAreLeftOut(t *testing.T) {
	for name, shop := range shops() {
		in, _ := shoppers(1, shop)
		p := in.prepare(t, Options{Name: func(x uint32) string {
			if int(x) >= shop.CustomerCount()+shop.ProductCount()-shop.Staples {
				return "'staple'"
			}
			return "'other'"
		}})
		if got := p.Shared.NodeCount() - p.Graph.NodeCount(); got != shop.Staples {
			t.Errorf("%s: %d via nodes were left out, want %d", name, got, shop.Staples)
		}
		if warnings := strings.Join(p.Warnings, "\n"); strings.Count(warnings, "'staple'") != min(shop.Staples, 3) {
			t.Errorf("%s: the warnings are %q", name, warnings)
		}
	}
}

// slowLift is the oracle. It takes every step from a member of x over another via node to another member.
func slowLift(g *graph.Graph, x uint32) float64 {
	members, _ := g.Out(x)
	var edges, returns float64
	for pair := range edgesOf(g) {
		u, y := pair[0], pair[1]
		if y == x || !slices.Contains(members, u) {
			continue
		}
		edges++
		others, _ := g.Out(y)
		for _, v := range others {
			if v != u && slices.Contains(members, v) {
				returns += 1 / float64(len(others)-1)
			}
		}
	}
	if edges == 0 {
		return 0
	}
	return (returns / edges) / (edges / float64(int(g.EdgeCount())-len(members)))
}

func TestLiftAgreesWithTakingEveryStep(t *testing.T) {
	for seed := range uint64(50) {
		in := randomInput(seed, false)
		shared := in.prepare(t, Options{}).Shared
		s := newShape(shared, in.members)
		for _, x := range span(in.members, shared.NodeCount()) {
			if got, _ := s.lift(int(x)); !near(got, slowLift(shared, x)) {
				t.Fatalf("seed %d: node %d has the lift %g, want %g", seed, x, got, slowLift(shared, x))
			}
		}
	}
}

// rings returns accounts in rings of the given sizes, and then 200 that are in none. Each account has
// an identifier of its own, and the accounts of a ring share as many as the function says.
func rings(sizes []int, identifiers func() int) (in input, want [][]uint32) {
	for _, size := range sizes {
		want = append(want, span(in.members, in.members+size))
		in.members += size
	}
	in.members += 200
	for _, ring := range want {
		for range identifiers() {
			in.join(ring...)
		}
	}
	for u := range uint32(in.members) {
		in.join(u)
	}
	return in, want
}

func TestDefaultFindsRingsExactly(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	one := func() int { return 1 }
	upToThree := func() int { return 1 + random.IntN(3) }
	for name, c := range map[string]struct {
		sizes       []int
		identifiers func() int
	}{
		"twenty of five": {slices.Repeat([]int{5}, 20), one},
		"small":          {slices.Repeat([]int{2, 3}, 40), upToThree},
		"only one":       {[]int{30}, func() int { return 3 }},
		"only a pair":    {[]int{2}, func() int { return 2 }},
		"one is huge":    {append(slices.Repeat([]int{2, 3}, 20), 300), upToThree},
	} {
		t.Run(name, func(t *testing.T) {
			in, want := rings(c.sizes, c.identifiers)
			wantCommunities(t, detect(t, in.prepare(t, Options{})), want)
		})
	}

	t.Run("all share a proxy", func(t *testing.T) {
		in, want := rings(slices.Repeat([]int{2, 3, 5}, 10), upToThree)
		in.join(span(0, in.members)...)
		wantCommunities(t, detect(t, in.prepare(t, Options{})), want)
	})
}

func TestDefaultResolvesEntities(t *testing.T) {
	for name, want := range map[string]float64{"apps/er-ip": 0.999, "apps/febrl-identifiers": 0.97} {
		in, truth, _ := public(t, name, labelledSide)
		if onmi := metric.ONMI(detect(t, in.prepare(t, Options{})), truth); onmi < want {
			t.Errorf("%s: ONMI is %.3f, want %g or more", name, onmi, want)
		}
	}
}

func TestDefaultFindsCasts(t *testing.T) {
	const name = "apps/movies-acted"
	var matrix []uint32
	in, _, numbering := public(t, name, func(g *graph.Keyed, _ *cover.Cover) []bool {
		matrix = testgraph.Named(t, name, g.Keys, "Keanu Reeves", "Carrie-Anne Moss", "Laurence Fishburne")
		return sideOf(g.Graph, matrix)
	})
	all := communities(detect(t, in.prepare(t, Options{})))
	isCast := func(members []uint32) bool {
		absent := func(u uint32) bool { return !slices.Contains(members, numbering[u]) }
		return len(members) <= 8 && !slices.ContainsFunc(matrix, absent)
	}
	if len(all) < 15 || !slices.ContainsFunc(all, isCast) {
		t.Errorf("got %v, want 15 communities or more, and the cast of The Matrix among them", all)
	}
}

func TestDefaultGroupsRatedFilmsByPairs(t *testing.T) {
	in, _, _ := public(t, "apps/recs-rated", labelledSide)
	if got := in.prepare(t, Options{}).Method; got != "cosine top 10" {
		t.Errorf("the method is %s, want cosine top 10", got)
	}
}

// ratings returns a graph in which some people rate many films and some films are rated by many, with no groups.
func ratings(films, people int) input {
	random := rand.New(rand.NewPCG(1, 0))
	in := input{members: films}
	for person := range people {
		x := in.join()
		for film := range films {
			if random.Float64() < 600/float64((film+3)*(person+3)) {
				in.link(uint32(film), x, 1)
			}
		}
	}
	return in
}

func TestDefaultUsesPairsOnlyWithoutDirectEdges(t *testing.T) {
	in := ratings(600, 300)
	if got := in.prepare(t, Options{}).Method; got != "jaccard top 10" {
		t.Errorf("the method is %s, want jaccard top 10", got)
	}
	in.link(0, 1, 1)
	if got := in.prepare(t, Options{}).Method; got != "two-sided" {
		t.Errorf("with a direct edge the method is %s, want two-sided", got)
	}
}
