package expansion

import (
	"cmp"
	"math"
	"slices"

	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/engine/internal/algo"
)

// expander grows one community at a time. A test takes constant time, and a move the node's degree.
type expander struct {
	Params
	g                         *graph.Graph
	strength                  []float64
	unit, meanDegree, density float64
	// known, if not nil, says whose edges are all in g. A growth that needs other nodes stops and lists them.
	known   []bool
	missing []uint32

	group      *algo.Group
	links      []link   // by node
	touched    []uint32 // the nodes that may have a link
	listed     []bool   // by node: it is in touched
	edges      int      // inside
	in, volume float64
	alpha      float64
	queue      []ranked
}

// link is a node's edges to the community.
type link struct {
	weight float64
	edges  int32
}

type ranked struct {
	rank int64
	node uint32
}

func newExpander(g *graph.Graph, p Params, nodes, edges float64) *expander {
	e := &expander{Params: p, g: g, group: algo.NewGroup(g), links: make([]link, g.NodeCount()), listed: make([]bool, g.NodeCount()),
		meanDegree: 2 * edges / nodes, density: 2 * edges / (nodes * (nodes - 1))}
	var total float64
	e.strength, total = algo.Strengths(g)
	e.unit = total / float64(2*g.EdgeCount())
	return e
}

// fitness returns ln f, less a constant.
func (e *expander) fitness(edges int, in, volume float64) float64 {
	if edges == 0 || in <= 0 {
		return math.Inf(-1)
	}
	return math.Log(in) - e.alpha*math.Log(max(volume-in, in))
}

func (e *expander) setAlpha() {
	in, out := e.in/e.unit, (e.volume-2*e.in)/e.unit
	if e.alpha = 1; algo.Above(in, e.meanDegree) && algo.Above(out, 1) {
		e.alpha = (math.Log(in-e.meanDegree) + e.density) / math.Log(out)
	}
	if e.AlphaMin != Off {
		e.alpha = max(e.alpha, e.AlphaMin)
	}
	if e.AlphaMax != Off {
		e.alpha = min(e.alpha, e.AlphaMax)
	}
}

func (e *expander) shift(v uint32, w float64, edges int32) {
	if !e.listed[v] {
		e.listed[v], e.touched = true, append(e.touched, v)
	}
	l := &e.links[v]
	if l.weight, l.edges = l.weight+w*float64(edges), l.edges+edges; l.edges == 0 {
		l.weight = 0
	}
}

// announce adds u to the links of its neighbours, or with a sign of -1 takes it out.
func (e *expander) announce(u uint32, sign int32) {
	nodes, weights := e.g.Out(u)
	for i, v := range nodes {
		e.shift(v, graph.Weight(weights, i), sign)
	}
}

func (e *expander) forgetLinks() {
	for _, v := range e.touched {
		e.links[v], e.listed[v] = link{}, false
	}
	e.touched = e.touched[:0]
}

// after returns the sums of the community with u added, or with a sign of -1 removed.
func (e *expander) after(u uint32, sign int) (edges int, in, volume float64) {
	return e.edges + sign*int(e.links[u].edges), e.in + float64(sign)*e.links[u].weight, e.volume + float64(sign)*e.strength[u]
}

// grow returns the community that grows from a seed and some of its neighbours. It lasts until the next call.
func (e *expander) grow(seed uint32, neighbours []uint32) []uint32 {
	e.forgetLinks()
	e.group.Clear()
	e.group.Add(seed)
	for _, v := range neighbours {
		e.group.Add(v)
	}
	if e.lacks(e.group.Members) {
		return nil
	}
	// Hubs mostly go in the first sweep, so until then only edges among members are read.
	e.edges, e.in, e.volume = 0, 0, 0
	for _, u := range e.group.Members {
		weight, edges := e.group.Link(u)
		e.shift(u, 0, 0)
		e.links[u] = link{weight, int32(edges)}
		e.edges, e.in, e.volume = e.edges+edges, e.in+weight/2, e.volume+e.strength[u]
	}
	e.edges /= 2
	e.setAlpha()
	most := math.MaxInt
	if e.MaxGrowth != Off {
		most = int(e.MaxGrowth * float64(len(e.group.Members)))
	}
	for round := range e.Rounds {
		changed := e.shed(seed, round == 0)
		if round == 0 {
			e.forgetLinks()
			for _, u := range e.group.Members {
				e.announce(u, 1)
			}
		}
		if e.lacks(e.touched) {
			return nil
		}
		if !e.gain(most) && !changed {
			break
		}
	}
	return e.group.Members
}

func (e *expander) lacks(nodes []uint32) bool {
	if e.known == nil {
		return false
	}
	for _, v := range nodes {
		if !e.known[v] {
			e.missing = append(e.missing, v)
		}
	}
	return len(e.missing) > 0
}

// enqueue lists u for a sweep in rising order of share, or with a sign of -1 in falling order.
func (e *expander) enqueue(u uint32, sign float64) {
	rank := 0.0
	if e.Order == ByShare {
		rank = math.Round(sign * 1e9 * e.links[u].weight / e.strength[u])
	}
	e.queue = append(e.queue, ranked{int64(rank), u})
}

// dequeue returns the listed nodes in order.
func (e *expander) dequeue() []ranked {
	queue := e.queue
	e.queue = e.queue[:0]
	slices.SortFunc(queue, func(a, b ranked) int { return cmp.Or(cmp.Compare(a.rank, b.rank), cmp.Compare(a.node, b.node)) })
	return queue
}

// shed removes each member but the seed whose loss does not lower the fitness.
func (e *expander) shed(seed uint32, insideOnly bool) (changed bool) {
	for _, u := range e.group.Members {
		if u != seed {
			e.enqueue(u, 1)
		}
	}
	now := e.fitness(e.edges, e.in, e.volume)
	for _, next := range e.dequeue() {
		without := e.fitness(e.after(next.node, -1))
		if without < now-algo.Tie {
			continue
		}
		now, changed = without, true
		e.edges, e.in, e.volume = e.after(next.node, -1)
		if e.group.Drop(next.node); insideOnly {
			e.group.EachLink(next.node, func(v uint32, w float64) { e.shift(v, w, -1) })
		} else {
			e.announce(next.node, -1)
		}
	}
	e.group.Tidy()
	return changed
}

// gain adds each outside neighbour that raises the fitness, up to a size of most.
func (e *expander) gain(most int) (changed bool) {
	now := e.fitness(e.edges, e.in, e.volume)
	for _, v := range e.touched {
		if !e.group.Has(v) && e.links[v].edges > 0 && (e.Order == ByID || e.fitness(e.after(v, 1)) > now+algo.Tie) {
			e.enqueue(v, -1)
		}
	}
	for _, next := range e.dequeue() {
		if with := e.fitness(e.after(next.node, 1)); with > now+algo.Tie && len(e.group.Members) < most {
			now, changed = with, true
			e.edges, e.in, e.volume = e.after(next.node, 1)
			e.group.Add(next.node)
			e.announce(next.node, 1)
		}
	}
	return changed
}
