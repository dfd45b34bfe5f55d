package engine

import (
	"slices"

	"github.com/venngraph/venn/engine/internal/dophan"
)

// twoStep defines one of Do and Phan's algorithms, whose own fields come between the resolution and the budget.
func twoStep(a Algorithm, values func() (usual, literal dophan.Params), detect detector[dophan.Params], need footprint, own ...func(*dophan.Params) []field) Algorithm {
	a.Overlapping, a.Weighted, a.Initial = true, true, true
	s := settings[dophan.Params]{fields: func(p *dophan.Params) []field {
		all := []field{resolutionField(&p.Resolution)}
		for _, fields := range own {
			all = slices.Concat(all, fields(p))
		}
		return append(all, budgetField(&p.Budget))
	}}
	s.usual, s.literal = values()
	return define(a, s, detect, func(Size, dophan.Params) footprint { return need })
}

func modularityFields(p *dophan.Params) []field {
	return []field{number(&p.Theta, "theta", 0, 1e6, "a node's weight to a community must be this many times what chance would give")}
}

func guardFields(p *dophan.Params) []field {
	return []field{
		choice(&p.Update, "update", "frozen tests against the partition, once; in-place counts each join, and repeats", dophan.Frozen, dophan.InPlace),
		number(&p.MinRatio, "minRatio", 0, 1, "the least weight to a community, against the node's largest to any"),
		integer(&p.MinLinks, "minLinks", 1, 1e6, "the fewest neighbours in a community"),
		number(&p.MinShare, "minShare", 0, 1, "the least weight to a community, against all the node's weight"),
	}
}

func teleportFields(p *dophan.Params) []field {
	return []field{number(&p.Teleport, "teleport", 0, 0.99, "how often the walk jumps; 0 needs a strongly connected graph")}
}

func cosineFields(p *dophan.Params) []field {
	return []field{
		number(&p.Theta, "theta", 0.01, 1, "the cosine above which a node joins; larger gives less overlap"),
		choice(&p.Candidates, "candidates", "the communities that a node is tested against", dophan.Adjacent, dophan.All),
	}
}

func thetaModularityEntry() Algorithm {
	return twoStep(Algorithm{Name: "theta-modularity", Summary: "Louvain, then nodes join communities that they link to more than by chance"},
		dophan.ModularityParams, dophan.Modularity, footprint{150, 22}, modularityFields, guardFields)
}

func directedModularityEntry() Algorithm {
	return twoStep(Algorithm{Name: "directed-modularity", Summary: "theta-modularity, with chance taken from in- and out-degrees", Directed: true, undirectedForm: "theta-modularity"},
		dophan.ModularityParams, dophan.Modularity, footprint{150, 22}, modularityFields, guardFields)
}

func stationaryModularityEntry() Algorithm {
	return twoStep(Algorithm{Name: "stationary-modularity", Summary: "directed-modularity, on the flow of a random walk", Directed: true, undirectedForm: "theta-modularity"},
		dophan.ModularityParams, dophan.StationaryModularity, footprint{150, 48}, modularityFields, guardFields, teleportFields)
}

func cosineEntry() Algorithm {
	return twoStep(Algorithm{Name: "cosine", Summary: "Louvain, then nodes join communities whose random walks resemble their own"},
		dophan.CosineParams, dophan.Cosine, footprint{340, 16}, cosineFields, func(p *dophan.Params) []field {
			return []field{
				integer(&p.Steps, "steps", 1, 100, "the length of the walks"),
				boolean(&p.Centered, "centered", "take out what all walks have in common"),
				choice(&p.Method, "method", "auto is exact where that is quick", dophan.Auto, dophan.Exact, dophan.Sketch),
				integer(&p.Dimensions, "dimensions", 32, 65536, "of the sketch, rounded up to a multiple of 32"),
			}
		})
}

func directedCosineEntry() Algorithm {
	return twoStep(Algorithm{Name: "directed-cosine", Summary: "cosine, on singular vectors of a directed walk", Directed: true, undirectedForm: "cosine"},
		dophan.DirectedCosineParams, dophan.DirectedCosine, footprint{380, 52}, cosineFields, teleportFields, func(p *dophan.Params) []field {
			return []field{
				choice(&p.Method, "method", "auto is spectral for few communities on a graph with cycles", dophan.Auto, dophan.Spectral, dophan.Walk),
				choice(&p.Base, "base", "what gives the partition", dophan.Louvain, dophan.KMeans),
				integer(&p.K, "k", 1, 1e6, "the number of communities for kmeans; auto takes Louvain's").or(auto),
			}
		})
}

func neighborShareEntry() Algorithm {
	return twoStep(Algorithm{Name: "neighbor-share", Summary: "Louvain, then nodes join communities that hold a share of their neighbours"},
		dophan.NeighborShareParams, dophan.NeighborShare, footprint{160, 22}, func(p *dophan.Params) []field {
			return []field{number(&p.Theta, "theta", 0, 1, "the share of a node's weight above which it joins; larger gives less overlap")}
		}, guardFields)
}

func moduleOverlapEntry() Algorithm {
	return twoStep(Algorithm{Name: "module-overlap", Summary: "Louvain, then nodes join communities where that raises overlapping modularity"},
		dophan.ModuleOverlapParams, dophan.ModuleOverlap, footprint{160, 22}, func(p *dophan.Params) []field {
			return []field{
				number(&p.Lower, "lower", 0, 1, "the share of a node's weight from which it joins if modularity rises"),
				number(&p.Upper, "upper", 0, 1, "the share above which it always joins"),
			}
		})
}
