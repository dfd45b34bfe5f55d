package mixture

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/venngraph/venn/internal/parallel"
)

const (
	// maxRounds ends a search that has not converged.
	maxRounds = 50
	// A node is due for another visit after more than one nearby change for every edgesPerChange of its edges.
	edgesPerChange = 8

	// A block holds 1/blocksPerSweep of the nodes, so that few neighbours fall in one, and at most maxBlockSize.
	blocksPerSweep = 128
	maxBlockSize   = 4096
	// arcsPerGrain is about the number of arcs in one piece of the parallel loop over a block.
	arcsPerGrain = 128

	// alwaysDue is a count of changed edges that makes any community due for regrouping.
	alwaysDue = math.MaxInt32
)

// search improves one model until it converges. It works in rounds. A round has a few sweeps, in which
// each node reassigns its own edges, and then a regrouping, which changes whole communities.
//
// It counts the changes near each node and in each community, and visits again only those that have had enough.
type search struct {
	*model
	workers    int
	minGain    float64 // in nats; a change must gain more
	afterSweep func()

	order          []uint32 // in which a sweep visits the nodes
	nearbyChanges  []int32  // by node: the changes around it since it last chose
	neighbourMoved []bool   // by node: a neighbour has moved since it last chose
	changedEdges   []int    // by community: the edges gained or lost since it was last tried

	choosers  []chooser  // by worker
	proposers []proposer // by worker
}

func newSearch(m *model, order []uint32, minGain float64, opt Options) *search {
	s := &search{
		model:          m,
		workers:        opt.Workers,
		minGain:        minGain,
		afterSweep:     opt.AfterSweep,
		order:          order,
		nearbyChanges:  make([]int32, m.n),
		neighbourMoved: make([]bool, m.n),
		changedEdges:   slices.Repeat([]int{alwaysDue}, len(m.communities)),
	}
	for range s.workers {
		s.choosers = append(s.choosers, chooser{optionTable: optionTable{model: m}})
		s.proposers = append(s.proposers, proposer{evaluator: evaluator{model: m}, seed: opt.Seed})
	}
	return s
}

// visitOrder returns n nodes in random order. In a large graph it keeps
// short stripes of consecutive nodes together, because their data share cache lines.
func visitOrder(n int, seed uint64) []uint32 {
	const (
		stream          = 0x6d697874757265 // "mixture" in ASCII
		nodesPerStep    = 10_000           // a stripe is one node longer for every this many in the graph
		maxStripeLength = 8
	)
	length := min(1+n/nodesPerStep, maxStripeLength)
	stripes := (n + length - 1) / length
	order := make([]uint32, 0, n)
	for _, stripe := range rand.New(rand.NewPCG(seed, stream)).Perm(stripes) {
		for u := stripe * length; u < min((stripe+1)*length, n); u++ {
			order = append(order, uint32(u))
		}
	}
	return order
}

// run makes rounds until one hardly raises the score or changes nothing, and reports
// whether that happened within maxRounds. The cliques are tried as new communities.
func (s *search) run(ctx context.Context, cliques *cliqueList) (converged bool, err error) {
	previousScore := math.Inf(-1)
	for round := range maxRounds {
		thorough := round == 0 || s.isSmall()
		moved, err := s.sweepRound(ctx, thorough)
		if err != nil {
			return false, err
		}
		score := s.score()
		if score-previousScore < s.minRoundGain() {
			return true, nil
		}
		previousScore = score

		if !thorough {
			cliques = nil
		}
		regrouped, err := s.regroup(ctx, cliques)
		if err != nil {
			return false, err
		}
		s.refit()
		if moved == 0 && regrouped == 0 {
			return true, nil
		}
	}
	return false, nil
}

// steps returns the work so far: the options and candidates that nodes have had, and the moves that were scored.
// It is about in proportion to the time, but depends on neither the machine nor the workers.
func (s *search) steps() (steps int) {
	for worker := range s.workers {
		steps += s.choosers[worker].steps + s.proposers[worker].steps
	}
	return steps
}

// sweepRound makes the sweeps of one round, and returns how many nodes moved in the last.
// A sweep visits the nodes that are due, but with startWithAll the first visits every node.
func (s *search) sweepRound(ctx context.Context, startWithAll bool) (moved int, err error) {
	for i := range s.effort().sweepsPerRound {
		visitAll := startWithAll && i == 0
		moved, err = s.sweep(ctx, func(u uint32) bool {
			return visitAll || int(s.nearbyChanges[u]) > s.degree(u)/edgesPerChange
		})
		if err != nil {
			return 0, err
		}
		s.afterSweep()
		s.refit()
	}
	return moved, ctx.Err()
}

// sweep lets each node that is due reassign its edges, and returns how many did. The nodes of a block choose in
// parallel, all against the same state, and then move in order. Blocks depend only on the graph and the seed.
func (s *search) sweep(ctx context.Context, isDue func(u uint32) bool) (moved int, err error) {
	size := min(max(s.n/blocksPerSweep, 1), maxBlockSize)
	block := make([]uint32, 0, size)
	choices := make([][]move, size) // one for each node of the block
	margin := s.minGain + tie
	grain := max(arcsPerGrain*s.n/len(s.heads), 1)
	for rest := s.order; len(rest) > 0; {
		block = block[:0]
		for ; len(rest) > 0 && len(block) < size; rest = rest[1:] {
			if u := rest[0]; isDue(u) {
				block = append(block, u)
				s.nearbyChanges[u] = 0
				s.neighbourMoved[u] = false
			}
		}

		err := parallel.For(ctx, s.workers, len(block), grain, func(worker, lo, hi int) {
			s.choosers[worker].prefetch.neighboursOf(s.model, block[lo:hi])
			for i := lo; i < hi; i++ {
				moves, _ := s.choosers[worker].choose(block[i], margin)
				choices[i] = append(choices[i][:0], moves...)
			}
		})
		if err != nil {
			return 0, err
		}

		for i, u := range block {
			moves := choices[i]
			if len(moves) > 0 && s.neighbourMoved[u] { // its choice is out of date
				moves, _ = s.choosers[0].choose(u, margin)
			}
			if len(moves) > 0 {
				s.commit(moves)
				s.markNeighbours(u)
				moved++
			}
		}
	}
	return moved, nil
}

// markNeighbours counts a move of u as a change near each of its neighbours, and not near u itself.
func (s *search) markNeighbours(u uint32) {
	for _, v := range s.neighbours(u) {
		s.neighbourMoved[v] = true
		s.nearbyChanges[v]++
	}
	s.nearbyChanges[u] = 0
}

// commit is model.apply for a search. It also counts the changes to the nodes and communities concerned.
func (s *search) commit(moves []move) {
	count := len(s.communities)
	for _, mv := range moves {
		from, to := s.communityOf(mv.edge), mv.target(count)
		if from == to {
			continue
		}
		s.reassign(mv.edge, to)
		for len(s.changedEdges) < len(s.communities) {
			s.changedEdges = append(s.changedEdges, 0)
		}
		s.changedEdges[from]++
		s.changedEdges[to]++
		s.nearbyChanges[mv.node]++
		s.nearbyChanges[s.head(mv.edge)]++
	}
}
