package mixture

import (
	"context"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/engine/internal/algo"
	"github.com/venngraph/venn/engine/internal/algotest"
	"github.com/venngraph/venn/internal/testkit/testgraph"
)

// tolerance is how far, in nats, two ways to compute a score may differ.
const tolerance = 1e-6

// within reports whether x and y differ by at most margin. It is false if either is NaN.
func within(x, y, margin float64) bool { return math.Abs(x-y) <= margin }

// randomModel returns a small graph whose edges are assigned at random to that many communities and the background.
func randomModel(seed uint64, communities uint32) *model {
	g, _ := algo.Prepare(testgraph.Random(seed).Build().Undirected())
	return randomAssignment(seed, networkOf(withMasses(g)), communities)
}

// networkOf returns the network of g, with the nodes' numbers unchanged.
func networkOf(g *graph.Graph) *network {
	order := make([]uint32, g.NodeCount())
	for u := range order {
		order[u] = uint32(u)
	}
	return algotest.Must(newNetwork(context.Background(), g, order, 2))
}

func randomAssignment(seed uint64, net *network, communities uint32) *model {
	rng := rand.New(rand.NewPCG(seed, 9))
	return newModel(net, Params{OverlapCost: 0.7, Resolution: 2}, func(edge, uint32) uint32 {
		return rng.Uint32N(communities + 1)
	})
}

func lgamma(x float64) float64 {
	y, _ := math.Lgamma(x)
	return y
}

// recount holds the sums of an assignment, counted from nothing but its edges. Weights are in mean edges.
type recount struct {
	weightOf       []map[uint32]float64 // by node and community
	weight, edges  map[uint32]float64   // by community, with the background
	size           map[uint32]float64
	total, edgeSum float64 // the weight and the number of all edges
}

func recountEdges(m *model) recount {
	c := recount{weight: map[uint32]float64{}, edges: map[uint32]float64{}, size: map[uint32]float64{}}
	for u := range uint32(m.n) {
		mine := map[uint32]float64{}
		for arc := m.offsets[u]; arc < m.offsets[u+1]; arc++ {
			id, w := m.communityOf(edge{node: u, index: uint32(arc - m.offsets[u])}), float64(m.weight(arc))/16
			c.weight[id] += w / 2
			c.edges[id] += 0.5
			c.total += w / 2
			c.edgeSum += 0.5
			if id != background {
				mine[id] += w
			}
		}
		for id := range mine {
			c.size[id]++
		}
		c.weightOf = append(c.weightOf, mine)
	}
	return c
}

// slowSaturation is the log likelihood of Bernoulli edges less that of Poisson edges.
func slowSaturation(edges, q float64) float64 {
	if q >= 1 || edges == 0 {
		return edges
	}
	pairs := edges / q
	bernoulli := edges*math.Log(q) + (pairs-edges)*math.Log(1-q)
	poisson := edges*math.Log(q) - edges
	return bernoulli - poisson
}

// slowScore is the formula in the comment on objective, for a model that has just been fitted.
func slowScore(m *model) float64 {
	c := recountEdges(m)
	n := float64(m.n)
	a := float64(dirichletAlpha) / 16
	backgroundMass := c.weight[background]
	mu := min(max(backgroundMass/c.total, minSearchMu), maxMu)

	var edges, memberships float64 // edges is the log likelihood
	nodesWith := map[int]float64{}
	for _, mine := range c.weightOf {
		k, inside := max(len(mine), 1), 0.0
		for _, w := range mine {
			edges += lgamma(w+a) - lgamma(a)
			inside += w
		}
		edges += lgamma(float64(k)*a) - lgamma(inside+float64(k)*a)
		memberships += float64(k)
		nodesWith[k]++
	}
	backgroundPairs := n * (n - 1) / 2
	labels, entropy := -lgamma(memberships+1), math.Log(memberships)
	for id, size := range c.size {
		edges += saturationWeight * slowSaturation(c.edges[id], (2*c.edges[id]+size)/(size*size))
		edges -= lgamma(c.weight[id]+0.5) - lgamma(0.5)
		backgroundPairs -= size * (size - 1) / 2
		labels += lgamma(size + 1)
		entropy -= size / memberships * math.Log(size)
	}
	count := max(float64(len(c.size)), 1)
	labels -= lgamma(memberships) - lgamma(count) - lgamma(memberships-count+1)
	backgroundDensity := c.edges[background] / max(backgroundPairs, n*(n-1)/4)
	edges += saturationWeight * slowSaturation(c.edges[background], backgroundDensity)
	// The background's pairings follow the tangent at mu, which differs from the curve only where mu is at a bound.
	edges += 2*backgroundMass*math.Log(mu) + 2*(c.total-backgroundMass)*math.Log(1-mu)
	edges -= lgamma(mu*c.total+0.5) + (backgroundMass-mu*c.total)*math.Log(mu*c.total)
	edges -= saturationWeight*slowSaturation(c.edgeSum, (2*c.edgeSum+n)/(n*n)) - lgamma(c.total+0.5)

	pseudoCount := max(0.02*n, 2)
	all := n
	for k := 1.0; k <= maxFittedCount; k++ {
		all += pseudoCount / (k * k)
	}
	counts := 0.0
	for k, nodes := range nodesWith {
		counts += nodes * (math.Log((nodes+pseudoCount/float64(k*k))/all) + lgamma(float64(k+1)))
	}
	return m.evidenceScale*edges + m.labelScale*labels + counts - (m.overlapScale-m.labelScale)*(memberships-n)*entropy
}

// rebuilt returns a copy of m with the same objective, whose sums are built anew from the assignment.
func rebuilt(m *model) *model {
	fresh := m.withParams(Defaults())
	fresh.objective = m.objective
	return fresh
}

// rescored returns the score of m without relying on the sums that it has kept.
func rescored(m *model) float64 { return rebuilt(m).score() }

func TestScoreAgainstTheFormula(t *testing.T) {
	for seed := range uint64(100) {
		m := randomModel(seed, 1+uint32(seed%12))
		if got, want := m.score(), slowScore(m); !within(got, want, tolerance) {
			t.Fatalf("seed %d: score %v, want %v", seed, got, want)
		}
	}
}

func TestFastFunctionsAgainstTheirDefinitions(t *testing.T) {
	for x := mass(1); x < 1<<30; x += 1 + x/50 {
		if got, want := lnGamma(x), lgamma(float64(x)/16); !within(got, want, 1e-9*max(want, 1)) {
			t.Fatalf("lnGamma(%d) is %v, want %v", x, got, want)
		}
	}
	for q := 1e-4; q < 1.1; q *= 1.05 {
		if got, want := saturation(q), slowSaturation(1, q); !within(got, want, 1e-9) {
			t.Fatalf("saturation(%v) is %v, want %v", q, got, want)
		}
	}
}

// checkChoices lets every node choose in turn, and returns how many moved.
func checkChoices(t *testing.T, seed uint64, m *model) (moved int) {
	t.Helper()
	ch := chooser{optionTable: optionTable{model: m}}
	for u := range uint32(m.n) {
		moves, gain := ch.choose(u, tie)
		if moves == nil {
			continue
		}
		before := rescored(m)
		m.apply(moves)
		if want := rescored(m) - before; !within(gain, want, tolerance) || gain <= 0 {
			t.Fatalf("seed %d node %d: gain %v, want %v", seed, u, gain, want)
		}
		moved++
	}
	if !within(m.score(), rescored(m), tolerance) {
		t.Fatalf("seed %d: the sums have drifted", seed)
	}
	return moved
}

func TestAChoiceGainsTheDifferenceOfScores(t *testing.T) {
	moved := 0
	for seed := range uint64(100) {
		moved += checkChoices(t, seed, randomModel(seed, 1+uint32(seed%12)))
	}
	if moved < 500 {
		t.Fatalf("only %d nodes moved", moved)
	}
}

func TestChoicesBesideAHub(t *testing.T) {
	for seed := range uint64(4) {
		l := testgraph.Noise(seed, 200, 3)
		for v := range uint32(l.Nodes) {
			l.Edges = append(l.Edges, testgraph.Edge{From: 199, To: v})
		}
		m := randomAssignment(seed, networkOf(l.Build()), 80)
		if len(m.nodes[199].memberships) <= hubMemberships || checkChoices(t, seed, m) == 0 {
			t.Fatalf("seed %d: the hub has too few memberships, or no node moved", seed)
		}
	}
}

// In a partition, a node's choice must be as good as giving all the edges that it can to any one community.
func TestAChoiceIsAsGoodAsAnyOneCommunity(t *testing.T) {
	for seed := range uint64(20) {
		l, _ := testgraph.Planted(seed, 3)
		part := func(u uint32) uint32 { return 1 + (u+uint32(seed))/25%3 }
		m := newModel(networkOf(l.Build()), Defaults(), func(e edge, v uint32) uint32 {
			if part(e.node) == part(v) {
				return part(v)
			}
			return background
		})
		ch := chooser{optionTable: optionTable{model: m}}
		a := evaluator{model: m}
		for u := range uint32(m.n) {
			_, gain := ch.choose(u, tie)
			for c := uint32(1); c <= 3; c++ {
				var moves []move
				for i, v := range m.neighbours(u) {
					mv := move{edge: edge{node: u, index: uint32(i)}, to: background}
					if m.nodes[v].has(c) {
						mv.to = c
					}
					moves = append(moves, mv)
				}
				joins := slices.ContainsFunc(moves, func(mv move) bool { return mv.to == c })
				if alone := a.gain(moves); joins && alone > gain+2*tie {
					t.Fatalf("seed %d node %d: community %d alone gains %v, and the choice %v", seed, u, c, alone, gain)
				}
			}
		}
	}
}

func TestAListOfMovesGainsTheDifferenceOfScores(t *testing.T) {
	for seed := range uint64(100) {
		m := randomModel(seed, 5)
		rng := rand.New(rand.NewPCG(seed, 10))
		a := evaluator{model: m}
		for range 5 {
			var moves []move
			share := rng.Float64()
			m.eachEdge(func(e edge, _ uint32) {
				targets := []uint32{rng.Uint32N(uint32(len(m.communities))), newCommunity + rng.Uint32N(3)}
				if rng.Float64() < share {
					moves = append(moves, move{edge: e, to: targets[rng.IntN(2)]})
				}
			})
			got := a.gain(moves)
			before := rescored(m)
			m.apply(moves)
			if want := rescored(m) - before; !within(got, want, tolerance) {
				t.Fatalf("seed %d: gain %v, want %v", seed, got, want)
			}
		}
	}
}

func TestEveryProposalNamesAnEdgeOnceAndGainsWhatItSays(t *testing.T) {
	checked := 0
	for seed := range uint64(60) {
		m := randomModel(seed, 1+uint32(seed%6))
		cliques := algotest.Must(m.findCliques(t.Context(), 2))
		s := newSearch(m, visitOrder(m.n, seed), 0, Options{Seed: seed, Workers: 2})
		changes, err := s.propose(t.Context(), s.takeDueCommunities(), cliques)
		if err != nil {
			t.Fatal(err)
		}
		for _, c := range changes {
			named := map[[2]uint32]bool{}
			for _, mv := range c.moves {
				u, v := mv.node, m.head(mv.edge)
				named[[2]uint32{min(u, v), max(u, v)}] = true
			}
			if len(named) != len(c.moves) {
				t.Fatalf("seed %d: the change of %v names an edge twice", seed, c.replaces)
			}

			// The copy lacks any empty communities at the end, and its new ones must not take their numbers.
			after := rebuilt(m)
			after.communities = append(after.communities, make([]community, len(m.communities))...)
			after.apply(c.moves)
			if want := after.score() - m.score(); !within(c.gain, want, tolerance) {
				t.Fatalf("seed %d: the change of %v gains %v, want %v", seed, c.replaces, c.gain, want)
			}
			checked++
		}
	}
	if checked < 100 {
		t.Fatalf("only %d changes were proposed", checked)
	}
}

func TestCliquesAreMaximalAndMostlyNew(t *testing.T) {
	found := 0
	for seed := range uint64(100) {
		net := randomModel(seed, 1).network
		net.quick = seed%2 == 1
		cliques := algotest.Must(net.findCliques(t.Context(), 2))
		seen := map[edge]bool{}
		for i := range cliques.count() {
			clique := net.appendCliqueEdges(nil, cliques.at(i))
			members := map[uint32]bool{}
			known := len(seen)
			for _, e := range clique {
				members[e.node] = true
				members[net.head(e)] = true
				seen[e] = true
			}
			size := len(members)
			if size < minClique || len(clique) != size*(size-1)/2 || 2*(len(seen)-known) <= len(clique) {
				t.Fatalf("seed %d: %v is too small, no clique, or mostly old", seed, members)
			}
			for u := range uint32(net.n) {
				others := slices.DeleteFunc(slices.Clone(net.neighbours(u)), func(v uint32) bool { return !members[v] })
				if len(others) == size {
					t.Fatalf("seed %d: %v could take %d", seed, members, u)
				}
			}
			found++
		}
	}
	if found < 50 {
		t.Fatalf("only %d cliques were found", found)
	}
}

func TestNoCliqueIsLostToTheChoiceOfSeeds(t *testing.T) {
	for seed := range uint64(100) {
		net := randomModel(seed, 1).network
		got := algotest.Must(net.findCliques(t.Context(), 2))
		want := algotest.Must(net.findCliquesFrom(t.Context(), net.seedOrder()))
		if !slices.Equal(got.nodes, want.nodes) || !slices.Equal(got.ends, want.ends) {
			t.Fatalf("seed %d: cliques %v, want %v", seed, got, want)
		}
	}
}

func TestCliquesAreFoundWithinAndAcrossSpans(t *testing.T) {
	const count, size = 1000, 5
	l := testgraph.List{Nodes: count * size}
	for first := uint32(0); first < count*size; first += size {
		l.Edges = append(l.Edges, testgraph.Clique(first, first+size-1)...)
	}
	net := networkOf(l.Build())
	net.quick = true
	cliques := algotest.Must(net.findCliques(t.Context(), 3))
	if cliques.count() != count || len(slices.Compact(slices.Sorted(slices.Values(cliques.nodes)))) != l.Nodes {
		t.Fatalf("found %d cliques of %d nodes in all", cliques.count(), len(cliques.nodes))
	}
}

func TestAModelIsTheSameWhenBuiltInParallel(t *testing.T) {
	for seed := range uint64(30) {
		want := randomModel(seed, 1+uint32(seed%12))
		d := detection{net: want.network, Params: Defaults(), Options: Options{Workers: 2}}
		got := algotest.Must(d.modelOf(t.Context(), func(e edge, _ uint32) uint32 { return want.communityOf(e) }))
		if !reflect.DeepEqual(got, want.withParams(Defaults())) {
			t.Fatalf("seed %d: the models differ", seed)
		}
	}
}

func TestNodeSetsAgainstSearchesOfTheLists(t *testing.T) {
	const n = 500
	rng := rand.New(rand.NewPCG(1, 11))
	randomList := func() (list []uint32) {
		for _, u := range rng.Perm(n)[:1+rng.IntN(1<<rng.IntN(9))] {
			list = append(list, uint32(u))
		}
		sortRow(list)
		return list
	}
	set := newNodeSet(n)
	for range 500 {
		a, b := randomList(), randomList()
		if !slices.IsSorted(a) || len(slices.Compact(slices.Clone(a))) < len(a) {
			t.Fatalf("%v is not ascending", a)
		}
		want := slices.DeleteFunc(slices.Clone(b), func(u uint32) bool { return !slices.Contains(a, u) })
		set.assign(a)
		got := set.appendShared(nil, b)
		if !slices.Equal(got, want) || set.countShared(b) != len(want) || set.hasAtLeast(2, b) != (len(want) >= 2) {
			t.Fatalf("%v and %v share %v, want %v", a, b, got, want)
		}
	}
}

func TestTheEdgesOfACommunityAreThoseAssignedToIt(t *testing.T) {
	for seed := range uint64(10) {
		l := testgraph.Noise(seed, 200, 3)
		for v := range uint32(l.Nodes) {
			l.Edges = append(l.Edges, testgraph.Edge{From: 100, To: v}, testgraph.Edge{From: 150, To: v})
		}
		m := randomAssignment(seed, networkOf(l.Build()), 1+uint32(seed))
		want := make([][]edge, len(m.communities))
		m.eachEdge(func(e edge, _ uint32) { want[m.communityOf(e)] = append(want[m.communityOf(e)], e) })
		lists := m.listCommunities()
		for c := uint32(1); int(c) < len(want); c++ {
			if got := m.appendEdges(nil, lists, c); !slices.Equal(got, want[c]) {
				t.Fatalf("seed %d: community %d has %v, want %v", seed, c, got, want[c])
			}
		}
	}
}

func TestBothEndsOfAnEdgeRecallItsCommunity(t *testing.T) {
	// Nodes 0 to 3 have about the degree at which a node becomes wide, and an edge to each of many communities.
	l := testgraph.Noise(1, 400, 2)
	l.Edges = slices.DeleteFunc(l.Edges, func(e testgraph.Edge) bool { return min(e.From, e.To) < 4 })
	for u, degree := range []uint32{maxNarrowDegree + 1, maxNarrowDegree, maxNarrowDegree + 1, 396} {
		for v := range degree {
			l.Edges = append(l.Edges, testgraph.Edge{From: uint32(u), To: 4 + v})
		}
	}
	pair := func(u, v uint32) [2]uint32 { return [2]uint32{min(u, v), max(u, v)} }
	want := map[[2]uint32]uint32{}
	m := newModel(networkOf(l.Build()), Defaults(), func(e edge, v uint32) uint32 {
		want[pair(e.node, v)] = 400 - e.node
		return 400 - e.node
	})
	rng := rand.New(rand.NewPCG(1, 12))
	for _, communities := range []uint32{100_000, 300, 3} {
		m.eachEdge(func(e edge, v uint32) {
			if rng.IntN(3) > 0 {
				want[pair(e.node, v)] = rng.Uint32N(communities)
				m.reassign(e, want[pair(e.node, v)])
			}
		})
		for u := range uint32(m.n) {
			for i, v := range m.neighbours(u) {
				if got := m.communityOf(edge{node: u, index: uint32(i)}); got != want[pair(u, v)] {
					t.Fatalf("the arc from %d to %d is in %d, want %d", u, v, got, want[pair(u, v)])
				}
			}
		}
	}
}

// everySet returns the probability of each adjacent community, from the odds of every subset of them.
func everySet(p *posterior, prior *countVector) []float64 {
	with := make([]float64, len(p.adjacent)) // the odds of the sets that have each
	total := 0.0
	for chosen := range 1 << len(p.adjacent) {
		var set []int
		for i := range p.adjacent {
			if chosen>>i&1 == 1 {
				set = append(set, i)
			}
		}
		for k := p.ownCount + len(set); k <= maxPosteriorCount; k++ {
			distant := float64(k - p.ownCount - len(set))
			odds := prior[k] * math.Gamma(float64(k+1)) * math.Pow(p.distantShare, distant) / math.Gamma(distant+1)
			odds *= math.Pow(float64(k), -posteriorEvidence*p.inside)
			for _, i := range set {
				odds *= math.Exp(p.adjacent[i].lnPrior)
			}
			for _, s := range p.edges {
				if slices.Contains(set, int(s.community)) {
					odds *= math.Pow(1+s.ratio/float64(k), s.evidence)
				}
			}
			total += odds
			for _, i := range set {
				with[i] += odds
			}
		}
	}
	for i := range with {
		with[i] /= total
	}
	return with
}

func TestPosteriorsAgainstEverySet(t *testing.T) {
	var prior countVector
	for k := 1; k <= maxPosteriorCount; k++ {
		prior[k] = 1 / float64(k)
	}
	checked := 0
	for seed := range uint64(60) {
		p := posterior{model: randomModel(seed, 7)}
		for u := range uint32(p.n) {
			if len(p.nodes[u].memberships) == 0 {
				continue
			}
			p.load(u)
			want := everySet(&p, &prior)
			for i, got := range p.membershipProbabilities(nil, &prior) {
				if !within(got, want[i], 0.005) { // posteriors leave out the unlikeliest numbers of memberships
					t.Fatalf("seed %d node %d: in %d with %v, want %v", seed, u, p.adjacent[i].id, got, want[i])
				}
				checked++
			}
		}
	}
	if checked < 200 {
		t.Fatalf("only %d communities were checked", checked)
	}
}
