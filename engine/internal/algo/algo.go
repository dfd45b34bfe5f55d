// Package algo holds what the algorithms share: how one is called, what it
// returns, and the small structures of their inner loops.
//
// An algorithm gets a graph from [Prepare]: no node is isolated, and no weight is above 1.
package algo

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/venngraph/venn/engine/cover"
	"github.com/venngraph/venn/engine/graph"
)

// Tie is the relative margin within which two sums count as equal. Exact ties
// are common, and rounding must not decide them.
const Tie = 1e-10

// Above reports whether x exceeds y by more than a tie.
func Above(x, y float64) bool { return x > y+Tie*math.Abs(y) }

// Env is what a run is given besides the graph and the parameters. The zero
// value runs on one worker.
type Env struct {
	Seed    uint64
	Workers int
	// Initial, if not nil, is the user's partition: for each node, a number below the node count.
	Initial []uint32
	// Memory, if not 0, is the most bytes that may be taken for what depends on the communities.
	Memory int64
	Step   func()
}

// Threads returns the number of workers, which is at least 1.
func (e Env) Threads() int { return max(e.Workers, 1) }

// Pass reports that a pass over the graph has ended, and returns an error if the run must stop.
func (e Env) Pass(ctx context.Context) error {
	if ctx.Err() == nil && e.Step != nil {
		e.Step()
	}
	return ctx.Err()
}

// Rand returns the random numbers of one part of a run. A part that has its own
// gives the same result whichever worker runs it.
func (e Env) Rand(part uint64) *rand.Rand { return rand.New(rand.NewPCG(Mix(e.Seed), Mix(part))) }

// Fit returns an error, which ends with advice, if bytes is more than the run may take.
func (e Env) Fit(bytes float64, advice string) error {
	if e.Memory == 0 || bytes <= float64(e.Memory) {
		return nil
	}
	return fmt.Errorf("this needs %.0f MiB of memory, and %d MiB is left; raise --max-memory, or %s", bytes/(1<<20), e.Memory>>20, advice)
}

// Mix scrambles the bits of x, with the finaliser of Steele, Lea and Flood's SplitMix.
func Mix(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// Membership is one node's place in one community. A node's coefficients will be
// in proportion to its strengths.
type Membership struct {
	Node, Community uint32
	Strength        float64
}

// Found is what an algorithm returns.
type Found struct {
	Memberships []Membership
	Unsettled   bool // it stopped at a limit on its sweeps
	Warnings    []string
	Chosen      map[string]string // what the parameters left to the run came to
}

// Choose records what a parameter came to.
func (f *Found) Choose(param, value string) {
	if f.Chosen == nil {
		f.Chosen = map[string]string{}
	}
	f.Chosen[param] = value
}

// Cover returns the memberships on n nodes, with node u as original[u], or as
// itself if original is nil.
func (f *Found) Cover(n, minSize int, original []uint32) *cover.Cover {
	var b cover.Builder
	b.Grow(len(f.Memberships))
	for _, m := range f.Memberships {
		if original != nil {
			m.Node = original[m.Node]
		}
		b.Add(m.Node, int64(m.Community), m.Strength)
	}
	return b.Build(n, minSize)
}

// Disjoint returns the memberships of a partition.
func Disjoint(of []uint32) []Membership {
	all := make([]Membership, len(of))
	for u, c := range of {
		all[u] = Membership{uint32(u), c, 1}
	}
	return all
}

// lightest is the least weight, against a heaviest of 1. Its square root's
// inverse still fits 32 bits.
const lightest = 1e-30

// Prepare returns g without its isolated nodes and with its weights divided by
// the largest, and for each node its number in g. Weights are rounded to 40 bits,
// so that their unit does not show even in the last digit.
func Prepare(g *graph.Graph) (prepared *graph.Graph, original []uint32) {
	g, original = g.WithoutIsolated()
	return Scaled(g), original
}

// Scaled is the part of Prepare that changes weights. If all are equal, it drops them.
func Scaled(g *graph.Graph) *graph.Graph {
	if !g.Weighted() {
		return g
	}
	const dropped = 52 - 40
	unit, equal := g.MaxWeight(), true
	scaled := g.Reweighted(func(_, _ uint32, w float64) float64 {
		equal = equal && w == unit
		bits := math.Float64bits(max(w/unit, lightest))
		return math.Float64frombits((bits + 1<<(dropped-1)) >> dropped << dropped)
	})
	if equal {
		return g.Reweighted(nil)
	}
	return scaled
}

// Strengths returns the weight that leaves each node, and the sum of them.
func Strengths(g *graph.Graph) (of []float64, total float64) { return sumRows(g.NodeCount(), g.Out) }

// InStrengths returns the weight that enters each node.
func InStrengths(g *graph.Graph) []float64 {
	of, _ := sumRows(g.NodeCount(), g.In)
	return of
}

func sumRows(n int, row func(uint32) ([]uint32, []float64)) (of []float64, total float64) {
	of = make([]float64, n)
	for u := range of {
		nodes, weights := row(uint32(u))
		if weights == nil {
			of[u] = float64(len(nodes))
		}
		for _, w := range weights {
			of[u] += w
		}
		total += of[u]
	}
	return of, total
}

// Degree returns the number of nodes that u points to.
func Degree(g *graph.Graph, u uint32) int {
	nodes, _ := g.Out(u)
	return len(nodes)
}

// Budget stops a run whose communities spread over the whole graph. It is the most
// memberships that a node may have on average.
type Budget int

// Check returns an error, which ends with advice, if the memberships are over the budget.
func (b Budget) Check(memberships int64, nodes int, advice string) error {
	if memberships <= int64(b)*int64(nodes) {
		return nil
	}
	return fmt.Errorf("the communities are flooding the graph: stopped at the budget of %d memberships a node on average; %s, or raise --param budget", b, advice)
}
