package via

// Memory returns about how many bytes Prepare needs at its peak beyond the input graph, and the most
// nodes and edges that Plan.Graph can have. It assumes that collapsing longer paths adds no edges.
func Memory(members, viaNodes, edges int64, weighted bool, opt Options) (bytes, planNodes, planEdges int64) {
	perEdge := int64(24)
	if weighted {
		perEdge = 64
	}
	bytes = 48*members + 100*viaNodes + perEdge*edges
	if !opt.asksForPairs() {
		return bytes, members + viaNodes, edges
	}
	pairs := members * min(int64(opt.topK()), members)
	return bytes + 48*pairs + 12*members*int64(opt.workers()), members, pairs
}
