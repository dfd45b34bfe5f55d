package via

import (
	"context"
	"math"
	"slices"

	"github.com/venngraph/venn/engine/graph"
)

// The default method clusters the two-sided graph, which keeps the overlap and has no ties to break. This file
// finds the two things that defeat it: a few via nodes that all kinds of member have, and a graph like ratings.

// shape measures Plan.Shared. It ignores weights.
type shape struct {
	shared  *graph.Graph
	members int

	ignored []bool  // by node: it is a staple, and no longer counts
	edges   int64   // without those of staples
	common  []int32 // by node: scratch space, all 0
}

func newShape(shared *graph.Graph, members int) *shape {
	n := shared.NodeCount()
	return &shape{
		shared: shared, members: members,
		ignored: make([]bool, n), edges: shared.EdgeCount(), common: make([]int32, n),
	}
}

func (s *shape) degree(u int) int {
	neighbours, _ := s.shared.Out(uint32(u))
	return len(neighbours)
}

// lift says how much more the members of via node x have in common than members taken at random.
//
// From each of their edges to another via node y, step on to a random other member of y. The lift is how many
// of these steps end among the members of x, over how many are expected to. With e such edges among m in all,
// e²/m are expected. So it is 1 for a product that people buy whatever else they like, and about n for a product
// of one of n separate groups. It is 0 if there are no such edges.
func (s *shape) lift(x int) (lift, expected float64) {
	members, _ := s.shared.Out(uint32(x))
	var others []uint32
	var steps float64
	for _, u := range members {
		viaNodes, _ := s.shared.Out(u)
		for _, y := range viaNodes {
			if int(y) == x || s.ignored[y] {
				continue
			}
			if s.common[y] == 0 {
				others = append(others, y)
			}
			s.common[y]++
			steps++
		}
	}
	if steps == 0 {
		return 0, 0
	}

	var returns float64
	for _, y := range others {
		common := float64(s.common[y])
		returns += common * (common - 1) / float64(s.degree(int(y))-1)
		s.common[y] = 0
	}
	expected = steps * steps / float64(s.edges-int64(len(members)))
	return returns / expected, expected
}

// staples returns the indices, ascending, of the via nodes that are very large and say nothing about their members,
// as a product that everyone buys does. Their edges are noise, which in a sparse graph drowns the groups.
//
// Size alone does not make a staple. The device of a large ring, or the best seller of a large group, has a high lift.
func (s *shape) staples(ctx context.Context) (staples []int, err error) {
	const (
		// maxTested bounds the time, since one test may read the whole graph.
		maxTested = 100
		// minSizeRatio compares a staple with the mean of the smaller via nodes. It spares
		// a graph that is just one group, in which no via node can have a lift above 1.
		minSizeRatio = 4
		// minExpected is the fewest expected steps from which a lift means anything.
		minExpected = 10
		// maxLift was fitted on planted shoppers. Their staples have up to 1.03,
		// and the best sellers of the weakest structure, two noisy groups, mostly more than 1.1.
		maxLift = 1.1
	)
	// Above this degree, chance alone would link two nodes. It is known as the structural cutoff.
	cutoff := math.Sqrt(float64(s.shared.EdgeCount()))
	smallerEdges := s.shared.EdgeCount()
	for x := s.members; x < min(s.members+maxTested, s.shared.NodeCount()-1); x++ {
		size := s.degree(x)
		smallerEdges -= int64(size)
		meanSmaller := float64(smallerEdges) / float64(s.shared.NodeCount()-1-x)
		if float64(size) < max(cutoff, minSizeRatio*meanSmaller) {
			continue
		}
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if lift, expected := s.lift(x); expected >= minExpected && lift < maxLift {
			staples = append(staples, x-s.members)
			s.ignored[x] = true
			s.edges -= int64(size)
		}
	}
	return staples, nil
}

// minRatingsDegree is the least mean degree of the members in a graph that is like
// ratings. With fewer via nodes to a member, similarities are mostly ties and chance.
const minRatingsDegree = 5

// likeRatings reports whether the graph is like people's ratings of films. The active people have rated all the
// popular films, so the two-sided graph is one dense core with a fringe, and falls into only a few huge communities.
// Taste shows in which films are most alike.
//
// The limits were fitted between MovieLens and planted shoppers. They lean
// towards the two-sided graph, because pairs break up a large group that is real.
func (s *shape) likeRatings(ctx context.Context) (bool, error) {
	const (
		minCoreDensity = 0.2 // the chance of an edge between the ends of two random edges, given their degrees
		minSkew        = 2.5 // on each side, the mean degree at the end of an edge over the mean degree of a node
		maxMedianLift  = 4.0 / 3
	)
	edges := float64(s.shared.EdgeCount())
	if edges == 0 || edges < minRatingsDegree*float64(s.members) {
		return false, nil
	}
	member, memberAtEdge := s.meanDegrees(0, s.members)
	via, viaAtEdge := s.meanDegrees(s.members, s.shared.NodeCount())
	if memberAtEdge*viaAtEdge/edges < minCoreDensity || min(memberAtEdge/member, viaAtEdge/via) < minSkew {
		return false, nil
	}
	lift, err := s.medianLift(ctx)
	return lift < maxMedianLift, err
}

// meanDegrees returns the mean degree of the nodes from lo to before hi
// that have an edge, and the mean in which each counts once for each edge.
func (s *shape) meanDegrees(lo, hi int) (ofNode, atEdge float64) {
	var nodes, sum, squares float64
	for u := lo; u < hi; u++ {
		degree := float64(s.degree(u))
		nodes += min(degree, 1)
		sum += degree
		squares += degree * degree
	}
	return sum / nodes, squares / sum
}

// medianLift returns the median lift of the via nodes at the ends of evenly spaced edges.
func (s *shape) medianLift(ctx context.Context) (float64, error) {
	const samples = 63
	var lifts []float64
	var passed int64
	for x := s.members; x < s.shared.NodeCount(); x++ {
		passed += int64(s.degree(x))
		for int64(len(lifts)) < passed*samples/s.shared.EdgeCount() {
			if err := ctx.Err(); err != nil {
				return 0, err
			}
			lift, _ := s.lift(x)
			lifts = append(lifts, lift)
		}
	}
	slices.Sort(lifts)
	return lifts[samples/2], nil
}
