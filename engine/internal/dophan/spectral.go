package dophan

import (
	"context"
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/engine/internal/algo"
	"github.com/venngraph/venn/engine/internal/walk"
	"github.com/venngraph/venn/internal/parallel"
)

const (
	rounds = 4
	degree = 10 // of the polynomial in each round
	// ceiling bounds the eigenvalues of G'G.
	ceiling = 4.0
)

// laplacian is G = I - Phi^(1/2) * J * Phi^(-1/2), where J is the walk with its jumps
// and Phi its stationary distribution. It is only ever applied, never formed.
type laplacian struct {
	g     *graph.Graph
	chain *walk.Chain
	env   algo.Env
}

// columns is how many vectors are iterated for k communities: the spare ones speed the rest.
func columns(n, k int) int { return min(k-1+max(10, k/5), n-1) }

// apply sets to = G * from, or G' * from.
func (l laplacian) apply(ctx context.Context, to, from *mat.Dense, roots []float64, transposed bool) error {
	n, cols := from.Dims()
	jumps, follow := make([]float64, cols), l.chain.Follow
	for u := range n {
		if transposed {
			floats.AddScaled(jumps, l.chain.Jump[u]*roots[u], from.RawRowView(u))
		} else {
			floats.AddScaled(jumps, l.chain.Land[u]/roots[u], from.RawRowView(u))
		}
	}
	return parallel.For(ctx, l.env.Threads(), n, 256, func(_, lo, hi int) {
		for u := lo; u < hi; u++ {
			sum := to.RawRowView(u)
			if transposed {
				floats.AddScaledTo(sum, from.RawRowView(u), -l.chain.Land[u]/roots[u], jumps)
				nodes, weights := l.g.In(uint32(u))
				for i, v := range nodes {
					floats.AddScaled(sum, -follow[v]*graph.Weight(weights, i)*roots[v]/roots[u], from.RawRowView(int(v)))
				}
				continue
			}
			floats.AddScaledTo(sum, from.RawRowView(u), -l.chain.Jump[u]*roots[u], jumps)
			nodes, weights := l.g.Out(uint32(u))
			for i, v := range nodes {
				floats.AddScaled(sum, -follow[u]*graph.Weight(weights, i)*roots[u]/roots[v], from.RawRowView(int(v)))
			}
		}
	})
}

// coordinates returns, for each node, its entries in the right and the left singular
// vectors of the k-1 least singular values above the trivial one, over sqrt(phi).
// It runs subspace iteration on G'G, with Chebyshev polynomials.
func (l laplacian) coordinates(ctx context.Context, k int) (*mat.Dense, error) {
	n := l.g.NodeCount()
	cols, rng := columns(n, k), l.env.Rand(1)
	roots := make([]float64, n)
	x, image, spare := mat.NewDense(n, cols, nil), mat.NewDense(n, cols, nil), mat.NewDense(n, cols, nil)
	for u := range n {
		roots[u] = math.Sqrt(l.chain.Stationary[u])
		for j := range cols {
			x.Set(u, j, rng.NormFloat64())
		}
	}
	whole, low := cols == n-1, 0.5 // with every dimension there is nothing to iterate
	var values []float64
	for round := 0; round < rounds && (round == 0 || !whole); round++ {
		if !whole {
			if err := l.damp(ctx, x, image, spare, roots, low); err != nil {
				return nil, err
			}
		}
		for range 2 { // the second time mends the rounding of the first
			removeDirection(x, roots)
			if err := orthonormalise(x, spare); err != nil {
				return nil, err
			}
		}
		if err := l.apply(ctx, image, x, roots, false); err != nil {
			return nil, err
		}
		var vectors *mat.Dense
		var err error
		if values, vectors, err = gramEigen(image); err != nil {
			return nil, err
		}
		spare.Mul(x, vectors)
		x, spare = spare, x
		low = min(max(values[cols-1], 0.01), 2) // higher, and the damped vectors would be lost in rounding
		if err := l.env.Pass(ctx); err != nil {
			return nil, err
		}
	}
	if err := l.apply(ctx, image, x, roots, false); err != nil {
		return nil, err
	}
	all := mat.NewDense(n, 2*(k-1), nil)
	for u := range n {
		for j := range k - 1 {
			left := x.At(u, j)
			if values[j] > 1e-12 {
				left = image.At(u, j) / math.Sqrt(values[j])
			}
			all.Set(u, j, x.At(u, j)/roots[u])
			all.Set(u, k-1+j, left/roots[u])
		}
	}
	return all, nil
}

// damp applies to x the Chebyshev polynomial of G'G that is small from low to the ceiling.
func (l laplacian) damp(ctx context.Context, x, between, previous *mat.Dense, roots []float64, low float64) error {
	middle, radius := (ceiling+low)/2, (ceiling-low)/2
	n, cols := x.Dims()
	product := mat.NewDense(n, cols, nil)
	now, before, mapped := x.RawMatrix().Data, previous.RawMatrix().Data, product.RawMatrix().Data
	for step := range degree {
		if err := errors.Join(l.apply(ctx, between, x, roots, false), l.apply(ctx, product, between, roots, true)); err != nil {
			return ctx.Err()
		}
		for i := range now {
			next := (mapped[i] - middle*now[i]) / radius
			if step > 0 {
				next = 2*next - before[i]
			}
			before[i], now[i] = now[i], next
		}
	}
	return nil
}

// removeDirection makes the columns of x orthogonal to a vector of length 1.
func removeDirection(x *mat.Dense, unit []float64) {
	along := make([]float64, x.RawMatrix().Cols)
	for u, size := range unit {
		floats.AddScaled(along, size, x.RawRowView(u))
	}
	for u, size := range unit {
		floats.AddScaled(x.RawRowView(u), -size, along)
	}
}

// gramEigen returns the eigenvalues of x'x, ascending, and its eigenvectors.
func gramEigen(x *mat.Dense) (values []float64, vectors *mat.Dense, err error) {
	var gram mat.Dense
	gram.Mul(x.T(), x)
	var eigen mat.EigenSym
	if !eigen.Factorize(mat.NewSymDense(gram.RawMatrix().Rows, gram.RawMatrix().Data), true) {
		return nil, nil, errors.New("the singular vectors did not converge; use --param method=walk --param base=louvain")
	}
	vectors = new(mat.Dense)
	eigen.VectorsTo(vectors)
	return eigen.Values(nil), vectors, nil
}

func orthonormalise(x, spare *mat.Dense) error {
	n, cols := x.Dims()
	lengths := make([]float64, cols)
	for u := range n {
		for j, v := range x.RawRowView(u) {
			lengths[j] += v * v
		}
	}
	for j := range lengths {
		lengths[j] = math.Sqrt(lengths[j])
	}
	for u := range n {
		floats.Div(x.RawRowView(u), lengths)
	}
	values, vectors, err := gramEigen(x)
	if err != nil {
		return err
	}
	vectors.Apply(func(_, j int, v float64) float64 { return v / math.Sqrt(max(values[j], 1e-15*values[cols-1])) }, vectors)
	spare.Mul(x, vectors)
	x.Copy(spare)
	return nil
}
