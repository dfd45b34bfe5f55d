// Package slpa finds overlapping communities by speaker-listener label
// propagation. Every node remembers its own label. In each iteration it hears
// from each neighbour a label drawn from that one's memory, and remembers the
// label with the most edge weight behind it. Its communities are the labels that
// fill enough of its memory, and its coefficients are their shares.
//
// See Xie, Szymanski and Liu, "SLPA: Uncovering Overlapping Communities in Social
// Networks via a Speaker-Listener Interaction Dynamic Process".
package slpa

import (
	"cmp"
	"context"
	"math/bits"
	"slices"

	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/engine/internal/algo"
	"github.com/venngraph/venn/internal/parallel"
)

// Params are the settings.
type Params struct {
	Iterations int
	Threshold  float64 // the least share of a node's memory that makes a membership
}

// Defaults returns the settings that suit most graphs.
func Defaults() Params { return Params{Iterations: 50, Threshold: 0.2} }

// Detect takes an undirected graph. All nodes listen at once, each with random
// numbers of its own, so the result does not depend on the workers. A node always
// keeps its commonest label. A label held in separate places makes separate
// communities, and a community that lies within another is dropped. Time is
// iterations times edges, and memory iterations times nodes.
func Detect(ctx context.Context, g *graph.Graph, p Params, env algo.Env) (algo.Found, error) {
	n := g.NodeCount()
	memory, err := propagate(ctx, g, p.Iterations, env)
	if err != nil {
		return algo.Found{}, err
	}
	var held []algo.Membership
	first, count := make([]int, n+1), algo.NewTally(n)
	for u := range n {
		if u%4096 == 0 && ctx.Err() != nil {
			return algo.Found{}, ctx.Err()
		}
		for _, heard := range memory {
			count.Add(heard[u], 1)
		}
		// Of labels that tie, the later to be heard has more nodes behind it.
		commonest := count.Met[0]
		for _, label := range count.Met {
			if count.Weight[label] >= count.Weight[commonest] {
				commonest = label
			}
		}
		for _, label := range count.Met {
			if label == commonest || !algo.Above(p.Threshold*float64(len(memory)), count.Weight[label]) {
				held = append(held, algo.Membership{Node: uint32(u), Community: label, Strength: count.Weight[label]})
			}
		}
		count.Clear()
		first[u+1] = len(held)
		slices.SortFunc(held[first[u]:], func(a, b algo.Membership) int { return cmp.Compare(a.Community, b.Community) })
	}
	separate(g, held, first)
	return algo.Found{Memberships: withoutNested(held, first)}, ctx.Err()
}

// propagate returns, by iteration and then node, the label remembered.
func propagate(ctx context.Context, g *graph.Graph, iterations int, env algo.Env) ([][]uint32, error) {
	n := g.NodeCount()
	memory := [][]uint32{make([]uint32, n)}
	for u := range memory[0] {
		memory[0][u] = uint32(u)
	}
	type ear struct {
		algo.Links
		labels []uint32
	}
	ears := algo.PerWorker(env, func() *ear { return new(ear) })
	for range iterations {
		chosen, salt := make([]uint32, n), algo.Mix(algo.Mix(env.Seed)+uint64(len(memory)))
		err := parallel.For(ctx, env.Threads(), n, 1024, func(worker, lo, hi int) {
			heard := ears(worker)
			labels := heard.labels
			for u := lo; u < hi; u++ {
				nodes, weights := g.Out(uint32(u))
				draws := algo.Mix(salt + uint64(u))
				labels = labels[:0]
				for i, v := range nodes { // apart from the tally, so that the reads overlap
					at, _ := bits.Mul64(algo.Mix(draws+uint64(i)), uint64(len(memory)))
					labels = append(labels, memory[at][v])
				}
				heard.Reset(len(labels))
				for i, label := range labels {
					heard.Add(label, graph.Weight(weights, i))
				}
				chosen[u] = loudest(heard.Met, draws)
			}
			heard.labels = labels
		})
		if err == nil {
			err = env.Pass(ctx)
		}
		if err != nil {
			return nil, err
		}
		memory = append(memory, chosen)
	}
	return memory, nil
}

// loudest breaks a tie at random.
func loudest(heard []algo.Link, draws uint64) uint32 {
	best := heard[0]
	for _, next := range heard[1:] {
		if algo.Above(next.Weight, best.Weight) ||
			(!algo.Above(best.Weight, next.Weight) && algo.Mix(^draws+uint64(next.Community)) > algo.Mix(^draws+uint64(best.Community))) {
			best = next
		}
	}
	return best.Community
}

// separate gives each connected part of a label's holders a number of its own. The
// memberships of node u are held[first[u]:first[u+1]], in order of label.
func separate(g *graph.Graph, held []algo.Membership, first []int) {
	labels, parts := make([]uint32, len(held)), algo.NewUnion(len(held))
	for i, m := range held {
		labels[i] = m.Community
	}
	for u := range uint32(g.NodeCount()) {
		nodes, _ := g.Out(u)
		for _, v := range nodes {
			if v > u {
				break
			}
			algo.EachCommon(labels[first[u]:first[u+1]], labels[first[v]:first[v+1]], func(i, j int) {
				parts.Unite(uint32(first[u]+i), uint32(first[v]+j))
			})
		}
	}
	for i := range held {
		held[i].Community = parts.Root(uint32(i))
	}
}

// withoutNested keeps one of equal communities. Their numbers are places in held, of a member.
func withoutNested(held []algo.Membership, first []int) []algo.Membership {
	size, hosts := make([]uint32, len(held)), map[uint32][]uint32{}
	for _, m := range held {
		size[m.Community]++
	}
	of := func(u uint32) []algo.Membership { return held[first[u]:first[u+1]] }
	for c, m := range held { // a host must hold this member, and be larger or else earlier
		for _, other := range of(m.Node) {
			if d := other.Community; size[c] > 0 && (size[d] > size[c] || (size[d] == size[c] && d < uint32(c))) {
				hosts[uint32(c)] = append(hosts[uint32(c)], d)
			}
		}
	}
	for _, m := range held {
		if left := hosts[m.Community]; len(left) > 0 {
			hosts[m.Community] = slices.DeleteFunc(left, func(d uint32) bool {
				return !slices.ContainsFunc(of(m.Node), func(other algo.Membership) bool { return other.Community == d })
			})
		}
	}
	return slices.DeleteFunc(held, func(m algo.Membership) bool { return len(hosts[m.Community]) > 0 })
}
