package dophan

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/venngraph/venn/engine/internal/algo"
	"github.com/venngraph/venn/engine/internal/partition"
	"github.com/venngraph/venn/internal/parallel"
)

const lloydSteps = 100

// kMeans groups the rows of x into at most k clusters, by Lloyd's method from a greedy k-means++ start.
func kMeans(ctx context.Context, x *mat.Dense, k int, env algo.Env) (partition.Partition, error) {
	n := x.RawMatrix().Rows
	centres, err := firstCentres(ctx, x, k, env)
	if err != nil {
		return partition.Partition{}, err
	}
	var p partition.Partition
	for range lloydSteps {
		of := make([]uint32, n)
		err := parallel.For(ctx, env.Threads(), n, 64, func(_, lo, hi int) {
			for u := lo; u < hi; u++ {
				nearest := math.Inf(1)
				for c := range centres.RawMatrix().Rows {
					if d := squareDistance(x.RawRowView(u), centres.RawRowView(c)); d < nearest {
						nearest, of[u] = d, uint32(c)
					}
				}
			}
		})
		if err != nil {
			return p, err
		}
		next := partition.Of(of)
		if slices.Equal(next.Of, p.Of) {
			break
		}
		p, centres = next, centresOf(x, next.Of, next.Count)
	}
	return p, env.Pass(ctx)
}

func squareDistance(a, b []float64) (sum float64) {
	for i := range a {
		sum += (a[i] - b[i]) * (a[i] - b[i])
	}
	return sum
}

// firstCentres draws a few rows for each centre, by their squared distance from
// the centres so far, and keeps the one that leaves least of it.
func firstCentres(ctx context.Context, x *mat.Dense, k int, env algo.Env) (*mat.Dense, error) {
	n, cols := x.Dims()
	centres, rng := mat.NewDense(k, cols, nil), env.Rand(2)
	nearest, running := slices.Repeat([]float64{math.Inf(1)}, n), make([]float64, n)
	for c := range k {
		floats.CumSum(running, nearest)
		var best []float64
		for range 2 + int(math.Log(float64(k))) {
			drawn := rng.IntN(n)
			if c > 0 {
				drawn, _ = slices.BinarySearch(running, rng.Float64()*running[n-1])
			}
			with := make([]float64, n)
			err := parallel.For(ctx, env.Threads(), n, 1024, func(_, lo, hi int) {
				for u := lo; u < hi; u++ {
					with[u] = min(nearest[u], squareDistance(x.RawRowView(u), x.RawRowView(drawn)))
				}
			})
			if err != nil {
				return nil, err
			}
			if best == nil || floats.Sum(with) < floats.Sum(best) {
				best = with
				centres.SetRow(c, x.RawRowView(drawn))
			}
		}
		nearest = best
	}
	return centres, nil
}
