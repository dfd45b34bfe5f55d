package dophan

import (
	"context"
	"slices"

	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/engine/internal/algo"
	"github.com/venngraph/venn/engine/internal/partition"
)

// ModuleOverlap is the paper's baseline after Chen and others. With B = link(u,C)/d(u),
// u joins C if B > upper, and if lower <= B <= upper only when that raises
//
//	Q0 = 1/2m * sum over C, u and v in C of alpha(u,C) * alpha(v,C) * (A(u,v) - d(u)*d(v)/2m)
//
// alpha(u,C) is link(u,C) over the sum of that for the communities of u. Nodes go
// in order until none joins. A trial costs the degrees of u and of its neighbours
// in C that are in several communities.
func ModuleOverlap(ctx context.Context, g *graph.Graph, p Params, env algo.Env) (found algo.Found, err error) {
	start, err := home(ctx, g, p, env, &found)
	if err != nil {
		return found, err
	}
	m, link := newModules(g, start), algo.NewTally(start.Count)
	for before, memberships := int64(0), int64(len(m.sets)); memberships > before; {
		before = memberships
		for u := range uint32(len(m.sets)) {
			if u%256 == 0 && ctx.Err() != nil {
				return found, ctx.Err()
			}
			memberships += m.joinAll(u, p, link)
			if err := p.withinBudget(memberships, len(m.sets)); err != nil {
				return found, err
			}
		}
		if err := env.Pass(ctx); err != nil {
			return found, err
		}
	}
	found.Memberships, err = m.sets.ByLinks(ctx, g, env)
	return found, err
}

// modules is a cover with what is needed to tell how a join changes Q0.
type modules struct {
	g        *graph.Graph
	strength []float64
	total    float64
	sets     algo.Sets
	shares   [][]share // in step with sets
	volume   []float64 // by community: the sum of alpha * d

	// Of the join on trial: the shares that it would give each node that it
	// affects, and the change in each volume.
	affected []uint32
	trial    []share
	trialAt  []int32 // by node, plus one
	shift    []float64
	shifted  []uint32
}

type share struct {
	link, alpha float64
	pull        float64 // the sum over neighbours v of A(u,v) * alpha(v,C)
}

func newModules(g *graph.Graph, start partition.Partition) *modules {
	n := g.NodeCount()
	m := &modules{g: g, sets: algo.SetsOf(start.Of), shares: make([][]share, n), trialAt: make([]int32, n),
		volume: make([]float64, start.Count), shift: make([]float64, start.Count)}
	m.strength, m.total = algo.Strengths(g)
	all := make([]share, n)
	for u, c := range start.Of {
		nodes, weights := g.Out(uint32(u))
		for i, v := range nodes {
			if start.Of[v] == c {
				all[u].link += graph.Weight(weights, i)
			}
		}
		all[u].alpha, all[u].pull, m.shares[u] = 1, all[u].link, all[u:u+1:u+1]
		m.volume[c] += m.strength[u]
	}
	return m
}

func (m *modules) joinAll(u uint32, p Params, link *algo.Tally) (joins int64) {
	nodes, weights := m.g.Out(u)
	for i, v := range nodes {
		for _, c := range m.sets[v] {
			link.Add(c, graph.Weight(weights, i))
		}
	}
	defer link.Clear()
	slices.Sort(link.Met)
	for _, c := range link.Met {
		sure := algo.Above(link.Weight[c], p.Upper*m.strength[u])
		if (!sure && algo.Above(p.Lower*m.strength[u], link.Weight[c])) || m.sets.Has(u, c) {
			continue
		}
		if gain := m.try(u, c); sure || gain > algo.Tie {
			m.keep(u, c)
			joins++
		} else {
			m.undo(u, c)
		}
	}
	return joins
}

// try puts u in c with an alpha of 0, which changes nothing yet, and returns what
// Q0 would gain from the alphas that follow. Either keep or undo must come next.
func (m *modules) try(u, c uint32) float64 {
	var own share
	m.affected, m.trial = m.affected[:0], m.trial[:0]
	nodes, weights := m.g.Out(u)
	for i, v := range nodes {
		if at, in := slices.BinarySearch(m.sets[v], c); in {
			w := graph.Weight(weights, i)
			own.link += w
			own.pull += w * m.shares[v][at].alpha
			if len(m.sets[v]) > 1 {
				m.propose(v, at, w)
			}
		}
	}
	at := m.sets.Join(u, c)
	m.shares[u] = slices.Insert(m.shares[u], at, own)
	m.propose(u, at, 0)

	// With h the changes in alpha, the edges add 2*h*pull, and h*A*h among the affected nodes.
	gain := 0.0
	for _, v := range m.affected {
		for i, d := range m.sets[v] {
			h := m.change(v, i)
			gain += 2 * h * m.shares[v][i].pull
			m.shift[d] += h * m.strength[v]
			m.shifted = append(m.shifted, d)
		}
		m.eachAffected(v, func(other uint32, w float64) {
			algo.EachCommon(m.sets[v], m.sets[other], func(i, j int) { gain += w * m.change(v, i) * m.change(other, j) })
		})
	}
	for _, d := range m.shifted {
		gain -= m.shift[d] * (2*m.volume[d] + m.shift[d]) / m.total
		m.shift[d] = 0
	}
	m.shifted = m.shifted[:0]
	return gain / m.total
}

// propose works out the shares of v with more weight on one of its links.
func (m *modules) propose(v uint32, at int, more float64) {
	m.affected, m.trialAt[v] = append(m.affected, v), int32(len(m.trial)+1)
	m.trial = append(m.trial, m.shares[v]...)
	mine, sum := m.trial[m.trialAt[v]-1:], 0.0
	mine[at].link += more
	for _, s := range mine {
		sum += s.link
	}
	for i := range mine {
		mine[i].alpha = mine[i].link / sum
	}
}

func (m *modules) change(v uint32, at int) float64 {
	return m.trial[int(m.trialAt[v])-1+at].alpha - m.shares[v][at].alpha
}

// eachAffected visits the affected neighbours of v, without reading all those of a hub.
func (m *modules) eachAffected(v uint32, visit func(other uint32, w float64)) {
	nodes, weights := m.g.Out(v)
	last := len(m.affected) - 1 // the joining node; the others are ascending
	for _, list := range [2][]uint32{m.affected[:last], m.affected[last:]} {
		algo.EachCommon(nodes, list, func(i, _ int) { visit(nodes[i], graph.Weight(weights, i)) })
	}
}

func (m *modules) keep(u, c uint32) {
	nodes, weights := m.g.Out(u)
	for i, v := range nodes {
		if at, in := slices.BinarySearch(m.sets[v], c); in {
			m.shares[v][at].link += graph.Weight(weights, i)
		}
	}
	for _, v := range m.affected {
		nodes, weights := m.g.Out(v)
		for k, other := range nodes {
			algo.EachCommon(m.sets[v], m.sets[other], func(i, j int) { m.shares[other][j].pull += graph.Weight(weights, k) * m.change(v, i) })
		}
		for i, d := range m.sets[v] {
			h := m.change(v, i)
			m.volume[d] += h * m.strength[v]
			m.shares[v][i].alpha += h
		}
	}
}

func (m *modules) undo(u, c uint32) {
	at, _ := slices.BinarySearch(m.sets[u], c)
	m.sets[u], m.shares[u] = slices.Delete(m.sets[u], at, at+1), slices.Delete(m.shares[u], at, at+1)
}
