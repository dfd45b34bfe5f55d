package mixture

// maxSmallEdges is the size of the largest graph that gets a thorough search. That has several starts, and each of
// its rounds visits every node and tries every clique. In a larger graph, different starts end at similar scores.
const maxSmallEdges = 200_000

// effort says how hard a search tries. It trades time for score, and is no part of the model.
type effort struct {
	sweepsPerRound int
	minRoundGain   float64 // in nats an edge; the search ends after a round that gains less
	mergePartners  int     // how many others a community tries to merge with in one round; 1 or 2
	minSplitSize   float64 // a community with fewer members is never split
}

var (
	thoroughEffort = effort{sweepsPerRound: 3, minRoundGain: 0.002, mergePartners: 2, minSplitSize: 6}
	quickEffort    = effort{sweepsPerRound: 2, minRoundGain: 0.1, mergePartners: 1, minSplitSize: 16}
)

// isSmall reports whether the network gets a thorough search.
func (net *network) isSmall() bool { return !net.quick && net.edgeCount() <= maxSmallEdges }

func (net *network) effort() *effort {
	if net.isSmall() {
		return &thoroughEffort
	}
	return &quickEffort
}
