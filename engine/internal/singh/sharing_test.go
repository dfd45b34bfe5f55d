package singh

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/venngraph/venn/engine/internal/algo"
	"github.com/venngraph/venn/engine/internal/algotest"
	"github.com/venngraph/venn/engine/internal/partition"
)

// slowQx takes the shares of k communities, node by node.
func slowQx(a [][]float64, shares []float64, k int, s Sharing) float64 {
	parts := make([]float64, len(shares))
	for i, p := range shares {
		if parts[i] = math.Expm1(-s.A*p) / math.Expm1(-s.A); s.Function == Logistic {
			parts[i] = (1 + math.Tanh(s.A*(p-0.5))/math.Tanh(s.A/2)) / 2
		}
	}
	return modularity(a, func(i, j int) (f float64) {
		for c := range k {
			f += parts[i*k+c] * parts[j*k+c]
		}
		return f
	})
}

func sharingOf(seed uint64) Sharing {
	return []Sharing{{Exponential, 1}, {Exponential, 3}, {Logistic, 2}}[seed%3]
}

func TestOSGAgainstAFullRescore(t *testing.T) {
	for seed := range uint64(60) {
		g, a := algotest.Undirected(seed)
		home, k := algotest.Partition(seed, len(a))
		p := OSGParams{Sharing: sharingOf(seed), Share: []string{BestShare, AllShare}[seed/3%2]}
		score := func(sets algo.Sets) float64 {
			shares := make([]float64, len(a)*k)
			for u, mine := range sets {
				for _, c := range mine {
					shares[u*k+int(c)] = 1 / float64(len(mine))
				}
			}
			return slowQx(a, shares, k, p.Sharing)
		}
		// bestGain tries every set of the communities that u borders.
		bestGain := func(sets algo.Sets, u int) float64 {
			border, best := 0, math.Inf(-1)
			for v, w := range a[u] {
				if w > 0 && home[v] != home[u] {
					border |= 1 << home[v]
				}
			}
			for subset := border; subset > 0 && (subset == border || p.Share == BestShare); subset = (subset - 1) & border {
				with := slices.Clone(sets)
				for c := range uint32(k) {
					if subset>>c&1 == 1 {
						with[u] = append(slices.Clone(with[u]), c)
					}
				}
				best = max(best, score(with)-score(sets))
			}
			return best
		}
		s := newSharer(g, partition.Of(home), p)
		for u := range a {
			if gain, among := s.best(uint32(u)); len(among) > 0 {
				want, before := bestGain(s.sets, u), score(s.sets)
				if s.share(uint32(u), among); !algotest.Near(gain, want) || !algotest.Near(gain, score(s.sets)-before) {
					t.Fatalf("seed %d: node %d gains %v, want %v", seed, u, gain, want)
				}
			}
		}
		sets := make(algo.Sets, len(a))
		for _, m := range algotest.Must(OSG(t.Context(), g, p, algo.Env{Initial: home})).Memberships {
			sets[m.Node] = append(sets[m.Node], m.Community)
		}
		for u := range a {
			if !slices.Contains(sets[u], home[u]) || (len(sets[u]) == 1 && bestGain(sets, u) > 1e-9) {
				t.Fatalf("seed %d: node %d left its home, or would gain from being shared", seed, u)
			}
		}
	}
}

func TestGeneticScoreAndClimb(t *testing.T) {
	const k = 4
	for seed := range uint64(30) {
		g, a := algotest.Undirected(seed)
		p, _ := GeneticSettings()
		p.Sharing = sharingOf(seed)
		b := newBreeder(g, p, k)
		var one individual
		b.draw(&one, rand.New(rand.NewPCG(seed, 0)))
		before := slices.Clone(one.shares)
		if got, want := b.score(before), slowQx(a, before, k, p.Sharing); !algotest.Near(got, want) {
			t.Fatalf("seed %d: %v, want %v", seed, got, want)
		}
		// The share that rises has the steepest slope, leaving out the node's pairing with itself.
		b.climb(one.shares)
		for u := range a {
			slopes := make([]float64, k)
			for c := range slopes {
				rise := b.curve(before[u*k+c]+1e-7) - b.curve(before[u*k+c])
				slopes[c] = modularity(a, func(i, j int) float64 {
					if i != u || j == u {
						return 0
					}
					return rise * b.curve(before[j*k+c])
				})
			}
			if c := slices.Index(slopes, slices.Max(slopes)); one.shares[u*k+c] <= before[u*k+c] {
				t.Fatalf("seed %d: node %d did not move towards community %d", seed, u, c)
			}
		}
	}
}
