package via

import (
	"context"
	"math"
	"slices"

	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/internal/parallel"
)

// batchSize is how many members' lists are held at once, before they go to the graph's builder.
const batchSize = 1 << 14

// pairSearch finds each member's k most similar members. For members with the sets of via nodes A and B,
// and the vectors of edge weights a and b:
//
//	count   = |A ∩ B|
//	jaccard = |A ∩ B| / |A ∪ B|
//	cosine  = a·b / (‖a‖ ‖b‖)
//
// For one member at a time, it walks to the members of each of its via nodes and sums their overlap in an array.
// So the time is the sum of the squares of the via nodes' degrees, which hubs.go bounds, and no pair is stored
// unless it is among the best.
type pairSearch struct {
	shared     *graph.Graph // Plan.Shared, for each member's via nodes
	nodes      []viaNode    // the via nodes of shared; under a weighted cosine, their weights are divided by ‖a‖
	members    int
	similarity string
	k          int

	weighted bool      // the weights count
	degree   []float64 // by member: |A|, which includes its private via nodes

	hubLimit int        // a via node with more members is a hub
	shuffled [][]uint32 // by hub, and hubs are the first of nodes: the indices of its members, in order of place
}

func newPairSearch(s *sides, shared *graph.Graph, similarity string, k, hubLimit int) *pairSearch {
	p := &pairSearch{
		shared:     shared,
		nodes:      s.shared,
		members:    s.members,
		similarity: similarity,
		k:          min(k, s.members),
		weighted:   s.weighted && similarity == cosine,
		degree:     make([]float64, s.members),
		hubLimit:   hubLimit,
	}
	s.eachEdge(func(u uint32, _ float64) { p.degree[u]++ })
	if p.weighted {
		p.nodes = s.unitVectors()
	}
	p.shuffleHubs()
	return p
}

// node returns the via node that has the given number in p.shared.
func (p *pairSearch) node(number uint32) *viaNode { return &p.nodes[int(number)-p.members] }

// eachEdge visits the member and the weight of every edge, those of private via nodes included.
func (s *sides) eachEdge(visit func(u uint32, w float64)) {
	for _, nodes := range [][]viaNode{s.shared, s.private} {
		for _, x := range nodes {
			for i, u := range x.members {
				visit(u, graph.Weight(x.weights, i))
			}
		}
	}
}

// unitVectors returns the shared via nodes, with weights that give each member's vector the length 1.
func (s *sides) unitVectors() []viaNode {
	// Dividing by a member's largest weight first keeps the squares finite.
	largest, squares := make([]float64, s.members), make([]float64, s.members)
	s.eachEdge(func(u uint32, w float64) { largest[u] = max(largest[u], w) })
	s.eachEdge(func(u uint32, w float64) { squares[u] += (w / largest[u]) * (w / largest[u]) })

	scaled := make([]viaNode, len(s.shared))
	for i, x := range s.shared {
		scaled[i] = x
		scaled[i].weights = make([]float64, len(x.weights))
		for j, u := range x.members {
			scaled[i].weights[j] = x.weights[j] / largest[u] / math.Sqrt(squares[u])
		}
	}
	return scaled
}

// graph returns the graph in which two members are joined, by their similarity, if either is among the other's best.
func (p *pairSearch) graph(ctx context.Context, workers int) (*graph.Graph, error) {
	const grain = 16
	b := graph.NewBuilder(graph.Rules{Weighted: true, Aggregation: graph.Max})
	searchers := make([]*searcher, workers)
	lists := make([][]candidate, min(batchSize, p.members))
	for first := 0; first < p.members; first += batchSize {
		batch := lists[:min(batchSize, p.members-first)]
		err := parallel.For(ctx, workers, len(batch), grain, func(worker, lo, hi int) {
			if searchers[worker] == nil {
				searchers[worker] = newSearcher(p)
			}
			for i := lo; i < hi; i++ {
				batch[i] = append(batch[i][:0], searchers[worker].nearest(uint32(first+i))...)
			}
		})
		if err != nil {
			return nil, err
		}
		for i, list := range batch {
			for _, c := range list {
				if err := b.Add(uint32(first+i), c.member, c.score); err != nil {
					return nil, err
				}
			}
		}
	}
	g, _, err := b.Build(ctx, p.members, nil)
	return g, err
}

// score returns the similarity of two members from their overlap, which is |A ∩ B|, or the cosine if weights count.
func (p *pairSearch) score(u, v uint32, overlap float64) float64 {
	switch {
	case p.weighted || p.similarity == count:
		return overlap
	case p.similarity == jaccard:
		return overlap / (p.degree[u] + p.degree[v] - overlap)
	}
	// One division of whole numbers, so that equal cosines come out equal and tie.
	return math.Sqrt(overlap * overlap / (p.degree[u] * p.degree[v]))
}

// searcher is one worker's scratch space.
type searcher struct {
	*pairSearch
	overlap []float64 // by member; all 0 between two searches
	touched []uint32  // its first found entries are the members whose overlap is not 0
	found   int

	best, shortlist topList
}

func newSearcher(p *pairSearch) *searcher {
	return &searcher{pairSearch: p, overlap: make([]float64, p.members), touched: make([]uint32, p.members+1)}
}

// nearest returns the members that are most similar to u, in no order. The next call reuses the slice.
func (s *searcher) nearest(u uint32) []candidate {
	viaNodes, _ := s.shared.Out(u)
	hubs, _ := slices.BinarySearch(viaNodes, uint32(s.members+len(s.shuffled)))
	for _, node := range viaNodes[hubs:] {
		if x := s.node(node); s.weighted {
			s.addWeighted(x.row, x.weightOf(u))
		} else {
			s.addUnweighted(x.members)
		}
	}
	if hubs > 0 {
		return s.nearestWithHubs(u, viaNodes[:hubs])
	}
	s.selectBest(u, &s.best, s.k)
	return s.best.candidates
}

// addUnweighted is the inner loop. It writes every member to touched, and keeps only those
// that are new, which the compiler turns into code without a branch to mispredict.
func (s *searcher) addUnweighted(members []uint32) {
	overlap, touched, found := s.overlap, s.touched, s.found
	for _, v := range members {
		before := overlap[v]
		overlap[v] = before + 1
		touched[found] = v
		if math.Float64bits(before) == 0 {
			found++
		}
	}
	s.found = found
}

func (s *searcher) addWeighted(r row, weight float64) {
	for i, v := range r.members {
		s.add(v, weight*r.weights[i])
	}
}

func (s *searcher) add(v uint32, amount float64) {
	if s.overlap[v] == 0 && amount > 0 {
		s.touched[s.found] = v
		s.found++
	}
	s.overlap[v] += amount
}

// selectBest fills a list with the k touched members that are most similar to u, and clears the overlaps.
func (s *searcher) selectBest(u uint32, list *topList, k int) {
	list.reset(u, k)
	for _, v := range s.touched[:s.found] {
		if score := s.score(u, v, s.overlap[v]); score >= list.least && score > 0 && v != u {
			list.offer(v, score)
		}
		s.overlap[v] = 0
	}
	s.found = 0
}
