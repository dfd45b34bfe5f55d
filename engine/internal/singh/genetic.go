package singh

import (
	"cmp"
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"

	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/engine/internal/algo"
	"github.com/venngraph/venn/engine/internal/partition"
	"github.com/venngraph/venn/internal/parallel"
)

// The ways to clean an individual up.
const (
	Gradient     = "gradient" // every node moves towards the community that raises Qx fastest
	PaperCleanup = "paper"    // one share moves towards those of the node's neighbours
)

// The makeup of a generation.
const (
	survivors    = 0.2
	children     = 0.6 // the rest are drawn afresh
	mutationRate = 0.2
)

// GeneticParams are the settings of Genetic.
type GeneticParams struct {
	Sharing            Sharing
	Population, Epochs int
	Communities        int // 0 for twice as many as Leiden finds
	Momentum           float64
	Cleanup            string
	Threshold          float64 // a share counts if it is this much of the node's largest
	MaxWork            float64
}

// GeneticSettings returns the default and the literal settings.
func GeneticSettings() (usual, literal GeneticParams) {
	usual = GeneticParams{Sharing: Sharing{Exponential, 1}, Population: 50, Epochs: 100, Momentum: 0.1, Cleanup: Gradient, Threshold: 0.25, MaxWork: 1e11}
	literal = usual
	literal.Sharing.Function, literal.Cleanup = Logistic, PaperCleanup
	return usual, literal
}

// Admit refuses a search with k communities whose work is over the limit.
func (p GeneticParams) Admit(nodes, edges int64, k int) error {
	if work := float64(p.Epochs) * float64(p.Population) * float64(k) * float64(nodes+edges); work > p.MaxWork {
		return fmt.Errorf("genetic is for small graphs: this one needs %.1e steps or more (epochs * population * communities * (nodes + edges)), and the limit is %.1e; use --algorithm osg, which raises the same score, or raise --param maxWork", work, p.MaxWork)
	}
	return nil
}

// individual is a share for each node and community, node by node.
type individual struct {
	shares  []float64
	fitness float64
}

// Genetic breeds matrices of shares for Qx. It takes time epochs * population *
// communities * (nodes + edges), and memory population * communities * nodes.
func Genetic(ctx context.Context, g *graph.Graph, p GeneticParams, env algo.Env) (found algo.Found, err error) {
	n, k := g.NodeCount(), min(p.Communities, g.NodeCount())
	if k == 0 {
		start, err := partition.Method(partition.Leiden).Run(ctx, g, partition.Options{Resolution: 1}, env, &found)
		if err != nil {
			return found, err
		}
		k = 2 * start.Count
		found.Choose("communities", strconv.Itoa(k))
	}
	err = cmp.Or(p.Admit(int64(n), g.EdgeCount(), k), env.Fit(8*float64(p.Population+env.Threads())*float64(n)*float64(k), "use --algorithm osg"))
	if err != nil {
		return found, err
	}
	breeders := algo.PerWorker(env, func() *breeder { return newBreeder(g, p, k) })
	all := make([]individual, p.Population)
	kept := max(int(survivors*float64(len(all))), 1)
	bred := kept + int(children*float64(len(all)))
	for epoch := range p.Epochs + 1 {
		// The survivors change last, once they have been parents. The best never does.
		for _, span := range [][2]int{{kept, len(all)}, {min(epoch, 1), kept}} {
			err := parallel.For(ctx, env.Threads(), span[1]-span[0], 1, func(worker, i, _ int) {
				i += span[0]
				b, rng := breeders(worker), env.Rand(uint64(epoch)<<32|uint64(i))
				switch {
				case epoch == 0 || i >= bred:
					b.draw(&all[i], rng)
				case i >= kept:
					b.cross(all[i].shares, all[rng.IntN(kept)].shares, all[rng.IntN(kept)].shares, rng)
				}
				if epoch > 0 {
					b.change(all[i].shares, rng)
				}
				all[i].fitness = b.score(all[i].shares)
			})
			if err != nil {
				return found, err
			}
		}
		slices.SortStableFunc(all, func(a, b individual) int { return cmp.Compare(b.fitness, a.fitness) })
		if err := env.Pass(ctx); err != nil {
			return found, err
		}
	}
	for u := range n {
		row := all[0].shares[u*k:][:k]
		for c, least := 0, p.Threshold*slices.Max(row); c < k; c++ {
			if row[c] > 0 && row[c] >= least {
				found.Memberships = append(found.Memberships, algo.Membership{Node: uint32(u), Community: uint32(c), Strength: row[c]})
			}
		}
	}
	found.Warnings = p.Sharing.warnings()
	return found, nil
}

// breeder is one worker's scratch.
type breeder struct {
	GeneticParams
	g            *graph.Graph
	k            int
	strength     []float64
	total        float64
	curve, slope func(float64) float64
	parts        []float64 // g of each share
	volume, pull []float64 // by community
}

func newBreeder(g *graph.Graph, p GeneticParams, k int) *breeder {
	b := &breeder{GeneticParams: p, g: g, k: k, parts: make([]float64, g.NodeCount()*k), volume: make([]float64, k), pull: make([]float64, k)}
	b.strength, b.total = algo.Strengths(g)
	b.curve, b.slope = p.Sharing.curve()
	return b
}

func normalise(row []float64) {
	if sum := floats.Sum(row); sum > 0 {
		floats.Scale(1/sum, row)
		return
	}
	for c := range row {
		row[c] = 1 / float64(len(row))
	}
}

func (b *breeder) draw(into *individual, rng *rand.Rand) {
	if into.shares == nil {
		into.shares = make([]float64, len(b.parts))
	}
	for row := range slices.Chunk(into.shares, b.k) {
		for c := range row {
			row[c] = rng.Float64()
		}
		normalise(row)
	}
}

// cross makes a copy of one parent with one community from the other.
func (b *breeder) cross(child, most, one []float64, rng *rand.Rand) {
	copy(child, most)
	for at, c := 0, rng.IntN(b.k); at < len(child); at += b.k {
		child[at+c] = one[at+c]
		normalise(child[at:][:b.k])
	}
}

// change perhaps mutates an individual, and cleans it up.
func (b *breeder) change(shares []float64, rng *rand.Rand) {
	if rng.Float64() < mutationRate {
		row := shares[rng.IntN(len(b.strength))*b.k:][:b.k]
		row[rng.IntN(b.k)] = rng.Float64()
		normalise(row)
	}
	if b.Cleanup == Gradient {
		b.climb(shares)
		return
	}
	u, c := rng.IntN(len(b.strength)), rng.IntN(b.k)
	nodes, _ := b.g.Out(uint32(u))
	near, far := 0.0, -shares[u*b.k+c]
	for v := range b.strength {
		far += shares[v*b.k+c]
	}
	for _, v := range nodes {
		near += shares[int(v)*b.k+c]
	}
	step := b.Momentum
	if others := len(b.strength) - 1 - len(nodes); others > 0 && near/float64(len(nodes)) < (far-near)/float64(others) {
		step = -step
	}
	row := shares[u*b.k:][:b.k]
	row[c] = min(max(row[c]+step, 0), 1)
	normalise(row)
}

func (b *breeder) load(shares []float64) {
	clear(b.volume)
	for u, k := range b.strength {
		parts := b.parts[u*b.k:][:b.k]
		for c, share := range shares[u*b.k:][:b.k] {
			if parts[c] = share; share > 0 && share < 1 {
				parts[c] = b.curve(share)
			}
		}
		floats.AddScaled(b.volume, k, parts)
	}
}

func (b *breeder) score(shares []float64) float64 {
	b.load(shares)
	inside := 0.0
	for u := range b.strength {
		nodes, weights := b.g.Out(uint32(u))
		for i := 0; i < len(nodes) && int(nodes[i]) < u; i++ {
			inside += graph.Weight(weights, i) * floats.Dot(b.parts[u*b.k:][:b.k], b.parts[int(nodes[i])*b.k:][:b.k])
		}
	}
	return (2*inside - floats.Dot(b.volume, b.volume)/b.total) / b.total
}

func (b *breeder) climb(shares []float64) {
	b.load(shares)
	atZero := b.slope(0)
	for u, k := range b.strength {
		floats.ScaleTo(b.pull, -k/b.total, b.volume)
		floats.AddScaled(b.pull, k*k/b.total, b.parts[u*b.k:][:b.k])
		nodes, weights := b.g.Out(uint32(u))
		for i, v := range nodes {
			floats.AddScaled(b.pull, graph.Weight(weights, i), b.parts[int(v)*b.k:][:b.k])
		}
		row := shares[u*b.k:][:b.k]
		for c, share := range row {
			if share == 0 {
				b.pull[c] *= atZero
			} else {
				b.pull[c] *= b.slope(share)
			}
		}
		best := floats.MaxIdx(b.pull)
		raised := min(row[best]+b.Momentum, 1)
		for c := range row {
			row[c] = max(row[c]-b.Momentum, 0)
		}
		row[best] = raised
		normalise(row)
	}
}
