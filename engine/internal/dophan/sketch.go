package dophan

import (
	"context"
	"math"

	"gonum.org/v1/gonum/blas/gonum"

	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/engine/internal/algo"
	"github.com/venngraph/venn/internal/parallel"
)

// width is the number of dimensions that the sketch holds at a time.
const width = 32

type row = [width]float32

// sketch estimates the cosines from random projections of the vectors: random signs
// over sqrt(d), averaged over neighbours once for each step. The error is about
// 1/sqrt(dimensions), and the time steps * dimensions * edges, whatever the hubs.
func (c *cosines) sketch(ctx context.Context) ([]algo.Membership, error) {
	n, blocks := c.g.NodeCount(), (c.Dimensions+width-1)/width
	first := make([]int, n+1)
	var tested []uint32
	for u := range uint32(n) {
		tested = c.candidates(tested, u)
		first[u+1] = len(tested)
	}
	dots, squares, centreSquares := make([]float64, len(tested)), make([]float64, n), make([]float64, c.start.Count)
	x, spare, centres := make([]row, n), make([]row, n), make([]row, c.start.Count)
	each := func(count int, do func(i int)) { // the pass that follows reports a cancellation
		_ = parallel.For(ctx, c.env.Threads(), count, 256, func(_, lo, hi int) {
			for i := lo; i < hi; i++ {
				do(i)
			}
		})
	}
	var blas gonum.Implementation
	for block := range blocks {
		salt := algo.Mix(algo.Mix(c.env.Seed) + uint64(block))
		mean := c.meanOfSigns(salt)
		each(n, func(u int) {
			size := float32(1 / math.Sqrt(c.strength[u]))
			signs, values := algo.Mix(salt+uint64(u)), [2]float32{-size, size}
			for j := range width {
				x[u][j] = values[signs>>j&1] - mean[j]
			}
		})
		for range c.Steps {
			each(n, func(u int) {
				sum := &spare[u]
				*sum = row{}
				nodes, weights := c.g.Out(uint32(u))
				for i, v := range nodes {
					blas.Saxpy(width, float32(graph.Weight(weights, i)/c.strength[u]), x[v][:], 1, sum[:], 1)
				}
			})
			x, spare = spare, x
		}
		each(len(centres), func(community int) {
			centres[community] = row{}
			for _, u := range c.members[community] {
				blas.Saxpy(width, 1/float32(len(c.members[community])), x[u][:], 1, centres[community][:], 1)
			}
			centreSquares[community] += blas.Dsdot(width, centres[community][:], 1, centres[community][:], 1)
		})
		each(n, func(u int) {
			if first[u+1]-first[u] == 1 { // it can only stay at home
				return
			}
			squares[u] += blas.Dsdot(width, x[u][:], 1, x[u][:], 1)
			for i := first[u]; i < first[u+1]; i++ {
				dots[i] += blas.Dsdot(width, x[u][:], 1, centres[tested[i]][:], 1)
			}
		})
		if err := c.env.Pass(ctx); err != nil {
			return nil, err
		}
	}
	zero := 1e-9 / c.total * float64(blocks*width)
	return c.collect(ctx, n, 4096, func(to []algo.Membership, _, u int) []algo.Membership {
		for i := first[u]; i < first[u+1]; i++ {
			to = c.judge(to, uint32(u), tested[i], dots[i], squares[u], centreSquares[tested[i]], zero)
		}
		return to
	})
}

// meanOfSigns returns what centring takes from each dimension: its mean by strength, which a step keeps.
func (c *cosines) meanOfSigns(salt uint64) (mean row) {
	if !c.Centered {
		return mean
	}
	var byByte [width / 8][256]float64
	for u, d := range c.strength {
		signs := algo.Mix(salt + uint64(u))
		for b := range byByte {
			byByte[b][byte(signs>>(8*b))] += math.Sqrt(d)
		}
	}
	for j := range mean {
		sum := 0.0
		for signs, size := range byByte[j/8] {
			sum += size * float64(signs>>(j%8)&1*2-1)
		}
		mean[j] = float32(sum / c.total)
	}
	return mean
}
