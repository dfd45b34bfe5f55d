package singh

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/venngraph/venn/engine/graph"
)

// lanes is the number of entries of a vector that are summed at once.
const lanes = 8

// overshoot is how far past its best direction a vector is pushed, which makes sweeps converge several times sooner.
const overshoot = 0.7

// vectors holds a unit vector for each node, padded with zeros to whole lanes.
type vectors struct {
	entries     []float64
	rank, width int
}

func (v vectors) of(u int) []float64 { return v.entries[u*v.width:][:v.width] }

// relax maximises the sum of B(i,j) * v(i).v(j) over unit vectors, by turning one at
// a time towards the sum of the others weighted by B, the modularity matrix. This
// replaces the paper's ellipsoid method. B is never stored, and a sweep costs rank * edges.
func (g *group) relax(ctx context.Context, rank, sweeps int, rng *rand.Rand) vectors {
	v := vectors{rank: rank, width: (rank + lanes - 1) / lanes * lanes}
	v.entries = make([]float64, len(g.nodes)*v.width)
	sum, pull := make([]float64, v.width), make([]float64, v.width) // sum is of strength * vector
	for u, k := range g.strength {
		own, square := v.of(u), 0.0
		for j := range rank {
			own[j] = rng.NormFloat64()
			square += own[j] * own[j]
		}
		for j := range own {
			own[j] /= math.Sqrt(square)
			sum[j] += k * own[j]
		}
	}
	for range sweeps {
		slack := 0.0
		for u, k := range g.strength {
			if u%4096 == 0 && ctx.Err() != nil {
				return v
			}
			v.gather(pull, g, u)
			own, chance := v.of(u)[:len(pull)], k/g.total
			sum := sum[:len(pull)]
			var square, along float64
			for j := range pull {
				p := pull[j] - chance*(sum[j]-k*own[j])
				pull[j], square, along = p, square+p*p, along+p*own[j]
			}
			if square < 1e-24*k*k {
				continue
			}
			length := math.Sqrt(square)
			slack += length - along
			// The new vector is (1+overshoot) * pull/length - overshoot * own, scaled to length 1.
			scale := 1 / math.Sqrt(1+2*overshoot*(1+overshoot)*(1-along/length))
			forward, back := scale*(1+overshoot)/length, scale*overshoot
			for j, p := range pull {
				next := forward*p - back*own[j]
				sum[j] += k * (next - own[j])
				own[j] = next
			}
		}
		if slack < 1e-5*g.volume {
			break
		}
	}
	return v
}

// gather sets into to the weighted sum of the vectors of the neighbours of u.
func (v vectors) gather(into []float64, g *group, u int) {
	nodes, weights := g.row(u)
	for at := 0; at < v.width; at += lanes {
		var s0, s1, s2, s3, s4, s5, s6, s7 float64 // these stay in registers
		for i, other := range nodes {
			x, w := (*[lanes]float64)(v.entries[int(other)*v.width+at:]), graph.Weight(weights, i)
			s0, s1, s2, s3 = s0+w*x[0], s1+w*x[1], s2+w*x[2], s3+w*x[3]
			s4, s5, s6, s7 = s4+w*x[4], s5+w*x[5], s6+w*x[6], s7+w*x[7]
		}
		*(*[lanes]float64)(into[at:]) = [lanes]float64{s0, s1, s2, s3, s4, s5, s6, s7}
	}
}
