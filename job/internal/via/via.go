// Package via prepares a graph with two kinds of node for a community detection algorithm.
//
// Members are the nodes that get communities, such as customers. Via nodes only connect them, as products do.
// [Prepare] collapses longer paths into member–via edges (paths.go) and puts the via nodes in an order that does
// not depend on the input (sides.go). The algorithm then runs on that two-sided graph, or on the graph of each
// member's most similar members (pairs.go, hubs.go and top.go). Unless the user asks for pairs, default.go chooses
// by the measures in shape.go. complete.go adds memberships that the algorithm was too cautious to give,
// and covers.go translates covers between the algorithm's graph and the members.
package via

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/internal/parallel"
)

// The similarities of two members.
const (
	count   = "count"   // the number of via nodes that they share
	jaccard = "jaccard" // that number, over the number of via nodes that either has
	cosine  = "cosine"  // the cosine of the angle between their vectors of edge weights
)

// noSimilarity asks for the two-sided graph, whatever its shape.
const noSimilarity = "none"

const defaultTopK = 10

// Options say how to prepare a graph. The zero value asks for the default method.
type Options struct {
	// Similarity is "count", "jaccard" or "cosine", or empty. It and TopK each ask for the graph of
	// pairs: Similarity alone means the top 10, and TopK alone means "jaccard". Only "cosine" uses weights.
	// It can also be "none", which rules pairs out.
	Similarity string
	// TopK is how many of its most similar members each member keeps.
	TopK int
	// Workers is the number of goroutines to use, or 0 for one for each core. It never changes the result.
	Workers int
	// Connectivity says that the algorithm finds connected components. Unless pairs are asked
	// for, two members are then connected in Plan.Graph exactly if they are in the input.
	Connectivity bool
	// Name names a node of the input in a message, with any quotes. If it is nil, the node's number does.
	Name func(viaNode uint32) string
}

func (o Options) asksForPairs() bool {
	return o.Similarity != noSimilarity && (o.Similarity != "" || o.TopK != 0)
}

func (o Options) similarity() string { return cmp.Or(o.Similarity, jaccard) }

func (o Options) topK() int { return cmp.Or(o.TopK, defaultTopK) }

func (o Options) workers() int { return parallel.Workers(o.Workers) }

func (o Options) name(node uint32) string {
	if o.Name == nil {
		return fmt.Sprintf("node %d", node)
	}
	return o.Name(node)
}

// Plan is a graph made ready for an algorithm. In each of its graphs the members keep their numbers.
type Plan struct {
	// Graph is what the algorithm runs on: the members, and then any via nodes that are kept. Those need not
	// have the numbers that they have in Shared. A graph of pairs is weighted, even if the input is not.
	Graph *graph.Graph
	// Among has only the members. It is the graph of pairs, or else their direct edges.
	Among *graph.Graph
	// Shared has the members, and then the via nodes that join two or more of them. Each
	// of its edges joins a member to a via node, and may stand for longer paths.
	Shared *graph.Graph
	// Origin[i] is the number in the input of the via node that is members+i in Shared.
	Origin []uint32
	// Method is "two-sided", or names the graph of pairs, as "jaccard top 10" does.
	Method string
	// Warnings are messages for the user.
	Warnings []string
}

// Prepare makes a plan for the undirected graph g, whose nodes below members are the members and whose other
// nodes are via nodes. The plan's graphs depend neither on the order of the via nodes nor on the workers.
func Prepare(ctx context.Context, g *graph.Graph, members int, opt Options) (*Plan, error) {
	if err := check(g, members, opt); err != nil {
		return nil, err
	}
	s, err := newSides(ctx, g, members, opt)
	if err != nil {
		return nil, err
	}
	p := &Plan{Origin: s.origins()}
	if p.Shared, err = s.graph(ctx, nil, s.shared); err != nil {
		return nil, err
	}
	if p.Among, err = directEdges(ctx, g, members); err != nil {
		return nil, err
	}

	switch {
	case opt.asksForPairs():
		err = p.usePairs(ctx, s, opt)
	case opt.Connectivity:
		err = p.useTwoSides(ctx, s, append(bridges(g, members), s.shared...))
	default:
		err = p.useDefault(ctx, s, opt)
	}
	if err != nil {
		return nil, err
	}
	return p, nil
}

func check(g *graph.Graph, members int, opt Options) error {
	switch similarity := opt.similarity(); {
	case similarity != count && similarity != jaccard && similarity != cosine && similarity != noSimilarity:
		return fmt.Errorf("--similarity is %q, want count, jaccard, cosine or none", similarity)
	case opt.TopK < 0:
		return fmt.Errorf("--top-k is %d, want 1 or more", opt.TopK)
	case g.Directed():
		return errors.New("--via ignores the direction of relationships: leave out --directed")
	case members < 0 || members > g.NodeCount():
		return fmt.Errorf("the number of members is %d, want 0 to %d", members, g.NodeCount())
	}
	return nil
}

// useTwoSides has the algorithm run on the members, their direct edges, and the given via nodes.
func (p *Plan) useTwoSides(ctx context.Context, s *sides, kept []viaNode) (err error) {
	p.Method = "two-sided"
	if p.Among.EdgeCount() == 0 && len(kept) == len(s.shared) {
		p.Graph = p.Shared
		return ctx.Err()
	}
	p.Graph, err = s.graph(ctx, p.Among, kept)
	return err
}

// QuickSearchSuffices reports whether an algorithm gains little from searching Graph thoroughly.
//
// Similar pairs repeat each other, so a graph of them has many more edges than it has evidence. On MovieLens,
// a quick search moves the result less than another seed does.
func (p *Plan) QuickSearchSuffices() bool {
	const maxThoroughPairs = 20_000 // a choice: a thorough search of these takes about half a second
	return p.Among == p.Graph && p.Graph.EdgeCount() > maxThoroughPairs
}

// usePairs has the algorithm run on the graph of each member's most similar members.
func (p *Plan) usePairs(ctx context.Context, s *sides, opt Options) (err error) {
	p.Method = fmt.Sprintf("%s top %d", opt.similarity(), opt.topK())
	if direct := p.Among.EdgeCount(); direct > 0 {
		p.warn("%s compares nodes only by the via nodes that they share, and ignores the edges that join "+
			"them directly (%d here); leave out --similarity and --top-k to use those too", p.Method, direct)
	}
	if s.weighted && opt.similarity() != cosine {
		p.warn("%s ignores weights; --similarity cosine uses them", opt.similarity())
	}

	search := newPairSearch(s, p.Shared, opt.similarity(), opt.topK(), hubLimit(s.shared, pairBudget(p.Shared)))
	if hubs, largest := search.hubs(); hubs > 0 {
		p.warn("via nodes with too many neighbours to compare every pair of them were sampled (%d in all; the "+
			"largest is %s, with %d), so a node's top %d may miss some of its best; --max-degree %d leaves them out",
			hubs, opt.name(largest.origin), len(largest.members), opt.topK(), search.hubLimit)
	}
	p.Graph, err = search.graph(ctx, opt.workers())
	p.Among = p.Graph
	return err
}

func (p *Plan) warn(format string, args ...any) {
	p.Warnings = append(p.Warnings, fmt.Sprintf(format, args...))
}
