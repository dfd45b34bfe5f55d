package lcfe

import (
	"context"
	"slices"

	"gonum.org/v1/gonum/graph/simple"
	"gonum.org/v1/gonum/graph/topo"

	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/engine/internal/algo"
)

// flow holds the sums that give the first term of a set's WFM.
type flow struct{ inside, volume float64 }

func (f flow) with(link, strength float64) flow { return flow{f.inside + link, f.volume + strength} }

// compare returns the sign of the change in WFM from f to next, when psi grows by
// cycles. A set that no arc crosses ranks above all others, and then by its weight.
func (f flow) compare(next flow, cycles float64) int {
	closed := func(f flow) bool { return f.volume-2*f.inside < 1e-9*f.volume }
	was, is := f.inside/(f.volume-2*f.inside), next.inside/(next.volume-2*next.inside)+cycles
	switch {
	case closed(f) && closed(next):
		was, is = f.inside, next.inside
	case closed(f):
		return -1
	case closed(next):
		return 1
	}
	if algo.Above(is, was) {
		return 1
	} else if algo.Above(was, is) {
		return -1
	}
	return 0
}

// seed makes the local communities: each edge whose ends share none yet starts
// one, and takes in those common neighbours that do not lower its WFM.
func (s *state) seed(ctx context.Context) error {
	edges, err := s.order(ctx)
	if err != nil {
		return err
	}
	for i, e := range edges {
		if i%256 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		if algo.Intersect(s.sets[e.u], s.sets[e.v]) {
			continue
		}
		s.group.Clear()
		s.group.Add(e.u)
		link, _ := s.group.Link(e.v)
		s.group.Add(e.v)
		now := flow{link, s.strength[e.u] + s.strength[e.v]}
		ofU, _ := s.g.Out(e.u)
		ofV, _ := s.g.Out(e.v)
		algo.EachCommon(ofU, ofV, func(i, _ int) {
			v := ofU[i]
			link, _ := s.group.Link(v)
			next := now.with(link, s.strength[v])
			if now.compare(next, 0) >= 0 || now.compare(next, s.cycles(v, link, s.group.Members, s.group.Has)) >= 0 {
				now = next
				s.group.Add(v)
			}
		})
		if len(s.group.Members) >= s.MinLocalSize {
			for _, u := range s.group.Members {
				s.sets[u] = append(s.sets[u], uint32(s.count))
			}
			s.count++
		}
	}
	return s.env.Pass(ctx)
}

// refine puts each node that has no community in those of its neighbours whose WFM it raises.
func (s *state) refine(ctx context.Context) error {
	if !slices.ContainsFunc(s.sets, func(mine []uint32) bool { return len(mine) == 0 }) {
		return nil
	}
	flows, members := make([]flow, s.count), s.sets.Members(s.count)
	for u, mine := range s.sets {
		nodes, weights := s.g.Out(uint32(u))
		for i, v := range nodes {
			algo.EachCommon(mine, s.sets[v], func(at, _ int) { flows[mine[at]].inside += graph.Weight(weights, i) / 2 })
		}
		for _, c := range mine {
			flows[c].volume += s.strength[u]
		}
	}
	link := algo.NewTally(s.count)
	for v := range uint32(len(s.sets)) {
		if len(s.sets[v]) > 0 {
			continue
		}
		if ctx.Err() != nil {
			return ctx.Err()
		}
		nodes, weights := s.g.Out(v)
		for i, u := range nodes {
			for _, c := range s.sets[u] {
				link.Add(c, graph.Weight(weights, i))
			}
		}
		for _, c := range link.Met {
			next := flows[c].with(link.Weight[c], s.strength[v])
			has := func(u uint32) bool { return s.sets.Has(u, c) }
			if flows[c].compare(next, 0) > 0 || flows[c].compare(next, s.cycles(v, link.Weight[c], members[c], has)) > 0 {
				flows[c], members[c] = next, append(members[c], v)
				s.sets.Join(v, c)
			}
		}
		link.Clear()
	}
	return s.env.Pass(ctx)
}

// cycles returns how much psi grows when v joins the members, to which it has the weight link.
func (s *state) cycles(v uint32, link float64, members []uint32, has func(uint32) bool) float64 {
	switch {
	case s.Cycles == None:
		return 0
	case !s.arcs.Directed():
		return link
	case s.Cycles == SCC:
		return s.onAnyCycle(append(slices.Clone(members), v)) - s.onAnyCycle(members)
	}
	to, toWeights := among(members, has, s.arcs.Out, v)
	from, fromWeights := among(members, has, s.arcs.In, v)
	sum := 0.0
	for i, u := range to {
		onward, _ := s.arcs.Out(u)
		if _, back := slices.BinarySearch(from, u); back || algo.Intersect(onward, from) {
			sum += toWeights[i]
		}
	}
	for i, u := range from {
		earlier, _ := s.arcs.In(u)
		if _, back := slices.BinarySearch(to, u); back || algo.Intersect(earlier, to) {
			sum += fromWeights[i]
		}
	}
	return sum
}

// among returns the members in a row of v, ascending, and the weights of those arcs.
func among(members []uint32, has func(uint32) bool, row func(uint32) ([]uint32, []float64), v uint32) (found []uint32, weights []float64) {
	nodes, all := row(v)
	add := func(i, _ int) { found, weights = append(found, nodes[i]), append(weights, graph.Weight(all, i)) }
	if len(members) < len(nodes)/8 {
		algo.EachCommon(nodes, slices.Sorted(slices.Values(members)), add)
		return found, weights
	}
	for i, u := range nodes {
		if has(u) {
			add(i, 0)
		}
	}
	return found, weights
}

// onAnyCycle returns the weight of the arcs within the strongly connected parts of a set.
func (s *state) onAnyCycle(members []uint32) (sum float64) {
	members = slices.Sorted(slices.Values(members))
	eachArc := func(visit func(from, to int, w float64)) {
		for from, u := range members {
			nodes, weights := s.arcs.Out(u)
			algo.EachCommon(nodes, members, func(i, to int) { visit(from, to, graph.Weight(weights, i)) })
		}
	}
	within, part := simple.NewDirectedGraph(), make([]int, len(members))
	eachArc(func(from, to int, _ float64) { within.SetEdge(simple.Edge{F: simple.Node(from), T: simple.Node(to)}) })
	for i, nodes := range topo.TarjanSCC(within) {
		for _, node := range nodes {
			part[node.ID()] = i
		}
	}
	eachArc(func(from, to int, w float64) {
		if part[from] == part[to] {
			sum += w
		}
	})
	return sum
}
