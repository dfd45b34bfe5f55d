package engine

import (
	"math"

	"github.com/venngraph/venn/engine/internal/singh"
)

func sharingFields(s *singh.Sharing) []field {
	return []field{
		choice(&s.Function, "sharing", "how a share counts; logistic gives almost no overlap", singh.Exponential, singh.Logistic),
		number(&s.A, "a", 0.01, 50, "the bend of that function; larger gives more overlap, and 1 to 1.5 is sound"),
	}
}

func maxCutEntry() Algorithm {
	s := settings[singh.MaxCutParams]{fields: func(p *singh.MaxCutParams) []field {
		return []field{
			choice(&p.Rounding, "rounding", "how vectors become sides", singh.Hyperplane, singh.Gaussian, singh.Krivine),
			integer(&p.Trials, "trials", 1, 1e6, "roundings of each bisection, of which the best is kept"),
			integer(&p.Rank, "rank", 2, 256, "the length of each node's vector"),
			integer(&p.Sweeps, "sweeps", 1, 1e6, "the most passes over the vectors of one bisection"),
			boolean(&p.Polish, "polish", "move single nodes after each bisection, and at the end"),
			integer(&p.Depth, "depth", 1, 1000, "the most bisections on the way to a community; 1 gives two at most").or(off),
			choice(&p.Reduction, "reduction", "cutnorm is the paper's section 2.8, which does not work", singh.Direct, singh.CutNorm),
		}
	}}
	s.usual, s.literal = singh.MaxCutSettings()
	return define(Algorithm{Name: "maxcut", Summary: "splits groups in two while modularity rises", Weighted: true},
		s, singh.MaxCut, func(_ Size, p singh.MaxCutParams) footprint { return footprint{140 + 8*int64(p.Rank), 24} })
}

func osgEntry() Algorithm {
	s := settings[singh.OSGParams]{fields: func(p *singh.OSGParams) []field {
		return append([]field{
			resolutionField(&p.Resolution),
			choice(&p.Share, "share", "share a node with the best of its bordering communities, or with all", singh.BestShare, singh.AllShare),
		}, sharingFields(&p.Sharing)...)
	}}
	s.usual, s.literal = singh.OSGSettings()
	return define(Algorithm{Name: "osg", Summary: "Leiden, then shares nodes while extended modularity rises", Overlapping: true, Weighted: true, Initial: true},
		s, singh.OSG, linear[singh.OSGParams](230, 20))
}

func geneticEntry() Algorithm {
	s := settings[singh.GeneticParams]{fields: func(p *singh.GeneticParams) []field {
		return append(sharingFields(&p.Sharing),
			integer(&p.Communities, "communities", 2, 1e6, "the most communities; auto is twice as many as Leiden finds").or(auto),
			integer(&p.Population, "population", 2, 1e5, "covers in a generation"),
			integer(&p.Epochs, "epochs", 1, 1e7, "generations"),
			choice(&p.Cleanup, "cleanup", "gradient improves every node of a cover each epoch, and paper one share", singh.Gradient, singh.PaperCleanup),
			number(&p.Momentum, "momentum", 0.001, 1, "how far that moves a share"),
			number(&p.Threshold, "threshold", 0, 1, "a share counts if it is this much of the node's largest"),
			number(&p.MaxWork, "maxWork", 1, 1e18, "refuse a run of more steps than this"))
	}}
	s.usual, s.literal = singh.GeneticSettings()
	// Until Leiden has run, the number of communities is a guess. This one is low, so that no run is refused on it wrongly.
	guess := func(size Size, p singh.GeneticParams) int {
		if p.Communities > 0 {
			return int(min(int64(p.Communities), size.Nodes))
		}
		return 2 + int(math.Sqrt(float64(min(size.Nodes, size.Edges)))/4)
	}
	return define(Algorithm{Name: "genetic", Summary: "breeds covers for extended modularity; for small graphs only", Overlapping: true, Weighted: true, smallUpTo: 5000,
		admit: func(size Size, given Params) error {
			p := s.typed(given)
			return p.Admit(min(size.Nodes, 2*size.Edges), size.Edges, guess(size, p))
		}},
		s, singh.Genetic, func(size Size, p singh.GeneticParams) footprint {
			return footprint{100 + 8*int64(p.Population+2)*int64(guess(size, p)), 30}
		})
}
