package mixture

import (
	"context"

	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/engine/internal/partition"
)

// resumeMinGain is the gain, in nats, that a node needs to leave the communities it
// had in an earlier cover. Without it, near ties flip on every small change to the graph.
const resumeMinGain = 1.0

// searchResult is where one search ended.
type searchResult struct {
	*model
	finalScore float64 // before post-processing changes the model
	converged  bool
	steps      int  // see search.steps
	resumed    bool // it started from the earlier cover
}

// bestSearch searches from the earlier cover, if there is one that still fits the graph.
// Otherwise it searches from each fresh start, and returns the result with the best score.
func (d *detection) bestSearch(ctx context.Context) (searchResult, error) {
	if d.Earlier != nil {
		minGain := resumeMinGain
		if d.Changes != nil { // Most of the graph is known to have changed.
			minGain = 0
		}
		result, err := d.searchFrom(ctx, d.byEarlier(d.byPartition(d.partitions[0])), minGain)
		if err != nil {
			return searchResult{}, err
		}
		// If it ends below where a fresh search would begin, the graph has changed too much.
		freshScore := newModel(d.net, d.Params, d.byPartition(d.partitions[0])).score()
		if result.finalScore >= freshScore-tie {
			result.resumed = true
			return result, nil
		}
	}

	return d.freshSearch(ctx)
}

// freshSearch searches from as many starts as there is time for, and returns the result with the best score.
func (d *detection) freshSearch(ctx context.Context) (best searchResult, err error) {
	steps := 0
	try := func(start assignment) error {
		result, err := d.searchFrom(ctx, start, 0)
		if best.model == nil || result.finalScore > best.finalScore+tie {
			best = result
		}
		steps += result.steps
		return err
	}
	for _, p := range d.rankedPartitions() {
		if err := try(d.byPartition(p)); err != nil {
			return searchResult{}, err
		}
		if !d.net.affordsAnotherStart(steps) {
			break
		}
	}

	// The cliques are the slowest start, but a partition is far from a cover in which many nodes overlap.
	hasCliqueStart := d.Initial == nil && d.net.isSmall() && d.cliques.count() > 0
	if hasCliqueStart && (d.net.affordsAnotherStart(steps) || best.overlapsWidely()) {
		err = try(d.byCliques())
	}
	return best, err
}

// searchFrom runs one search, which makes no change that gains minGain or less.
func (d *detection) searchFrom(ctx context.Context, start assignment, minGain float64) (searchResult, error) {
	m, err := d.modelOf(ctx, start)
	if err != nil {
		return searchResult{}, err
	}
	s := newSearch(m, d.order, minGain, d.Options)
	converged, err := s.run(ctx, d.cliques)
	if err != nil {
		return searchResult{}, err
	}
	return searchResult{model: m, finalScore: m.score(), converged: converged, steps: s.steps()}, nil
}

// startPartitions returns the partitions to search from, the most promising first. If the user gave one, that is all.
// Otherwise there is the first level of Louvain. For a small graph, a full run of Louvain comes before it,
// at a resolution well above the one that the first level implies.
func startPartitions(ctx context.Context, g *graph.Graph, opt Options) ([]partition.Partition, error) {
	const resolutionFactor = 3
	if opt.Initial != nil {
		return []partition.Partition{partition.Of(opt.Initial)}, nil
	}
	settings := partition.Options{Resolution: 1, MaxLevels: 1, Seed: opt.Seed, Workers: opt.Workers}
	firstLevel, err := partition.Louvain(ctx, g, settings)
	if err != nil {
		return nil, err
	}
	if opt.Quick || g.EdgeCount() > maxSmallEdges {
		return []partition.Partition{firstLevel}, nil
	}
	resolution, ok := partition.EstimateResolution(g, firstLevel)
	if !ok {
		return []partition.Partition{firstLevel}, nil
	}

	settings.Resolution = resolutionFactor * resolution
	settings.MaxLevels = 0
	fullRun, err := partition.Louvain(ctx, g, settings)
	if err != nil {
		return nil, err
	}
	return []partition.Partition{fullRun, firstLevel}, nil
}

// rankedPartitions returns the partitions, of which there are one or two.
// If there may be time for only one, that with the better score is first.
func (d *detection) rankedPartitions() []partition.Partition {
	score := func(p partition.Partition) float64 { return newModel(d.net, d.Params, d.byPartition(p)).score() }
	if len(d.partitions) == 2 && !d.net.isTiny() && score(d.partitions[1]) > score(d.partitions[0]) {
		return []partition.Partition{d.partitions[1], d.partitions[0]}
	}
	return d.partitions
}

// overlapsWidely reports whether over a third of the nodes have several communities. The share was
// fitted: in graphs of teams it is over a half, and in the public real graphs at most 0.3.
func (m *model) overlapsWidely() bool {
	count := 0
	for u := range m.nodes {
		if len(m.nodes[u].memberships) > 1 {
			count++
		}
	}
	return 3*count > m.n
}

// byPartition assigns an edge to the part that holds both its ends, or else to the background.
// p is a partition of d.graph. Part i becomes community i+1, since 0 is the background.
func (d *detection) byPartition(p partition.Partition) assignment {
	partOf := make([]uint32, d.net.n)
	for u, graphNode := range d.net.toGraph {
		partOf[u] = p.Of[graphNode]
	}
	return func(e edge, v uint32) uint32 {
		if part := partOf[e.node]; part == partOf[v] {
			return 1 + part
		}
		return background
	}
}

// byCliques assigns an edge to the first clique that has it. Nodes that are in no clique
// are grouped by the first partition. The cliques are numbered after its parts.
func (d *detection) byCliques() assignment {
	net, parts := d.net, d.partitions[0]
	cliqueOf := make([]uint32, len(net.heads)) // by arc; the background unless a clique has it
	inClique := make([]bool, net.n)
	var edges []edge
	for i := d.cliques.count() - 1; i >= 0; i-- {
		edges = net.appendCliqueEdges(edges[:0], d.cliques.at(i))
		for _, e := range edges {
			cliqueOf[net.arc(e)] = uint32(1 + parts.Count + i)
			cliqueOf[net.arcTo(net.head(e), e.node)] = cliqueOf[net.arc(e)]
			inClique[e.node] = true
			inClique[net.head(e)] = true
		}
	}
	byPart := d.byPartition(parts)
	return func(e edge, v uint32) uint32 {
		if inClique[e.node] || inClique[v] {
			return cliqueOf[net.arc(e)]
		}
		return byPart(e, v)
	}
}
