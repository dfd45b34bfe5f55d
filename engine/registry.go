package engine

import (
	"context"

	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/engine/mixture"
)

// All returns the catalogue, the default first.
func All() []Algorithm {
	return []Algorithm{mixtureEntry()}
}

func mixtureEntry() Algorithm {
	defaults := mixture.Defaults()
	return Algorithm{
		Name:        "mixture",
		Summary:     "keeps the cover that describes the graph most briefly; needs no tuning",
		Overlapping: true, Weighted: true, Resumes: true,
		Params: []Param{
			{Name: "overlapCost", Default: defaults.OverlapCost, Min: 0.1, Max: 4,
				Help: "what a membership costs; larger gives less overlap"},
			{Name: "resolution", Default: defaults.Resolution, Min: 0.01, Max: 100,
				Help: "how much each edge counts; larger gives smaller communities"},
		},
		memory: func(s Size) int64 { return mixture.Memory(s.Nodes, s.Edges, s.Directed, s.Weighted) },
		run: func(ctx context.Context, g *graph.Graph, p Params, opt Options) (Result, error) {
			r, err := mixture.Detect(ctx, g,
				mixture.Params{OverlapCost: p.numbers["overlapCost"], Resolution: p.numbers["resolution"]},
				mixture.Options{Seed: opt.Seed, Workers: opt.Workers, MinSize: opt.MinSize, Earlier: opt.Earlier, Swept: opt.Step})
			return Result{Cover: r.Cover, Converged: r.Converged, Resumed: r.Resumed}, err
		},
	}
}
