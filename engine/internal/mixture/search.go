package mixture

import (
	"context"
	"math/rand/v2"

	"github.com/venngraph/venn/internal/parallel"
)

const (
	maxSweeps = 100
	// sweepsPerRound is how often every node is visited and communities are regrouped.
	sweepsPerRound = 4
	// A block holds this share of the nodes, so that few neighbours fall in one.
	blocksPerSweep = 128
	maxBlock       = 4096
	blockGrain     = 32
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
	unsplit  map[uint64]bool // digests of communities that would not split
}

func newSearch(m *model, seed uint64, loyalty float64, swept func()) *search {
	s := &search{
		model: m, seed: seed, loyalty: loyalty + tie, swept: swept,
		order: make([]uint32, m.n), awake: make([]bool, m.n),
		choosers: make([]chooser, m.workers), unsplit: map[uint64]bool{},
	}
	for u := range s.order {
		s.order[u] = uint32(u)
	}
	rand.New(rand.NewPCG(seed, 0x6d697874757265)).Shuffle(m.n, func(i, j int) {
		s.order[i], s.order[j] = s.order[j], s.order[i]
	})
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
// move in a visit to all of them and the communities then stay as they are.
func (s *search) run(ctx context.Context) (converged bool, err error) {
	if err := s.fit(ctx); err != nil {
		return false, err
	}
	for sweep := 1; sweep <= maxSweeps; sweep++ {
		endsRound := sweep%sweepsPerRound == 0
		moved, err := s.sweep(ctx, endsRound || sweep < sweepsPerRound)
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
				s.move(u, wish)
				s.wake(u)
				moved++
			}
		}
	}
	return moved, nil
}

func (s *search) wake(u uint32) {
	nodes, _ := s.g.Out(u)
	for _, v := range nodes {
		s.awake[v] = true
	}
}
