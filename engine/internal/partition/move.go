package partition

import (
	"context"
	"math/rand/v2"
	"slices"
	"sync/atomic"

	"github.com/venngraph/venn/engine/internal/algo"
	"github.com/venngraph/venn/internal/parallel"
)

const (
	// A level with this many nodes and ends of edges begins with parallel passes.
	parallelNodes, parallelEnds = 1024, 200_000
	// shifts is the number of sets of nodes that take turns in such a pass.
	shifts = 16
	// That many consecutive nodes share a shift, as they share lines of the cache.
	run = 8
	// They end when this few nodes were visited in one, or after maxPasses.
	fewNodes, maxPasses = 512, 32
)

// mover raises the modularity of one level by moving single nodes.
type mover struct {
	*level
	resolution float64
	of         []uint32
	sums       []volume     // by community
	awake      []bool       // a node is visited again only after a neighbour has moved
	tallies    []algo.Links // by worker
}

// wish is the best community for a node.
type wish struct {
	to      uint32
	alone   bool    // it would be better off in none
	surplus float64 // its weight to that community, less that to its own
}

// moveNodes moves nodes, in seeded order, to the neighbouring community that
// raises modularity most. They begin alone, or as in start if that is not nil,
// and then may also leave to be alone.
func (l *level) moveNodes(ctx context.Context, start []uint32, opt Options, rng *rand.Rand) (Partition, error) {
	n := len(l.own)
	m := mover{level: l, resolution: opt.Resolution, of: slices.Clone(start), awake: make([]bool, n), tallies: make([]algo.Links, opt.threads())}
	if start == nil {
		m.of = singletons(n).Of
	}
	m.sums = l.volumes(m.of)
	if n >= parallelNodes && l.offsets[n] >= parallelEnds {
		if err := m.inShifts(ctx, rng.Uint64()); err != nil {
			return Partition{}, err
		}
	} else {
		for u := range m.awake {
			m.awake[u] = true
		}
	}
	err := m.oneByOne(ctx, start != nil, rng)
	return renumbered(m.of), err
}

// pull returns the weight expected between node u and a community of unit volumes.
func (m *mover) pull(u uint32) (pull volume, margin float64) {
	own := m.own[u]
	return volume{m.resolution * own.out / m.total, m.resolution * own.in / m.total}, algo.Tie * (own.out + own.in)
}

func (v volume) on(w volume) float64 { return v.out*w.in + v.in*w.out }

func (m *mover) others(u uint32) volume {
	rest := m.sums[m.of[u]]
	rest.remove(m.own[u])
	return rest
}

func (m *mover) choose(u uint32, link *algo.Links) wish {
	nodes, weights := m.row(u)
	home, stay := m.of[u], 0.0
	link.Reset(len(nodes))
	for i, v := range nodes {
		if c := m.of[v]; c == home {
			stay += weight(weights, i)
		} else {
			link.Add(c, weight(weights, i))
		}
	}
	pull, margin := m.pull(u)
	best, bestGain := wish{to: home}, stay-pull.on(m.others(u))
	for _, to := range link.Met {
		if to.Weight <= bestGain {
			continue
		}
		if gain := to.Weight - pull.on(m.sums[to.Community]); gain > bestGain+margin {
			best, bestGain = wish{to: to.Community, surplus: to.Weight - stay}, gain
		}
	}
	best.alone = bestGain < -margin
	return best
}

func (m *mover) move(u, to uint32) {
	m.sums[m.of[u]].remove(m.own[u])
	m.sums[to].add(m.own[u])
	m.of[u] = to
}

// inShifts makes passes in which the nodes of a shift choose in parallel against
// one state, and then move in order. Shifts depend only on the seed, so the workers
// do not change the result. It leaves awake those nodes that may still want to move.
func (m *mover) inShifts(ctx context.Context, seed uint64) error {
	shiftOf := Partition{Of: make([]uint32, len(m.of)), Count: shifts}
	for u := range shiftOf.Of {
		shiftOf.Of[u] = uint32(algo.Mix(seed+uint64(u/run)) % shifts)
	}
	all := grouped(shiftOf, nil)
	// A node is due if it was woken in or after the turn of its last visit.
	woken, turn := make([]atomic.Uint32, len(m.of)), uint32(0)
	due := func(u uint32, turn uint32) bool { return woken[u].Load()+shifts >= turn }
	var batch []uint32
	var wishes []wish
	for visits := len(m.of); visits >= fewNodes && turn < shifts*maxPasses; {
		visits = 0
		for shift := range shifts {
			turn++
			batch = batch[:0]
			for _, u := range all.of(shift) {
				if due(u, turn) {
					batch = append(batch, u)
				}
			}
			visits += len(batch)
			wishes = slices.Grow(wishes[:0], len(batch))[:len(batch)]
			err := parallel.For(ctx, len(m.tallies), len(batch), 64, func(worker, lo, hi int) {
				for i := lo; i < hi; i++ {
					u := batch[i]
					if wishes[i] = m.choose(u, &m.tallies[worker]); wishes[i].to != m.of[u] {
						nodes, _ := m.row(u)
						for _, v := range nodes {
							if m.of[v] != wishes[i].to && woken[v].Load() != turn {
								woken[v].Store(turn)
							}
						}
					}
				}
			})
			if err != nil {
				return err
			}
			for i, u := range batch {
				if w := wishes[i]; w.alone {
					m.awake[u] = true
				} else if w.to != m.of[u] && !m.grant(u, w) {
					woken[u].Store(turn)
				}
			}
		}
	}
	for u, shift := range shiftOf.Of {
		if due(uint32(u), turn+shift+1) {
			m.awake[u] = true
		}
	}
	return nil
}

// grant moves u unless the moves before it in its shift have taken away the gain.
func (m *mover) grant(u uint32, w wish) bool {
	pull, margin := m.pull(u)
	if m.sums[w.to] == (volume{}) || w.surplus-pull.on(m.sums[w.to])+pull.on(m.others(u)) <= margin {
		return false
	}
	m.move(u, w.to)
	return true
}

// oneByOne visits the nodes that are awake until none is.
func (m *mover) oneByOne(ctx context.Context, mayLeave bool, rng *rand.Rand) error {
	n := len(m.of)
	var unused []uint32
	if mayLeave {
		used := make([]bool, n)
		for _, c := range m.of {
			used[c] = true
		}
		for c := range used {
			if !used[c] {
				unused = append(unused, uint32(c))
			}
		}
	}
	queue, waiting := make([]uint32, n), 0 // a ring
	for u := range m.awake {
		if m.awake[u] {
			queue[waiting] = uint32(u)
			waiting++
		}
	}
	rng.Shuffle(waiting, func(i, j int) { queue[i], queue[j] = queue[j], queue[i] })
	for head := 0; waiting > 0; head = (head + 1) % n {
		if head%1024 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		u := queue[head]
		waiting--
		m.awake[u] = false
		w := m.choose(u, &m.tallies[0])
		if w.alone && len(unused) > 0 {
			w.to, unused = unused[len(unused)-1], unused[:len(unused)-1]
		}
		if w.to == m.of[u] {
			continue
		}
		m.move(u, w.to)
		nodes, _ := m.row(u)
		for _, v := range nodes {
			if !m.awake[v] && m.of[v] != w.to {
				m.awake[v] = true
				waiting++
				queue[(head+waiting)%n] = v
			}
		}
	}
	return nil
}
