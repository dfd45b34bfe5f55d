package singh

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/engine/internal/algo"
	"github.com/venngraph/venn/engine/internal/partition"
	"github.com/venngraph/venn/internal/parallel"
)

// The roundings, and what is relaxed.
const (
	Hyperplane = "hyperplane" // Goemans and Williamson
	Gaussian   = "gaussian"   // Rietz; as the paper prints it, the same procedure
	Krivine    = "krivine"    // Alon and Naor

	Direct  = "direct"
	CutNorm = "cutnorm" // the paper's section 2.8, which loses the signs of the modularity matrix
)

// MaxCutParams are the settings of MaxCut.
type MaxCutParams struct {
	Rounding, Reduction  string
	Rank, Sweeps, Trials int
	Polish               bool
	Depth                int // the most bisections on the way to a community; 0 for no limit
}

// MaxCutSettings returns the default and the literal settings.
func MaxCutSettings() (usual, literal MaxCutParams) {
	usual = MaxCutParams{Rounding: Hyperplane, Reduction: Direct, Rank: 8, Sweeps: 20, Trials: 64, Polish: true}
	literal = usual
	literal.Rank, literal.Sweeps, literal.Polish = 16, 100, false
	return usual, literal
}

// group is the subgraph on some nodes, numbered from 0. Strengths and their total stay those of the whole graph.
type group struct {
	nodes         []uint32 // in the whole graph
	first         []int
	to            []uint32
	weights       []float64 // nil when all are 1
	strength      []float64
	volume, total float64
}

func (g *group) row(u int) ([]uint32, []float64) {
	if g.weights == nil {
		return g.to[g.first[u]:g.first[u+1]], nil
	}
	return g.to[g.first[u]:g.first[u+1]], g.weights[g.first[u]:g.first[u+1]]
}

// subgroup returns the group of the members, with place as scratch. It must hold
// graph.Absent for each of their neighbours, and does again afterwards.
func subgroup(whole *graph.Graph, members, place []uint32, strength []float64, total float64) *group {
	g := &group{nodes: members, first: make([]int, len(members)+1), strength: make([]float64, len(members)), total: total}
	entries := 0
	for i, u := range members {
		place[u], g.strength[i] = uint32(i), strength[u]
		g.volume += strength[u]
		entries += algo.Degree(whole, u)
	}
	if g.to = make([]uint32, 0, entries); whole.Weighted() {
		g.weights = make([]float64, 0, entries)
	}
	for i, u := range members {
		nodes, weights := whole.Out(u)
		for j, v := range nodes {
			if place[v] == graph.Absent {
				continue
			}
			if g.to = append(g.to, place[v]); weights != nil {
				g.weights = append(g.weights, weights[j])
			}
		}
		g.first[i+1] = len(g.to)
	}
	for _, u := range members {
		place[u] = graph.Absent
	}
	return g
}

// MaxCut bisects the graph, and then each side, for as long as modularity rises.
// A bisection relaxes the sides to unit vectors, and rounds those many times. The
// groups of one depth are split in parallel. The time is about depth * sweeps * rank * edges.
func MaxCut(ctx context.Context, g *graph.Graph, p MaxCutParams, env algo.Env) (found algo.Found, err error) {
	n := g.NodeCount()
	strength, total := algo.Strengths(g)
	places := algo.PerWorker(env, func() *[]uint32 { return new(slices.Repeat([]uint32{graph.Absent}, n)) })
	of := make([]uint32, n) // a group has the number of its first node
	open := algo.SetsOf(of).Members(1)
	for depth := 0; len(open) > 0 && (p.Depth == 0 || depth < p.Depth); depth++ {
		slices.SortFunc(open, func(a, b []uint32) int { return cmp.Compare(len(b), len(a)) })
		halves := make([][]uint32, 2*len(open))
		err := parallel.For(ctx, env.Threads(), len(open), 1, func(worker, i, _ int) {
			members := open[i]
			side := subgroup(g, members, *places(worker), strength, total).bisect(ctx, p, env.Rand(uint64(depth)<<32|uint64(members[0])))
			for at, s := range side {
				half := &halves[2*i+int(s)]
				*half = append(*half, members[at])
				of[members[at]] = (*half)[0]
			}
		})
		if err = cmp.Or(err, env.Pass(ctx)); err != nil {
			return found, err
		}
		open = slices.DeleteFunc(halves, func(members []uint32) bool { return len(members) < 2 })
	}
	if p.Polish {
		polished, err := partition.Polish(ctx, g, partition.Options{Resolution: 1, Seed: env.Seed, Start: of, Workers: env.Workers})
		if err != nil {
			return found, err
		}
		of = polished.Of
	}
	found.Memberships = algo.Disjoint(of)
	return found, nil
}

// gain returns what a split adds to modularity, from the volume of one side and the weight between the sides.
func (g *group) gain(volume, cut float64) float64 {
	return 2 * (volume*(g.volume-volume)/g.total - cut) / g.total
}

// polish moves single nodes across while that gains, and returns the gain of doing so.
func (g *group) polish(ctx context.Context, side []uint8) (gained float64) {
	const mostSweeps = 50
	var volumes [2]float64
	for u, s := range side {
		volumes[s] += g.strength[u]
	}
	for sweep, moved := 0, true; moved && sweep < mostSweeps && ctx.Err() == nil; sweep++ {
		moved = false
		for u, s := range side {
			var links [2]float64
			nodes, weights := g.row(u)
			for i, v := range nodes {
				links[side[v]&1] += graph.Weight(weights, i)
			}
			k := g.strength[u]
			if gain := links[1-s] - links[s] - k*(volumes[1-s]-volumes[s]+k)/g.total; gain > algo.Tie*k {
				side[u], moved, gained = 1-s, true, gained+2*gain/g.total
				volumes[s] -= k
				volumes[1-s] += k
			}
		}
	}
	return gained
}

// cutNormed returns g with the weights under which its modularity matrix is minus the absolute value of the true one.
func (g *group) cutNormed() *group {
	changed := *g
	changed.weights = make([]float64, 0, len(g.to))
	for u, k := range g.strength {
		nodes, weights := g.row(u)
		for i, v := range nodes {
			expected := k * g.strength[v] / g.total
			changed.weights = append(changed.weights, expected-math.Abs(graph.Weight(weights, i)-expected))
		}
	}
	return &changed
}
