package via

// Memory returns about how many bytes Prepare needs at its peak beyond the input graph, and the most nodes and edges
// that Plan.Graph can have. The bytes count all garbage, as if the collector never ran, and include the plan.
//
// It assumes that collapsing longer paths adds no edges, which holds for orders between customers and products.
// A further step, such as to the products' categories, can add as many again.
func Memory(members, viaNodes, edges int64, weighted bool, opt Options) (bytes, planNodes, planEdges int64) {
	const (
		perViaNode = 240 // its entry in two lists, and the updates that collapse its paths
		perMember  = 24  // the graph of direct edges, and the measures of shape
	)
	bytes = perMember*members + perViaNode*viaNodes + buildBytes(members+viaNodes, edges, weighted)
	pairBytes, pairs := pairMemory(members, edges, weighted, opt)
	if opt.asksForPairs() {
		return bytes + pairBytes, members, pairs
	}

	planNodes, planEdges = members+viaNodes, edges
	if opt.Connectivity {
		// Each bridge stands for two via nodes or more, and repeats their edges to members.
		planNodes, planEdges = planNodes+viaNodes/2, 2*edges
	}
	planBytes := buildBytes(planNodes, planEdges, weighted)
	if !opt.Connectivity && opt.Similarity != noSimilarity && edges >= minRatingsDegree*members {
		// The default may choose pairs.
		planBytes, planEdges = max(planBytes, pairBytes), max(planEdges, pairs)
	}
	return bytes + planBytes, planNodes, planEdges
}

// pairMemory returns the bytes that the search for pairs and its graph need, and the most pairs that it can find.
func pairMemory(members, edges int64, weighted bool, opt Options) (bytes, pairs int64) {
	const (
		perMember          = 8  // its degree
		perMemberAndWorker = 12 // a searcher
		perEdge            = 4  // the shuffled order, if it leads to a hub
		perWeight          = 8  // the unit vectors
		perListEntry       = 24 // a candidate in a batch
		perPair            = 18 // the builder copies the graph if merging mutual pairs leaves 3/4 of it or less
	)
	k := min(int64(opt.topK()), members)
	pairs = members * k
	bytes = (perMember+perMemberAndWorker*int64(opt.workers()))*members + perEdge*edges
	if weighted {
		bytes += perWeight * edges
	}
	bytes += perListEntry * k * min(members, batchSize)
	return bytes + perPair*pairs + buildBytes(members, pairs, true), pairs
}

// buildBytes returns what a graph.Builder allocates, the graph included.
func buildBytes(nodes, edges int64, weighted bool) int64 {
	const (
		perNode   = 2 * 8 // an offset and a cursor
		perEdge   = 8 + 8 // in the builder and in the graph
		perWeight = 8 + 16
	)
	bytes := perNode*nodes + perEdge*edges
	if weighted {
		bytes += perWeight * edges
	}
	return bytes
}
