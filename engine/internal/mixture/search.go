package mixture

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/venngraph/venn/internal/parallel"
)

const (
	maxSweeps = 100
	// stalled is the gain of a round, in nats a node, under which the search ends.
	stalled = 0.002
	// sweepsPerRound is how often communities are regrouped and, in a small graph, every node is visited.
	sweepsPerRound = 4
	// A block holds this share of the nodes, so that few neighbours fall in one.
	blocksPerSweep = 128
	maxBlock       = 4096
	blockGrain     = 32
	// A large graph is visited in runs of consecutive nodes, for the sake of the cache.
	longestRun = 8
)

// search improves one model until it settles.
type search struct {
	*model
	seed    uint64
	loyalty float64 // the gain, in nats, under which nothing changes
	swept   func()

	order    []uint32
	awake    []bool
	choosers []chooser
	tried    []trial // by community
}

// trial is what regroup remembers of a community.
type trial struct {
	done    bool
	changes int     // members gained or lost since
	inside  float64 // the weight within it, then
}

func newSearch(m *model, seed uint64, loyalty float64, swept func()) *search {
	s := &search{
		model: m, seed: seed, loyalty: loyalty + tie, swept: swept,
		order: make([]uint32, 0, m.n), awake: make([]bool, m.n),
		choosers: make([]chooser, m.workers), tried: make([]trial, len(m.communities)),
	}
	run := min(1+m.n/10_000, longestRun)
	for _, first := range rand.New(rand.NewPCG(seed, 0x6d697874757265)).Perm((m.n + run - 1) / run) {
		for u := first * run; u < min((first+1)*run, m.n); u++ {
			s.order = append(s.order, uint32(u))
		}
	}
	for i := range s.choosers {
		s.choosers[i].m = m
	}
	return s
}

// fit brings mu and P in line with a cover that they have not seen yet.
func (m *model) fit(ctx context.Context) error {
	for range 3 {
		if err := m.refit(ctx); err != nil {
			return err
		}
	}
	return nil
}

// run reports whether it came to rest, which is when under 0.1% of the nodes
// move in the last sweep of a round and the communities then stay as they are,
// or when a round has hardly shortened the description.
func (s *search) run(ctx context.Context) (converged bool, err error) {
	if err := s.fit(ctx); err != nil {
		return false, err
	}
	length := math.Inf(1)
	for sweep := 1; sweep <= maxSweeps; sweep++ {
		endsRound := sweep%sweepsPerRound == 0
		moved, err := s.sweep(ctx, sweep <= 2 || s.small() && (endsRound || sweep < sweepsPerRound))
		if err != nil {
			return false, err
		}
		s.swept()
		if err := s.refit(ctx); err != nil {
			return false, err
		}
		if !endsRound {
			continue
		}
		regrouped, err := s.regroup(ctx)
		if err != nil {
			return false, err
		}
		if (moved+regrouped)*1000 < s.n {
			return true, s.refit(ctx)
		}
		before := length
		if length, err = s.description(ctx); err != nil {
			return false, err
		}
		if before-length < stalled*float64(s.n) {
			return true, s.refit(ctx)
		}
	}
	return false, s.refit(ctx)
}

// sweep offers a better set to every node, or to those awake. The nodes of a
// block decide in parallel against one state and then move in order; one whose
// neighbour has moved meanwhile decides again. Blocks depend only on the graph
// and the seed, so the workers do not change the result.
func (s *search) sweep(ctx context.Context, all bool) (moved int, err error) {
	size := min(max(s.n/blocksPerSweep, 1), maxBlock)
	block, wishes := make([]uint32, 0, size), make([][]uint32, size)
	for rest := s.order; len(rest) > 0; {
		block = block[:0]
		for ; len(rest) > 0 && len(block) < size; rest = rest[1:] {
			if u := rest[0]; all || s.awake[u] {
				block = append(block, u)
				s.awake[u] = false
			}
		}
		err := parallel.For(ctx, s.workers, len(block), blockGrain, func(worker, lo, hi int) {
			for i := lo; i < hi; i++ {
				wishes[i] = append(wishes[i][:0], s.choosers[worker].choose(block[i], s.loyalty)...)
			}
		})
		if err != nil {
			return 0, err
		}
		for i, u := range block {
			wish := wishes[i]
			if len(wish) > 0 && s.awake[u] {
				wish = s.choosers[0].choose(u, s.loyalty)
			}
			if len(wish) > 0 {
				s.note(s.of(u), wish)
				s.move(u, wish)
				s.wake(u)
				moved++
			}
		}
	}
	return moved, nil
}

func (s *search) wake(u uint32) {
	nodes, _ := s.row(u)
	for _, v := range nodes {
		s.awake[v] = true
	}
}

// note counts a node's change of set against the communities that it leaves or joins.
func (s *search) note(old, next []uint32) {
	for _, set := range [][]uint32{old, next} {
		for _, c := range set {
			s.tried[c].changes++
		}
	}
	eachShared(old, next, func(_ int, c uint32) { s.tried[c].changes -= 2 })
}
