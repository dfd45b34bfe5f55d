package job

import (
	"math"
	"strconv"

	"github.com/venngraph/venn/engine/graph"
)

// totalWeight returns the sum of the weights of a graph's edges.
func totalWeight(g *graph.Graph) float64 {
	if !g.Weighted() {
		return float64(g.EdgeCount())
	}

	var total float64
	for u := range uint32(g.NodeCount()) {
		neighbors, weights := g.Out(u)
		var ofNode float64 // Summing by node keeps the rounding error small.
		for i, v := range neighbors {
			if g.Directed() || u < v {
				ofNode += weights[i]
			}
		}
		total += ofNode
	}
	return presentable(total)
}

func totalWeightOfList(list *graph.List) float64 {
	var total float64
	for _, e := range list.Edges {
		total += e.Weight
	}
	return presentable(total)
}

// presentable rounds a sum to 12 digits, so that 0.1 and 0.2 make 0.3. It also keeps it finite, as JSON requires.
func presentable(sum float64) float64 {
	const digits = 12
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(sum, 'g', digits, 64), 64) // an overflow gives infinity
	return min(rounded, math.MaxFloat64)
}
