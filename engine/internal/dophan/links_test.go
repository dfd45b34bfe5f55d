package dophan

import (
	"slices"
	"testing"

	"github.com/venngraph/venn/engine/internal/algo"
	"github.com/venngraph/venn/engine/internal/algotest"
)

// groupsOf returns the members of each community of a partition.
func groupsOf(of []uint32, count int) [][]int {
	groups := make([][]int, count)
	for u, c := range of {
		groups[c] = append(groups[c], u)
	}
	return groups
}

func exceeds(x, y float64) bool { return x > y*(1+1e-10) }

// slowLinkRule works every sum out anew for each test.
func slowLinkRule(a [][]float64, groups [][]int, p Params, chance bool) [][]int {
	out, in, total := algotest.Sums(a)
	against := slices.Clone(groups)
	for changed := true; changed; changed = changed && p.Update == InPlace {
		changed = false
		for u := range a {
			if p.Update == InPlace {
				against = slices.Clone(groups)
			}
			links, neighbours, expected := make([]float64, len(groups)), make([]int, len(groups)), make([]float64, len(groups))
			for c, members := range against {
				for _, v := range members {
					if links[c] += a[u][v] + a[v][u]; a[u][v]+a[v][u] > 0 {
						neighbours[c]++
					}
					expected[c] += (in[u]*out[v] + out[u]*in[v]) / total
				}
			}
			for c, link := range links {
				if !chance {
					expected[c] = out[u] + in[u]
				}
				if exceeds(link, p.Theta*expected[c]) && neighbours[c] >= p.MinLinks && !slices.Contains(groups[c], u) &&
					!exceeds(p.MinRatio*slices.Max(links), link) && !exceeds(p.MinShare*(out[u]+in[u]), link) {
					groups[c], changed = append(slices.Clone(groups[c]), u), true
				}
			}
		}
	}
	return algotest.Sorted(groups)
}

func TestLinkRulesAgainstTheirDefinition(t *testing.T) {
	for seed := range uint64(240) {
		g, a := algotest.Random(seed)
		usual, literal := ModularityParams()
		usual.Theta, usual.MinShare = 1, 0.1*float64(seed%4)
		rule, chance := Modularity, seed%3 > 0
		if !chance {
			rule = NeighborShare
			usual, literal = NeighborShareParams()
		}
		for _, p := range []Params{usual, literal} {
			of, count := algotest.Partition(seed, len(a))
			got := algotest.Groups(algotest.Must(rule(t.Context(), g, p, algo.Env{Initial: of})).Memberships)
			if want := slowLinkRule(a, groupsOf(of, count), p, chance); !algotest.Same(got, want) {
				t.Fatalf("seed %d, %s:\n got %v\nwant %v", seed, p.Update, got, want)
			}
		}
	}
}

func slowQ0(a [][]float64, groups [][]int) (q float64) {
	d, _, total := algotest.Sums(a)
	link := func(u int, members []int) (sum float64) {
		for _, v := range members {
			sum += a[u][v]
		}
		return sum
	}
	sums := make([]float64, len(a))
	for _, members := range groups {
		for _, u := range members {
			sums[u] += link(u, members)
		}
	}
	for _, members := range groups {
		alpha := map[int]float64{}
		for _, u := range members {
			if alpha[u] = 1; sums[u] > 0 { // without a link, it is only at home
				alpha[u] = link(u, members) / sums[u]
			}
		}
		for _, u := range members {
			for _, v := range members {
				q += alpha[u] * alpha[v] * (a[u][v] - d[u]*d[v]/total) / total
			}
		}
	}
	return q
}

func TestModuleOverlapAgainstAFullRescore(t *testing.T) {
	for seed := range uint64(80) {
		g, a := algotest.Undirected(seed)
		d, _, _ := algotest.Sums(a)
		p, _ := ModuleOverlapParams()
		of, count := algotest.Partition(seed, len(a))
		groups := groupsOf(of, count)
		for changed := true; changed; {
			changed = false
			for i := range len(a) * count {
				u, c, link := i/count, i%count, 0.0
				for _, v := range groups[c] {
					link += a[u][v]
				}
				if slices.Contains(groups[c], u) || exceeds(p.Lower*d[u], link) {
					continue
				}
				with := slices.Clone(groups)
				with[c] = append(slices.Clone(with[c]), u)
				if exceeds(link, p.Upper*d[u]) || slowQ0(a, with) > slowQ0(a, groups)+1e-10 {
					groups, changed = with, true
				}
			}
		}
		got := algotest.Groups(algotest.Must(ModuleOverlap(t.Context(), g, p, algo.Env{Initial: of})).Memberships)
		if want := algotest.Sorted(groups); !algotest.Same(got, want) {
			t.Fatalf("seed %d:\n got %v\nwant %v", seed, got, want)
		}
	}
}
