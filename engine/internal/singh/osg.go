package singh

import (
	"cmp"
	"context"
	"slices"

	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/engine/internal/algo"
	"github.com/venngraph/venn/engine/internal/partition"
)

// Which of the bordering communities OSG shares a node with.
const (
	BestShare = "best"
	AllShare  = "all"
)

// OSGParams are the settings of OSG.
type OSGParams struct {
	Resolution float64 // of the partition, or partition.Auto
	Sharing    Sharing
	Share      string
}

// OSGSettings returns the default and the literal settings.
func OSGSettings() (usual, literal OSGParams) {
	return OSGParams{1, Sharing{Exponential, 1}, BestShare}, OSGParams{1, Sharing{Logistic, 1}, AllShare}
}

// OSG is the paper's one-step greedy method. From a partition, it keeps taking the
// node that raises Qx most when shared equally among communities that it borders.
// A node is shared once. It takes a few scans of the edges.
func OSG(ctx context.Context, g *graph.Graph, p OSGParams, env algo.Env) (found algo.Found, err error) {
	start, err := partition.Method(partition.Leiden).First(ctx, g, partition.Options{Resolution: p.Resolution, Iterations: 2}, env, &found)
	if err != nil {
		return found, err
	}
	const least = 1e-12
	s := newSharer(g, start, p)
	var queue algo.Heap // by negated gain
	for again := true; again; {
		for u := range uint32(len(s.sets)) {
			if len(s.sets[u]) > 1 {
				continue
			}
			if gain, _ := s.best(u); gain > least {
				queue.Push(-gain, u)
			}
		}
		for again = len(queue) > 0; len(queue) > 0 && ctx.Err() == nil; {
			_, u := queue.Pop()
			switch gain, among := s.best(u); { // every share changes the volumes that gains depend on
			case gain <= least:
			case len(queue) > 0 && -gain > queue.Least():
				queue.Push(-gain, u)
			default:
				s.share(u, among)
			}
		}
		if err := env.Pass(ctx); err != nil {
			return found, err
		}
	}
	for u, mine := range s.sets {
		for _, c := range mine {
			found.Memberships = append(found.Memberships, algo.Membership{Node: uint32(u), Community: c, Strength: 1})
		}
	}
	found.Warnings = p.Sharing.warnings()
	return found, nil
}

type sharer struct {
	OSGParams
	g            *graph.Graph
	curve        func(float64) float64
	home         []uint32
	sets         algo.Sets
	strength     []float64
	total        float64
	part         []float64 // by node: g of its share in each of its communities
	volume       []float64 // by community: the sum of strength * part
	link, border *algo.Tally
}

func newSharer(g *graph.Graph, start partition.Partition, p OSGParams) *sharer {
	s := &sharer{OSGParams: p, g: g, home: start.Of, sets: algo.SetsOf(start.Of), part: slices.Repeat([]float64{1}, len(start.Of)),
		volume: make([]float64, start.Count), link: algo.NewTally(start.Count), border: algo.NewTally(start.Count)}
	s.curve, _ = p.Sharing.curve()
	s.strength, s.total = algo.Strengths(g)
	for u, c := range start.Of {
		s.volume[c] += s.strength[u]
	}
	return s
}

// best returns what sharing u would add to Qx, and the communities besides its
// home that it would be shared with. They last until the next call.
func (s *sharer) best(u uint32) (gain float64, among []uint32) {
	s.link.Clear()
	s.border.Clear()
	nodes, weights := s.g.Out(u)
	for _, v := range nodes {
		if s.home[v] != s.home[u] {
			s.border.Add(s.home[v], 1)
		}
	}
	if len(s.border.Met) == 0 {
		return 0, nil
	}
	for i, v := range nodes {
		for _, c := range s.sets[v] {
			s.link.Add(c, graph.Weight(weights, i)*s.part[v])
		}
	}
	k := s.strength[u]
	pull := func(c uint32) float64 { return s.link.Weight[c] - k*s.volume[c]/s.total }
	candidates, atHome := s.border.Met, pull(s.home[u])+k*k/s.total
	slices.SortFunc(candidates, func(c, d uint32) int { return cmp.Or(cmp.Compare(pull(d), pull(c)), cmp.Compare(c, d)) })
	sum := atHome
	for i, c := range candidates {
		sum += pull(c)
		t := float64(i + 2)
		x := s.curve(1 / t)
		if with := (2*(x*sum-atHome) - k*k*(t*x*x-1)/s.total) / s.total; i == 0 || s.Share == AllShare || with > gain {
			gain, among = with, candidates[:i+1]
		}
	}
	return gain, among
}

func (s *sharer) share(u uint32, among []uint32) {
	s.sets[u] = append(s.sets[u], among...)
	s.part[u] = s.curve(1 / float64(len(s.sets[u])))
	s.volume[s.home[u]] -= s.strength[u]
	for _, c := range s.sets[u] {
		s.volume[c] += s.strength[u] * s.part[u]
	}
}
