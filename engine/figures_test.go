package engine_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/venngraph/venn/engine"
	"github.com/venngraph/venn/engine/cover"
	"github.com/venngraph/venn/engine/metric"
	"github.com/venngraph/venn/internal/testkit/publicgraph"
	"github.com/venngraph/venn/internal/testkit/testgraph"
)

// These tests hold the algorithms to figures that come from outside Venn: from their papers,
// or from an independent implementation. The papers number karate's nodes from 1.

var seeded = engine.Options{Seed: 1, MinSize: 2}

// karatePartition returns the partition that Do and Phan start from.
func karatePartition() *cover.Cover {
	var b cover.Builder
	for label, members := range [][]uint32{
		{1, 2, 3, 4, 8, 12, 13, 14, 18, 20, 22},
		{5, 6, 7, 11, 17},
		{24, 25, 26, 28, 29, 32},
		{9, 10, 15, 16, 19, 21, 23, 27, 30, 31, 33, 34},
	} {
		for _, u := range members {
			b.Add(u-1, int64(label), 1)
		}
	}
	return b.Build(34, 1)
}

// Table 1 of Do and Phan gives the best Qavg over twenty thresholds.
func TestDoAndPhanOnKarate(t *testing.T) {
	g := testgraph.Load(t, "real/karate").Graph
	opt := engine.Options{Initial: karatePartition()}
	for _, c := range []struct {
		command           string
		first, step, want float64
	}{
		{command: "theta-modularity preset=paper theta=", first: 1.1, step: 0.1, want: 0.4300419},
		{command: "cosine preset=paper theta=", first: 0.235, step: 0.035, want: 0.4197896},
		{command: "neighbor-share preset=paper theta=", first: 0.215, step: 0.015, want: 0.4267998},
		{command: "module-overlap preset=paper lower=", first: 0.215, step: 0.015, want: 0.4267998},
	} {
		best := 0.0
		for i := range 20 {
			command := fmt.Sprintf("%s%.3f", c.command, c.first+c.step*float64(i))
			best = max(best, metric.Measure(g, run(t, g, command, opt).Cover).Qavg)
		}
		if !within(best, c.want, 5e-8) {
			t.Errorf("%s gives %.7f, want %.7f", c.command, best, c.want)
		}
	}

	got := run(t, g, "theta-modularity preset=paper theta=2.4", opt).Cover.Of(0)
	if len(got) != 2 || !within(got[0].Coefficient, 2./3, 1e-12) {
		t.Errorf("node 1 has %v", got)
	}
}

// within is false for NaN.
func within(got, want, tolerance float64) bool { return math.Abs(got-want) <= tolerance }

func TestWinOnKarate(t *testing.T) {
	g := testgraph.Load(t, "real/karate").Graph
	const want = "[[3 9 10 15 16 19 21 23 24 25 26 27 28 29 30 31 32 33 34] " +
		"[1 2 3 4 5 6 7 8 10 11 12 13 14 17 18 20 22]]"
	for _, command := range []string{"local-expansion", "local-expansion preset=paper"} {
		c := run(t, g, command, seeded).Cover
		if got := communities(c, 1); got != want {
			t.Errorf("%s gives %s", command, got)
		}
		if !within(c.Of(2)[0].Coefficient, 6./11, 1e-12) || !within(c.Of(9)[0].Coefficient, 2./3, 1e-12) {
			t.Errorf("%s gives nodes 3 and 10 %v and %v", command, c.Of(2), c.Of(9))
		}
	}
	if got := communities(around(t, g, 16, aroundParams(t, "method=local-expansion")), 1); got != "[[5 6 7 11 17]]" {
		t.Errorf("around node 17: %s", got)
	}
}

func TestMaxCutFindsTheBestBisectionOfKarate(t *testing.T) {
	g := testgraph.Load(t, "real/karate").Graph
	for _, rounding := range []string{"hyperplane", "gaussian", "krivine"} {
		for seed := range uint64(20) {
			c := run(t, g, "maxcut preset=paper depth=1 rounding="+rounding, engine.Options{Seed: seed}).Cover
			if q := metric.Measure(g, c).EQ; !within(q, 0.3718, 5e-5) || c.CommunityCount() != 2 {
				t.Errorf("%s with seed %d bisects at %.4f", rounding, seed, q)
			}
		}
	}
}

// An algorithm's default and its preset differ by about 0.001. The tolerance is below that,
// so that a row fails if one of them behaves like the other.
func TestSinghOnSmallGraphs(t *testing.T) {
	names := []string{"karate", "dolphins", "football"}
	for _, c := range []struct {
		command   string
		tolerance float64
		want      [3]float64 // extended modularity, by graph
	}{
		{command: "maxcut", tolerance: 0.0005, want: [3]float64{0.4198, 0.5265, 0.6046}},
		{command: "maxcut preset=paper", tolerance: 0.0005, want: [3]float64{0.4188, 0.5265, 0.6009}},
		{command: "osg", tolerance: 0.0005, want: [3]float64{0.4235, 0.5305, 0.6055}},
		{command: "osg preset=paper", tolerance: 0.0005, want: [3]float64{0.4198, 0.5285, 0.6046}},
		{command: "genetic", tolerance: 0.01, want: [3]float64{0.425, 0.527, 0.598}},
	} {
		for i, name := range names {
			g := testgraph.Load(t, "real/"+name).Graph
			got := metric.Measure(g, run(t, g, c.command, seeded).Cover).ExtendedModularity
			if !within(got, c.want[i], c.tolerance) {
				t.Errorf("%s on %s scores %.4f, want %.4f", c.command, name, got, c.want[i])
			}
		}
	}
}

// accuracyRow gives the overlapping NMI that a command should reach on some LFR graphs.
type accuracyRow struct {
	command   string
	graphs    string    // their names, with spaces between them
	want      []float64 // by graph
	tolerance float64   // how much lower a score may be; it may be higher by any amount
}

// maxRelativeTolerance caps a row's tolerance at a share of each figure. Otherwise a low
// figure, less the tolerance, would be a score that any result reaches.
const maxRelativeTolerance = 0.25

const (
	undirectedGraphs = "dophan-500 dophan-2500 win-5k xie-om2 xie-om4 heavy noisy weighted-5k"
	directedGraphs   = "directed-1k directed-5k wdirected-2k"
	expansionGraphs  = "win-1k win-5k noisy heavy wdirected-2k"
	lcfeGraphs       = "lcfe-200 wdirected-2k directed-1k win-1k weighted-5k xie-om4 heavy heavy-om3"

	// lcfePaperSteps is the paper's steps with the default's shortcuts, as the independent implementation ran them.
	lcfePaperSteps = "lcfe preset=paper pivots=32 hubLimit=256 cycles=short length=inverse"
)

// The figures of a row with a tolerance are those of an independent implementation.
// A row without one sets a plain minimum.
var accuracyRows = []accuracyRow{
	{"theta-modularity", undirectedGraphs, []float64{.714, .812, .956, .914, .760, .915, .941, .959}, .03},
	{"theta-modularity resolution=1", undirectedGraphs, []float64{.770, .867, .217, .464, .215, .098, .415, .452}, .03},
	{"louvain resolution=auto", undirectedGraphs, []float64{.556, .671, .848, .847, .675, .609, .871, .870}, .03},
	{"cosine", undirectedGraphs, []float64{.619, .671, .935, .878, .690, .961, .882, .956}, .03},
	{"neighbor-share", undirectedGraphs, []float64{.697, .738, .954, .913, .683, .851, .913, .971}, .03},
	{"module-overlap", undirectedGraphs, []float64{.652, .760, .859, .855, .691, .621, .882, .885}, .03},
	{"directed-modularity", directedGraphs, []float64{.976, .997, .994}, .03},
	{"stationary-modularity", directedGraphs, []float64{.969, .987, .979}, .03},
	{"directed-cosine", directedGraphs, []float64{.935, .987, .980}, .03},
	{"directed-cosine method=walk", directedGraphs, []float64{.895, .986, .977}, .03},
	{"local-expansion", expansionGraphs, []float64{.968, .972, .919, .930, .978}, .001},
	{"local-expansion preset=paper", expansionGraphs, []float64{.933, .966, .074, .827, .954}, .001},
	{"lcfe", lcfeGraphs, []float64{.86, .97, .96, .98, .94, .82, .91, .57}, .05},
	{lcfePaperSteps, lcfeGraphs, []float64{.36, .12, .08, .13, .04, .07, .13, .07}, .05},
	{"osg", "win-1k wdirected-2k", []float64{.71, .74}, .03},
	{"osg preset=paper", "win-1k wdirected-2k", []float64{.62, .65}, .03},
	{"genetic communities=32", "lcfe-200", []float64{.68}, .03},
	{"slpa", "win-1k", []float64{.88}, 0},
	{"louvain", "disjoint", []float64{.8}, 0},
	{"leiden", "disjoint", []float64{.8}, 0},
	{"maxcut", "disjoint", []float64{.8}, 0},
	{"alpha-hc", "disjoint", []float64{.8}, 0},
}

func TestAccuracyOnPlantedCommunities(t *testing.T) {
	for _, row := range accuracyRows {
		t.Run(row.command, func(t *testing.T) {
			t.Parallel()
			names := strings.Fields(row.graphs)
			if len(names) != len(row.want) {
				t.Fatalf("the row has %d graphs and %d figures", len(names), len(row.want))
			}
			if testing.Short() {
				names = names[:1] // the first graph of each row is small
			}
			for i, name := range names {
				g := testgraph.Load(t, "lfr/"+name)
				got := metric.ONMI(run(t, g.Graph, row.command, seeded).Cover, g.Truth)
				least := row.want[i] - min(row.tolerance, maxRelativeTolerance*row.want[i])
				t.Logf("%s scores %.3f, and needs %.3f", name, got, least)
				if !(got >= least) {
					t.Errorf("%s scores %.3f, want about %.3f", name, got, row.want[i])
				}
			}
		})
	}
}

// bestF1 returns the F1 score of the found community that best matches one of the ground truth.
func bestF1(found, truth *cover.Cover, community uint32) (best float64) {
	for id := range uint32(found.CommunityCount()) {
		members := found.Members(id)
		shared := 0
		for _, u := range members {
			if truth.Has(u, community) {
				shared++
			}
		}
		best = max(best, 2*float64(shared)/float64(len(members)+len(truth.Members(community))))
	}
	return best
}

func TestAroundFindsEachCommunityOfANode(t *testing.T) {
	g := testgraph.Load(t, "lfr/win-5k")
	t.Run("local-expansion", func(t *testing.T) { checkAround(t, g, "method=local-expansion", 1000) })
	t.Run("mixture", func(t *testing.T) { checkAround(t, g, "", 5) })
}

// checkAround compares Around with the ground truth, for up to limit nodes with one community and as many with two.
func checkAround(t *testing.T, g publicgraph.Graph, pairs string, limit int) {
	t.Helper()
	p := aroundParams(t, pairs)
	var sum, count [3]float64 // by the number of communities that a node has in the ground truth
	for u := uint32(0); u < uint32(g.NodeCount()); u += 5 {
		memberships := g.Truth.Of(u)
		if int(count[len(memberships)]) >= limit*len(memberships) {
			continue
		}
		found := around(t, g.Graph, u, p)
		for _, m := range memberships {
			sum[len(memberships)] += bestF1(found, g.Truth, m.Community)
			count[len(memberships)]++
		}
	}
	for memberships, least := range map[int]float64{1: 0.97, 2: 0.9} {
		if mean := sum[memberships] / count[memberships]; !(mean >= least) {
			t.Errorf("the mean F1 of nodes in %d communities is %.3f, want %v", memberships, mean, least)
		}
	}
}
