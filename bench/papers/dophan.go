package main

import (
	"context"
	"fmt"

	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/engine/metric"
)

// sweep is the twenty thresholds that the paper tries for one algorithm.
type sweep struct {
	algorithm, threshold string
	first, step          float64
}

// doPhan gives Qavg as the paper has it, and the best over the sweep from ten runs of Louvain.
func doPhan(ctx context.Context) (table, error) {
	sweeps := []sweep{{"theta-modularity", "theta", 1.1, 0.1}, {"cosine", "theta", 0.235, 0.035}, {"neighbor-share", "theta", 0.215, 0.015}, {"module-overlap", "lower", 0.215, 0.015}}
	rows := table{{"Qavg: paper / Venn"}}
	for _, s := range sweeps {
		rows[0] = append(rows[0], s.algorithm)
	}
	for _, published := range []struct {
		graph string
		qavg  [4]float64
	}{
		{"karate", [4]float64{.4300, .4198, .4268, .4268}},
		{"dolphins", [4]float64{.5319, .5309, .5283, .5283}},
		{"football", [4]float64{.6103, .6077, .6056, .6044}},
		{"jazz", [4]float64{.4552, .4499, .4473, .4463}},
		{"metabolic", [4]float64{.4542, .4385, .4502, .4448}},
		{"email-urv", [4]float64{.5901, .5906, .5901, .5786}},
		{"hamster-households", [4]float64{.3804, .3658, .3782, .3774}},
		{"hamster-friendships", [4]float64{.4692, .4513, .4538, .4548}},
		{"dnc-corecipient", [4]float64{.4434, .4421, .4420, .4420}},
		{"asoiaf", [4]float64{.6062, .6098, .6092, .6092}},
	} {
		g, err := loadReal(ctx, published.graph)
		if err != nil {
			return nil, err
		}
		row := []string{published.graph}
		for i, s := range sweeps {
			best, err := s.best(ctx, g.Reweighted(nil))
			if err != nil {
				return nil, err
			}
			cell := fmt.Sprintf("%.4f / %.4f", published.qavg[i], best)
			if best < published.qavg[i]-0.01 {
				cell = "**" + cell + "**"
			}
			row = append(row, cell)
		}
		rows = append(rows, row)
	}
	return rows, nil
}

func (s sweep) best(ctx context.Context, g *graph.Graph) (best float64, err error) {
	for seed := range uint64(10) {
		start, err := run(ctx, g, "louvain", seed+1, nil)
		if err != nil {
			return 0, err
		}
		for i := range 20 {
			c, err := run(ctx, g, fmt.Sprintf("%s preset=paper budget=1000 %s=%.3f", s.algorithm, s.threshold, s.first+s.step*float64(i)), seed+1, start)
			if err != nil {
				return 0, err
			}
			best = max(best, metric.Measure(g, c).Qavg)
		}
	}
	return best, nil
}
