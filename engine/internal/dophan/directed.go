package dophan

import (
	"context"
	"fmt"
	"strconv"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/engine/internal/algo"
	"github.com/venngraph/venn/engine/internal/partition"
	"github.com/venngraph/venn/engine/internal/walk"
	"github.com/venngraph/venn/internal/usage"
)

// Limits of the spectral method. Auto takes the walk above the first two.
const (
	spectralAutoK = 128
	// SpectralAutoCells is the most nodes times vectors for which Auto is spectral.
	SpectralAutoCells = 2e6
	spectralMost      = 2e11 // multiplications in one round
)

// DirectedCosine is Algorithm 5: the rule of Cosine, with a node's vector taken from
// the k-1 least singular vectors of the walk's Laplacian, for k communities.
//
// That grows with k squared, and fails on acyclic graphs. The method Walk runs
// Cosine on the walk's flow instead, which is a substitute and no approximation.
func DirectedCosine(ctx context.Context, g *graph.Graph, p Params, env algo.Env) (found algo.Found, err error) {
	byMeans := p.Base == KMeans && env.Initial == nil
	switch {
	case p.Method == Walk && byMeans:
		return found, usage.Errorf("base=kmeans needs the vectors of method=spectral; set base=louvain to use method=walk")
	case p.K > 0 && !byMeans:
		return found, usage.Errorf("k is the number of communities for base=kmeans; set that and give no initial partition, or leave k out")
	}
	chain, err := walk.NewChain(ctx, g, p.Teleport, env)
	if err != nil {
		return found, err
	}
	found.Unsettled = !chain.Settled
	n, start := g.NodeCount(), partition.Partition{Count: min(p.K, g.NodeCount())}
	if p.K == 0 {
		if start, err = home(ctx, g, p, env, &found); err != nil {
			return found, err
		}
	}
	method := p.Method
	if method == Auto {
		method = Spectral
		if !byMeans && (start.Count > spectralAutoK || n*columns(n, start.Count) > SpectralAutoCells || walk.Acyclic(g)) {
			method = Walk
		}
		found.Choose("method", method)
	}
	if method == Walk {
		p.Method, p.Centered, env.Initial = Auto, true, start.Of
		onFlow, err := Cosine(ctx, chain.Flow().Undirected(), p, env)
		found.Memberships = onFlow.Memberships
		return found, err
	}

	const advice = "use --param method=walk --param base=louvain, or directed-modularity"
	cols := float64(columns(n, start.Count))
	if work := cols * (20*float64(g.EdgeCount()) + 5*float64(n)*cols); work > spectralMost {
		return found, fmt.Errorf("the spectral method takes about %.0e multiplications a round for %d communities of this graph, and the budget is %.0e; %s", work, start.Count, spectralMost, advice)
	}
	if err := env.Fit(5*8*float64(n)*cols, advice); err != nil {
		return found, err
	}
	if start.Count == 1 {
		found.Memberships = algo.Disjoint(make([]uint32, n))
		return found, nil
	}
	x, err := laplacian{g, chain, env}.coordinates(ctx, start.Count)
	if err == nil && byMeans {
		if p.K == 0 {
			found.Choose("k", strconv.Itoa(start.Count))
		}
		start, err = kMeans(ctx, x, start.Count, env)
	}
	if err == nil {
		found.Memberships, err = newCosines(g.Undirected(), start, p, env).ofVectors(ctx, x)
	}
	return found, err
}

func centresOf(x *mat.Dense, of []uint32, count int) *mat.Dense {
	centres, sizes := mat.NewDense(count, x.RawMatrix().Cols, nil), make([]float64, count)
	for _, c := range of {
		sizes[c]++
	}
	for u, c := range of {
		floats.AddScaled(centres.RawRowView(int(c)), 1/sizes[c], x.RawRowView(u))
	}
	return centres
}

// ofVectors applies the rule to the rows of x.
func (c *cosines) ofVectors(ctx context.Context, x *mat.Dense) ([]algo.Membership, error) {
	centres := centresOf(x, c.start.Of, c.start.Count)
	every, centreSquares := make([]uint32, c.start.Count), make([]float64, c.start.Count)
	for i := range every {
		every[i], centreSquares[i] = uint32(i), floats.Dot(centres.RawRowView(i), centres.RawRowView(i))
	}
	return c.collect(ctx, c.g.NodeCount(), 256, func(to []algo.Membership, _, u int) []algo.Membership {
		tested, own := every, x.RawRowView(u)
		if c.Candidates == Adjacent {
			tested = c.candidates(nil, uint32(u))
		}
		square := floats.Dot(own, own)
		for _, community := range tested {
			to = c.judge(to, uint32(u), community, floats.Dot(own, centres.RawRowView(int(community))), square, centreSquares[community], 1e-12)
		}
		return to
	})
}
