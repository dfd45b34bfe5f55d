package mixture

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/venngraph/venn/engine/graph/gonumview"
	"github.com/venngraph/venn/internal/testgraph"
)

// slow is the model as the package comment states it, on a dense matrix.
type slow struct {
	w    [][]float64
	sets [][]uint32
	m    *model // for mu, P and the parameters only
}

func randomModel(t *testing.T, seed uint64) (*model, slow) {
	g, _ := testgraph.Random(seed).Build().Undirected().WithoutIsolated()
	rng := rand.New(rand.NewPCG(seed, 9))
	var s slow
	total, view := 0.0, gonumview.Of(g)
	for u := range g.NodeCount() {
		set := []uint32{rng.Uint32N(5), rng.Uint32N(5), rng.Uint32N(5)}[:1+rng.IntN(3)]
		slices.Sort(set)
		s.sets = append(s.sets, slices.Compact(set))
		s.w = append(s.w, make([]float64, g.NodeCount()))
		for v := range s.w[u] {
			s.w[u][v], _ = view.Weight(int64(u), int64(v))
			total += s.w[u][v]
		}
	}
	for _, row := range s.w {
		for v := range row {
			row[v] *= 2 * float64(g.EdgeCount()) / total
		}
	}
	order := make([]uint32, g.NodeCount())
	for u := range order {
		order[u] = uint32(u)
	}
	net, err := newNetwork(t.Context(), g, order, new(hubs), 2)
	if err != nil {
		t.Fatal(err)
	}
	s.m = newModel(net, Params{OverlapCost: 0.7, Resolution: 2}, 2).starting(func(u uint32) []uint32 { return s.sets[u] })
	if err := s.m.fit(t.Context()); err != nil {
		t.Fatal(err)
	}
	return s.m, s
}

func (s slow) sums() (vol, size map[uint32]float64, twoM, memberships float64) {
	vol, size = map[uint32]float64{}, map[uint32]float64{}
	for u, set := range s.sets {
		for _, c := range set {
			for _, w := range s.w[u] {
				vol[c] += w / float64(len(set))
				twoM += w / float64(len(set))
			}
			size[c]++
			memberships++
		}
	}
	return vol, size, twoM, memberships
}

// terms returns the edge and prior parts of score(u).
func (s slow) terms(u int, memberships float64) (edges, prior float64) {
	vol, size, twoM, _ := s.sums()
	for v, w := range s.w[u] {
		lift := 0.0
		for _, c := range s.sets[u] {
			if slices.Contains(s.sets[v], c) {
				lift += twoM / (vol[c] * float64(len(s.sets[u])*len(s.sets[v])))
			}
		}
		edges += math.Sqrt2 * max(1, 128/twoM) * math.Sqrt(min(1, 15*float64(len(s.w))/twoM)) * w * math.Log(s.m.mu+(1-s.m.mu)*lift)
	}
	prior = s.m.prior[len(s.sets[u])]
	for _, c := range s.sets[u] {
		prior += 0.7 * math.Log(size[c]/memberships)
	}
	return edges, prior
}

func (s slow) score(u int, set []uint32) float64 {
	_, _, _, memberships := s.sums()
	s.sets = slices.Clone(s.sets)
	s.sets[u] = set
	edges, prior := s.terms(u, memberships)
	return edges + prior
}

func (s slow) description() float64 {
	_, _, _, memberships := s.sums()
	length := 0.0
	for u := range s.sets {
		edges, prior := s.terms(u, memberships)
		length -= edges/2 + prior
	}
	return length
}

const tolerance = 1e-4 // weights and shares pass through float32

func TestChoiceAgainstTheFormula(t *testing.T) {
	moves := 0
	for seed := range uint64(40) {
		m, s := randomModel(t, seed)
		ch := chooser{m: m}
		for u := range m.n {
			ch.gather(uint32(u))
			best, length := ch.greedy()
			var set []uint32
			for _, j := range ch.chosen[:length] {
				set = append(set, ch.candidates[j].community)
			}
			got, want := best-ch.present(len(s.sets[u])), s.score(u, set)-s.score(u, s.sets[u])
			if math.Abs(got-want) > tolerance {
				t.Fatalf("seed %d node %d: gain %v, want %v", seed, u, got, want)
			}
			for v, w := range s.w[u] {
				if w > 0 && s.score(u, s.sets[v][:1]) > s.score(u, set)+tolerance {
					t.Fatalf("seed %d node %d: %v alone beats the choice %v", seed, u, s.sets[v][0], set)
				}
			}
			if wish := ch.choose(uint32(u), tie); wish != nil {
				s.sets[u] = slices.Clone(wish)
				m.move(uint32(u), wish)
				moves++
			}
		}
		if got, _ := m.description(t.Context()); math.Abs(got-s.description()) > tolerance {
			t.Fatalf("seed %d: after the moves the description is %v, want %v", seed, got, s.description())
		}
	}
	if moves == 0 {
		t.Fatal("no node moved")
	}
}

func TestRegroupingGainIsTheDifferenceOfDescriptions(t *testing.T) {
	checked := map[int]int{}
	for seed := range uint64(200) {
		m, s := randomModel(t, seed)
		p := proposal{old: []uint32{0, 1}[:1+seed/4%2]}
		p.parts = 3 - len(p.old)
		exact := true
		for u, set := range s.sets {
			if set[0] <= p.old[len(p.old)-1] {
				p.part = append(p.part, uint32(len(p.nodes)%p.parts))
				p.nodes = append(p.nodes, uint32(u))
			}
			exact = exact && (len(p.old) == 1 || len(set) < 3 || set[1] != 1) // the stated omission
		}
		if !exact || len(m.communities) < 2 || min(m.communities[0].size, m.communities[1].size) < 2 {
			continue
		}
		got, before := m.gainOf(&p, make([]uint32, m.n)), s.description()
		m.apply(&p)
		for u := range s.sets {
			s.sets[u] = m.of(uint32(u))
		}
		if want := before - s.description(); math.Abs(got-want) > tolerance {
			t.Errorf("seed %d: gain %v, want %v", seed, got, want)
		}
		checked[p.parts]++
	}
	if checked[1] < 20 || checked[2] < 20 {
		t.Fatalf("too few merges and splits were checked: %v", checked)
	}
}

// everySet returns the sum of exp(score) over the sets of k communities that u could have, and its
// part for each community. Of those that u does not meet, any number counts as of no size.
func (s slow) everySet(u, k int, met []uint32) (total float64, with map[uint32]float64) {
	_, size, _, memberships := s.sums()
	unmet := 1.0
	for _, c := range met {
		unmet -= size[c] / memberships
	}
	s.sets, with = slices.Clone(s.sets), map[uint32]float64{}
	s.sets[u] = []uint32{100}
	background, _ := s.terms(u, memberships)
	for chosen := range 1 << len(met) {
		var set []uint32
		for i, c := range met {
			if chosen>>i&1 == 1 {
				set = append(set, c)
			}
		}
		if len(set) > k {
			continue
		}
		s.sets[u] = slices.Concat(set, []uint32{100, 101, 102, 103}[:k-len(set)])
		edges, _ := s.terms(u, memberships)
		odds := math.Exp(edges-background) * math.Gamma(float64(k+1)) * math.Pow(max(unmet, 0), float64(k-len(set))) / math.Gamma(float64(k-len(set)+1))
		_, size, _, _ := s.sums()
		for _, c := range set {
			odds *= math.Pow(size[c]/memberships, 0.7)
		}
		total += odds
		for _, c := range set {
			with[c] += odds
		}
	}
	return total, with
}

// Beliefs are exact where no neighbour is in two communities.
func TestBeliefsAgainstEverySet(t *testing.T) {
	for seed := range uint64(12) {
		m, s := randomModel(t, seed)
		for u, set := range s.sets {
			s.sets[u] = set[:1]
			m.move(uint32(u), set[:1])
		}
		b := belief{chooser: chooser{m: m}}
		for u := range min(m.n, 8) {
			b.prepare(uint32(u))
			var met []uint32
			for _, c := range b.candidates {
				met = append(met, c.community)
			}
			for k := 1; k <= min(4, len(met)); k++ {
				total, with := s.everySet(u, k, met)
				if got := b.likelihood(k); math.Abs(got-math.Log(total)) > tolerance {
					t.Fatalf("seed %d node %d size %d: likelihood %v, want %v", seed, u, k, got, math.Log(total))
				}
				var sizes bySize
				sizes[k] = 1
				b.weigh(&sizes)
				for j, c := range met {
					if math.Abs(b.inSet[j]-with[c]/total) > tolerance {
						t.Fatalf("seed %d node %d size %d: in %d with %v, want %v", seed, u, k, c, b.inSet[j], with[c]/total)
					}
				}
			}
		}
	}
}

func TestClumpingAgainstEveryPairOfEdges(t *testing.T) {
	above := 0
	for seed := range uint64(60) {
		m, s := randomModel(t, seed)
		vol, _, twoM, _ := s.sums()
		pairs, background := 0.0, 0.0
		for u, row := range s.w {
			outside, stray := twoM, map[int]float64{}
			for _, c := range s.sets[u] {
				outside -= vol[c]
			}
			for v, w := range row {
				if w > 0 && !slices.ContainsFunc(s.sets[v], func(c uint32) bool { return slices.Contains(s.sets[u], c) }) {
					stray[v] = w
				}
			}
			sum, both := 0.0, 0.0
			for v, x := range stray {
				sum += x
				for z, y := range stray {
					if v == z {
						continue
					}
					both += x * y
					for _, c := range s.sets[v] {
						if slices.Contains(s.sets[z], c) {
							pairs += x * y / float64(len(s.sets[v])*len(s.sets[z]))
						}
					}
				}
			}
			for v, x := range stray {
				for _, c := range s.sets[v] {
					pairs -= both * x / sum / float64(len(s.sets[v])) * vol[c] / outside
				}
			}
			background += sum
		}
		want := 1 + max(pairs, 0)/max(background, 1)
		if got, _ := m.clumping(t.Context()); math.Abs(got-want) > tolerance {
			t.Errorf("seed %d: clumping %v, want %v", seed, got, want)
		}
		if want > 1 {
			above++
		}
	}
	if above == 0 {
		t.Error("no graph clumps")
	}
}
