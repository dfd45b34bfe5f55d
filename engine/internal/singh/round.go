package singh

import (
	"context"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/engine/internal/algo"
)

const (
	batch = 64 // trials at a time, one in each bit
	// denseKrivine is the largest group for which Krivine's rounding, cubic in the nodes, is exact.
	denseKrivine = 1000
	cubes        = 8 // in the approximate one
)

// rounder sets each node's side in a batch of trials.
type rounder func(sides []uint64)

// bisect returns each node's side, 0 or 1, or nil if no split gains.
func (g *group) bisect(ctx context.Context, p MaxCutParams, rng *rand.Rand) []uint8 {
	relaxed := g
	if p.Reduction == CutNorm {
		relaxed = g.cutNormed()
	}
	v := relaxed.relax(ctx, p.Rank, p.Sweeps, rng)
	round := v.hyperplanes(rng)
	if p.Rounding == Krivine {
		round = v.krivine(rng)
	}
	sides, side, best := make([]uint64, len(g.nodes)), make([]uint8, len(g.nodes)), math.Inf(-1)
	for done := 0; done < p.Trials && ctx.Err() == nil; done += batch {
		round(sides)
		gains := g.gains(sides)
		if trial := floats.MaxIdx(gains[:min(batch, p.Trials-done)]); gains[trial] > best {
			best = gains[trial]
			for u := range side {
				side[u] = uint8(sides[u] >> trial & 1)
			}
		}
	}
	if p.Polish {
		best += g.polish(ctx, side)
	}
	if best <= algo.Tie {
		return nil
	}
	return side
}

// bitSums sums weights for each bit of a mask, with one addition for each byte.
type bitSums [batch / 8][256]float64

func (s *bitSums) add(mask uint64, w float64) {
	for i := range s {
		s[i][byte(mask>>(8*i))] += w
	}
}

func (s *bitSums) of(bit int) (sum float64) {
	for mask, w := range &s[bit/8] {
		sum += w * float64(mask>>(bit%8)&1)
	}
	return sum
}

// gains returns what the split of each trial adds to modularity.
func (g *group) gains(sides []uint64) (gains [batch]float64) {
	var volumes, cuts bitSums
	for u, own := range sides {
		volumes.add(own, g.strength[u])
		nodes, weights := g.row(u)
		for i := 0; i < len(nodes) && int(nodes[i]) < u; i++ {
			if apart := own ^ sides[nodes[i]]; apart != 0 {
				cuts.add(apart, graph.Weight(weights, i))
			}
		}
	}
	for trial := range gains {
		gains[trial] = g.gain(volumes.of(trial), cuts.of(trial))
	}
	return gains
}

func normals(rng *rand.Rand, n int) []float64 {
	drawn := make([]float64, n)
	for i := range drawn {
		drawn[i] = rng.NormFloat64()
	}
	return drawn
}

// project sets into to the products of a vector with random ones, whose j-th entries are row j of planes.
func (v vectors) project(into []float64, u int, planes []float64) {
	clear(into)
	for j, x := range v.of(u)[:v.rank] {
		floats.AddScaled(into, x, planes[j*len(into):][:len(into)])
	}
}

func negative(x float64) uint64 { return math.Float64bits(x) >> 63 }

func (v vectors) hyperplanes(rng *rand.Rand) rounder {
	return func(sides []uint64) {
		planes, products := normals(rng, v.rank*batch), make([]float64, batch)
		for u := range sides {
			v.project(products, u, planes)
			mask := uint64(0)
			for _, x := range products {
				mask = mask<<1 | negative(x)
			}
			sides[u] = mask
		}
	}
}

// krivine draws normal vectors a and b whose covariances are (sinh(cX) + sin(cX))/2
// and (sinh(cX) - sin(cX))/2, entry by entry, where X holds the products of the
// vectors and c = asinh(1). The signs of a+b and of a-b are two trials.
func (v vectors) krivine(rng *rand.Rand) rounder {
	n, c := len(v.entries)/v.width, math.Asinh(1)
	if n > denseKrivine {
		return v.nearlyKrivine(rng)
	}
	var factors [2]mat.TriDense
	for which, sign := range []float64{1, -1} {
		covariance := mat.NewSymDense(n, nil)
		for i := range n {
			for j := i; j < n; j++ {
				x := c * floats.Dot(v.of(i), v.of(j))
				covariance.SetSym(i, j, (math.Sinh(x)+sign*math.Sin(x))/2)
			}
			covariance.SetSym(i, i, covariance.At(i, i)+1e-9)
		}
		var cholesky mat.Cholesky
		if !cholesky.Factorize(covariance) {
			return v.nearlyKrivine(rng)
		}
		cholesky.LTo(&factors[which])
	}
	return func(sides []uint64) {
		var a, b mat.Dense
		a.Mul(&factors[0], mat.NewDense(n, batch/2, normals(rng, n*batch/2)))
		b.Mul(&factors[1], mat.NewDense(n, batch/2, normals(rng, n*batch/2)))
		for u := range sides {
			for pair := range batch / 2 {
				sides[u] = sides[u]<<2 | negative(a.At(u, pair)+b.At(u, pair))<<1 | negative(a.At(u, pair)-b.At(u, pair))
			}
		}
	}
}

// nearlyKrivine takes the first term of each covariance's series, cX and (cX)^3/6, in linear time.
func (v vectors) nearlyKrivine(rng *rand.Rand) rounder {
	const each = 1 + 3*cubes
	c := math.Asinh(1)
	linear, cubic := math.Sqrt(c), math.Sqrt(c*c*c/6/cubes)
	return func(sides []uint64) {
		planes, products := normals(rng, v.rank*each*batch/2), make([]float64, each*batch/2)
		for u := range sides {
			v.project(products, u, planes)
			for p := products; len(p) > 0; p = p[each:] {
				a, b := linear*p[0], 0.0
				for j := 1; j < each; j += 3 {
					b += cubic * p[j] * p[j+1] * p[j+2]
				}
				sides[u] = sides[u]<<2 | negative(a+b)<<1 | negative(a-b)
			}
		}
	}
}
