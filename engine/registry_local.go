package engine

import (
	"github.com/venngraph/venn/engine/internal/alphahc"
	"github.com/venngraph/venn/engine/internal/expansion"
	"github.com/venngraph/venn/engine/internal/lcfe"
)

func growthFields(p *expansion.Params) []field {
	return []field{
		number(&p.AlphaMin, "alphaMin", 0.01, 10, "the least exponent of the fitness; larger gives smaller communities").or(off),
		number(&p.AlphaMax, "alphaMax", 0.01, 10, "the largest exponent").or(off),
		integer(&p.Rounds, "rounds", 1, 1000, "the most times that a community sheds and gains nodes"),
		choice(&p.Order, "order", "test nodes by their share of edges in the community, or by key", expansion.ByShare, expansion.ByID),
		number(&p.MaxGrowth, "maxGrowth", 1, 1e6, "the largest size of a community, against its first").or(off),
	}
}

func localExpansionEntry() Algorithm {
	return define(Algorithm{Name: "local-expansion", Summary: "grows a community around each well embedded node that has none yet", Overlapping: true, Weighted: true, plainPairs: true},
		settings[expansion.Params]{expansion.Defaults(), expansion.Paper(), func(p *expansion.Params) []field {
			return append(growthFields(p),
				number(&p.Attach, "attach", 0.01, 1, "a seed with this share of its weight to covered nodes joins them instead").or(off),
				budgetField(&p.Budget))
		}}, expansion.Detect, linear[expansion.Params](120, 4))
}

func lcfeEntry() Algorithm {
	return define(Algorithm{Name: "lcfe", Summary: "merges small communities around edges, then lets nodes choose again", Overlapping: true, Directed: true, Weighted: true},
		settings[lcfe.Params]{lcfe.Defaults(), lcfe.Paper(), func(p *lcfe.Params) []field {
			return []field{
				number(&p.Beta, "beta", 0.01, 2, "the overlap at which communities merge; larger gives smaller ones"),
				choice(&p.Overlap, "overlap", "the score of overlap: the paper's equation 4, 6 or 3", lcfe.WOS, lcfe.LOS, lcfe.OS),
				number(&p.Alpha, "alpha", 0, 1, "how much of that score is for nodes, and not edges"),
				number(&p.Keep, "keep", 0, 1, "a node keeps communities that pull this much of the strongest; smaller gives more overlap"),
				integer(&p.MaxMemberships, "maxMemberships", 1, 1000, "the most communities that the review leaves a node"),
				integer(&p.ReviewSweeps, "reviewSweeps", 0, 1000, "the most passes of the review; 0 for none"),
				integer(&p.Rounds, "rounds", 1, 100, "times to merge, refine and review"),
				integer(&p.Pivots, "pivots", 0, 1e8, "sources for edge betweenness; 0 for all nodes"),
				choice(&p.Length, "length", "an edge's length, from its weight", lcfe.Inverse, lcfe.Weight, lcfe.Hops),
				choice(&p.Order, "order", "of edges, by betweenness", lcfe.Ascending, lcfe.Descending),
				choice(&p.Cycles, "cycles", "which cycles count as flow: of up to three arcs, any, or none", lcfe.Short, lcfe.SCC, lcfe.None),
				integer(&p.MinLocalSize, "minLocalSize", 2, 1000, "the fewest nodes of a community around an edge"),
				integer(&p.HubLimit, "hubLimit", 0, 1e8, "a node in more communities proposes none for merging; 0 for no limit"),
			}
		}}, lcfe.Detect, linear[lcfe.Params](100, 62))
}

func alphaHCEntry() Algorithm {
	return define(Algorithm{Name: "alpha-hc", Summary: "merges along the edges whose ends are most alike"},
		settings[alphahc.Params]{alphahc.Defaults(), alphahc.Paper(), func(p *alphahc.Params) []field {
			return []field{
				number(&p.Alpha, "alpha", 0, 1, "how much of the similarity is for links among common neighbours"),
				choice(&p.Stop, "stop", "cut at the highest modularity, or before its first drop", alphahc.Best, alphahc.FirstDrop),
				boolean(&p.AttachSingletons, "attachSingletons", "a node left alone joins its most similar neighbour"),
			}
		}}, alphahc.Detect, linear[alphahc.Params](50, 54))
}
