package mixture

import (
	"context"
	"math"

	"github.com/venngraph/venn/engine/cover"
	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/engine/internal/algo"
	"github.com/venngraph/venn/engine/internal/partition"
)

// Params are the settings of the model.
type Params struct {
	OverlapCost float64 // larger gives fewer memberships
	Resolution  float64 // larger gives smaller communities
}

// Defaults returns the parameters that suit most graphs.
func Defaults() Params { return Params{OverlapCost: 0.85, Resolution: 1} }

// overlapScale is the factor on the cost of each membership past a node's first. It is 1 at the default.
// Below that it falls slowly, because memberships that cost next to nothing fragment the communities.
func (p Params) overlapScale() float64 {
	ratio := p.OverlapCost / Defaults().OverlapCost
	return max(ratio, math.Sqrt(ratio))
}

// Options are the settings of one call of Detect, apart from those of the model.
type Options struct {
	Seed    uint64
	Workers int          // 0 counts as 1
	MinSize int          // smaller communities are left out
	Earlier *cover.Cover // if not nil, a cover of the same nodes to stay close to
	Changes *Changes     // if not nil, the result differs from Earlier only near those
	Quick   bool         // search a small graph as if it were large
	// Initial, if not nil, is the partition to search from, on the nodes that are not isolated.
	Initial    []uint32
	AfterSweep func() // if not nil, called after each pass over the nodes
}

func (opt Options) withDefaults() Options {
	opt.Workers = max(opt.Workers, 1)
	if opt.AfterSweep == nil {
		opt.AfterSweep = func() {}
	}
	return opt
}

// Result is a cover and how it was reached.
type Result struct {
	Cover     *cover.Cover
	Converged bool // the search stopped improving before its limit on rounds
	Resumed   bool // it grew from Options.Earlier, which is dropped if it no longer fits the graph
	Confined  bool // it differs from Options.Earlier only near Options.Changes, and its communities keep their labels
	Random    bool // chance alone could explain the communities
}

// Detect returns the communities of g. In a directed graph it adds the two directions of a pair together.
//
// Every node with an edge is in a community, unless Options.MinSize leaves that out. Every community is
// connected, and has at least two members. No node is in more than 64. A node's coefficient in a community is
// that community's share of its edge weight, where an edge is split evenly among the communities that both its
// ends are in. An isolated node gets no community, and does not affect the others.
//
// The result depends on the seed but not on the workers. Time and memory are about linear in the edges.
func Detect(ctx context.Context, g *graph.Graph, p Params, opt Options) (Result, error) {
	prepared, original := algo.Prepare(g.Undirected())
	if prepared.NodeCount() == 0 {
		return Result{Cover: new(cover.Builder).Build(g.NodeCount(), 1), Converged: true}, ctx.Err()
	}
	opt = opt.withDefaults()
	if opt.Earlier != nil && opt.Changes != nil {
		if result, ok, err := revise(ctx, prepared, original, g.NodeCount(), p, opt); ok || err != nil {
			return result, err
		}
	}
	d, err := newDetection(ctx, prepared, original, p, opt)
	if err != nil {
		return Result{}, err
	}
	best, err := d.bestSearch(ctx)
	if err != nil {
		return Result{}, err
	}
	d.partitions = nil // Each later step works in the memory that the one before has given up.
	significant, err := d.postProcess(ctx, best)
	if err != nil {
		return Result{}, err
	}

	d.cliques, d.order, best.arcCommunities = nil, nil, arcCommunities{}
	found, err := d.cover(ctx, best.model, g.NodeCount())
	return Result{Cover: found, Converged: best.converged, Resumed: best.resumed, Random: !significant}, err
}

// detection is what the steps of one call of Detect share.
//
// A node has three numbers: in the user's graph, in graph, and in net. original leads from graph to the user's
// numbers, and net.toGraph and net.fromGraph translate between the other two.
type detection struct {
	Params
	Options

	graph    *graph.Graph // without directions or isolated nodes, and with the user's weights, scaled
	original []uint32     // by node of graph: its number in the user's graph
	net      *network
	order    []uint32 // of the nodes of net, in which every sweep visits them

	partitions []partition.Partition // of graph, to start from; the most promising is first
	cliques    *cliqueList           // of net
	leiden     *partition.Partition  // of graph; nil until divideOversized needs it
}

func newDetection(ctx context.Context, g *graph.Graph, original []uint32, p Params, opt Options) (*detection, error) {
	massGraph := withMasses(g)
	partitions, err := startPartitions(ctx, massGraph, opt)
	if err != nil {
		return nil, err
	}
	net, err := newNetwork(ctx, massGraph, partitions[0].Order(), opt.Workers)
	if err != nil {
		return nil, err
	}
	net.quick = opt.Quick

	// Every run needs the cliques, even one that resumes. The first round of each
	// search tries them as new communities, and so does splitCliqueUnions.
	cliques, err := net.findCliques(ctx, opt.Workers)
	if err != nil {
		return nil, err
	}
	return &detection{
		Params:     p,
		Options:    opt,
		graph:      g,
		original:   original,
		net:        net,
		order:      visitOrder(net.n, opt.Seed),
		partitions: partitions,
		cliques:    cliques,
	}, nil
}

// userNode returns the number, in the user's graph, of node u of the network.
func (d *detection) userNode(u uint32) uint32 { return d.original[d.net.toGraph[u]] }

// earlierOf returns the memberships that node u of the network had in the earlier cover, strongest first.
func (d *detection) earlierOf(u uint32) []cover.Membership { return d.Earlier.Of(d.userNode(u)) }

// Memory returns about how many bytes Detect needs beyond the graph itself, with the garbage that the venn
// command's collector leaves. The figures are fitted to runs on six graphs of up to ten million edges,
// with two workers.
func Memory(nodes, edges int64, directed, weighted bool) int64 {
	const (
		perNode         = 168
		perPlainEdge    = 11 // the network, the assignment and the cliques
		extraIfWide     = 16 // the arcs of wide nodes, whose share is taken to grow with the mean degree
		extraForWeights = 22 // adding directions together makes weights too
		extraForCopy    = 14 // the graph without directions

		// Regrouping needs scratch space for each edge of the largest community. That can have
		// most edges of a small graph, but the communities do not grow with the graph.
		perRegroupedEdge  = 130
		maxRegroupedEdges = 200_000
	)
	meanDegree := 2 * edges / max(nodes, 1)
	perEdge := perPlainEdge + extraIfWide*min(meanDegree, maxNarrowDegree)/maxNarrowDegree
	if weighted || directed {
		perEdge += extraForWeights
	}
	if directed {
		perEdge += extraForCopy
	}
	return perNode*nodes + perEdge*edges + perRegroupedEdge*min(edges, maxRegroupedEdges)
}
