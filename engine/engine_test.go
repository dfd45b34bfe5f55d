package engine_test

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/venngraph/venn/engine"
	"github.com/venngraph/venn/engine/cover"
	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/internal/testkit/testgraph"
	"github.com/venngraph/venn/internal/usage"
)

// everyVariant returns a command for each algorithm with its defaults, and one for each
// other keyword that a parameter allows. That includes preset=paper.
func everyVariant() (commands []string) {
	// These additions keep a run short, or let it run on a graph that is not strongly connected.
	additions := map[string]string{
		"genetic":                            " epochs=8 population=8",
		"stationary-modularity preset=paper": " teleport=0.15",
		"directed-cosine preset=paper":       " teleport=0.15",
	}
	for _, a := range engine.All() {
		commands = append(commands, a.Name+additions[a.Name])
		for _, p := range a.Params {
			for _, keyword := range p.Words {
				if keyword == string(p.Default) {
					continue
				}
				command := a.Name + " " + p.Name + "=" + keyword
				commands = append(commands, command+additions[a.Name]+additions[command])
			}
		}
	}
	return commands
}

func TestEveryAlgorithmOnAwkwardGraphs(t *testing.T) {
	randomGraphs := uint64(12)
	if testing.Short() {
		randomGraphs = 4 // one each of plain, directed, weighted and both
	}
	graphs := testgraph.Awkward()
	for seed := range randomGraphs {
		graphs[fmt.Sprint("random ", seed)] = testgraph.Random(seed)
	}
	for _, command := range everyVariant() {
		for name, list := range graphs {
			t.Run(command+"/"+name, func(t *testing.T) { checkInvariants(t, command, list) })
		}
	}
}

// checkInvariants checks that a command gives a valid cover, that neither the number of
// workers nor the unit of the weights changes it, and that the command can be cancelled.
func checkInvariants(t *testing.T, command string, list testgraph.List) {
	find := func(g *graph.Graph, workers int) *cover.Cover {
		return run(t, g, command, engine.Options{Seed: 1, Workers: workers, MinSize: 1}).Cover
	}
	g := list.Build()
	c := find(g, 1)
	checkCover(t, g, lookup(t, command), c)

	if !reflect.DeepEqual(find(g, 4), c) {
		t.Error("four workers give another cover")
	}

	if list.Rules.Weighted {
		list.Edges = slices.Clone(list.Edges)
		for i := range list.Edges {
			list.Edges[i].Weight *= 0.037
		}
		if communities(find(list.Build(), 1), 0) != communities(c, 0) {
			t.Error("scaled weights give another cover")
		}
	}

	cancelled, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := tryRun(cancelled, g, command, engine.Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("cancelled: %v", err)
	}
}

// The awkward graphs are too small for most loops to be divided among workers.
func TestWorkersMakeNoDifferenceOnALargerGraph(t *testing.T) {
	groups := 200
	if testing.Short() {
		groups = 24 // still enough for the loops with small chunks, which the race detector should see
	}
	list, _ := testgraph.Planted(1, groups)
	list.Rules = graph.Rules{Directed: true, Weighted: true}
	for i := range list.Edges {
		e := &list.Edges[i]
		e.Weight = 1 + float64(i%7)/3
		if i%2 == 0 {
			e.From, e.To = e.To, e.From
		}
	}
	g := list.Build()

	commands := []string{"cosine method=sketch dimensions=64", "directed-cosine base=kmeans k=6"}
	for _, a := range engine.All() {
		command := a.Name
		if a.Name == "genetic" {
			command += " epochs=2 population=6"
		}
		commands = append(commands, command)
	}
	for _, command := range commands {
		one := run(t, g, command, engine.Options{Workers: 1})
		three := run(t, g, command, engine.Options{Workers: 3})
		if !reflect.DeepEqual(one, three) {
			t.Errorf("%s: three workers give another result", command)
		}
	}
}

func TestWarningsSayWhatIsIgnored(t *testing.T) {
	list := testgraph.Awkward()["acyclic"]
	list.Rules.Weighted = true
	for i := range list.Edges {
		list.Edges[i].Weight += float64(i % 3)
	}
	directed := strings.Fields("directed-modularity stationary-modularity directed-cosine lcfe louvain leiden")
	for _, a := range engine.All() {
		warnings := strings.Join(run(t, list.Build(), a.Name, engine.Options{}).Warnings, "\n")
		ignoresDirection, ignoresWeights := !slices.Contains(directed, a.Name), a.Name == "alpha-hc"
		if strings.Contains(warnings, "ignores direction") != ignoresDirection ||
			strings.Contains(warnings, "ignores weights") != ignoresWeights {
			t.Errorf("%s warns: %s", a.Name, warnings)
		}
	}

	clique := testgraph.Awkward()["clique"].Build()
	for command, want := range map[string]string{
		"directed-cosine": "give --directed, or use cosine",
		"osg a=1.8":       "rewards copies",
		"lcfe":            "beta=0.7",
	} {
		if got := run(t, clique, command, engine.Options{}).Warnings; !strings.Contains(fmt.Sprint(got), want) {
			t.Errorf("%s warns: %s", command, got)
		}
	}
}

// The threshold is in the graph's own unit, and the two directions of a pair do not add up to pass it.
func TestComponentsTakeTheWeightsAsTheyAre(t *testing.T) {
	g := testgraph.List{
		Nodes: 8,
		Rules: graph.Rules{Directed: true, Weighted: true},
		Edges: []testgraph.Edge{
			{From: 1, To: 2, Weight: 30}, {From: 3, To: 2, Weight: 30},
			{From: 3, To: 4, Weight: 20}, {From: 4, To: 3, Weight: 20},
			{From: 4, To: 5, Weight: 21}, {From: 6, To: 7, Weight: 1},
		},
	}.Build()

	for _, c := range []struct {
		command, want string
		minSize       int
	}{
		{command: "components", want: "[[1 2 3 4 5] [6 7]]"},
		{command: "components", minSize: 3, want: "[[1 2 3 4 5]]"},
		{command: "components threshold=20", want: "[[1 2 3] [4 5]]"},
	} {
		r := run(t, g, c.command, engine.Options{MinSize: c.minSize})
		if got := communities(r.Cover, 0); got != c.want {
			t.Errorf("%s gives %s, want %s", c.command, got, c.want)
		}
		if len(r.Warnings) != 1 || !strings.Contains(r.Warnings[0], "weakly connected") {
			t.Errorf("%s warns: %s", c.command, r.Warnings)
		}
	}
}

// Any split of a clique is as bad as another, so only the initial partition can explain the result.
func TestTwoStepAlgorithmsStartFromTheInitialPartition(t *testing.T) {
	g := testgraph.Awkward()["clique"].Build()
	var byParity cover.Builder
	for u := range uint32(10) {
		byParity.Add(u, int64(u%2), 1)
	}
	opt := engine.Options{Initial: byParity.Build(10, 1)}

	for _, command := range []string{
		"theta-modularity", "directed-modularity", "stationary-modularity", "cosine theta=1",
		"directed-cosine theta=1", "neighbor-share theta=1", "module-overlap lower=1 upper=1",
	} {
		if got := communities(run(t, g, command, opt).Cover, 0); got != communities(opt.Initial, 0) {
			t.Errorf("%s gives %s", command, got)
		}
	}
	// No setting keeps osg from sharing nodes here. Left to itself, it would find one community.
	if c := run(t, g, "osg a=0.01 sharing=logistic", opt).Cover; c.CommunityCount() != 2 {
		t.Errorf("osg gives %s", communities(c, 0))
	}
}

// A ring has many equally good partitions, so there is no reason to leave the initial one.
func TestLouvainAndLeidenKeepAGoodInitialPartition(t *testing.T) {
	ring := testgraph.List{Nodes: 36}
	var segments cover.Builder
	for u := range uint32(36) {
		ring.Edges = append(ring.Edges, testgraph.Edge{From: u, To: (u + 1) % 36, Weight: 1})
		segments.Add(u, int64((u+2)/6%6), 1)
	}
	opt := engine.Options{Initial: segments.Build(36, 1)}

	for _, command := range []string{"louvain", "leiden"} {
		if got := communities(run(t, ring.Build(), command, opt).Cover, 0); got != communities(opt.Initial, 0) {
			t.Errorf("%s gives %s", command, got)
		}
	}
	if _, err := tryRun(t.Context(), ring.Build(), "slpa", opt); !usage.Is(err) {
		t.Error("slpa took a partition:", err)
	}
}

func TestErrorsSuggestAFix(t *testing.T) {
	list, _ := testgraph.Planted(1, 80)
	planted, sinks := list.Build(), testgraph.Awkward()["sinks and sources"].Build()
	for _, c := range []struct {
		graph         *graph.Graph
		command, want string
		memory        int64
	}{
		{graph: planted, command: "theta-modularity preset=paper theta=1.1 budget=2", want: "budget of 2 memberships"},
		{graph: planted, command: "module-overlap lower=0 upper=0 budget=3", want: "flooding"},
		{graph: planted, command: "cosine preset=paper theta=0.01 budget=2", want: "flooding"},
		{graph: planted, command: "local-expansion preset=paper budget=1", want: "flooding"},
		{graph: planted, command: "genetic epochs=100000", want: "--algorithm osg"},
		{graph: planted, command: "genetic", memory: 1 << 20, want: "--max-memory"},
		{graph: planted, command: "directed-cosine method=spectral", memory: 1 << 20, want: "method=walk"},
		{graph: planted, command: "cosine method=sketch candidates=all", want: "method=exact"},
		{graph: planted, command: "directed-cosine k=3", want: "base=kmeans"},
		{graph: sinks, command: "stationary-modularity preset=paper", want: "strongly connected"},
	} {
		_, err := tryRun(t.Context(), c.graph, c.command, engine.Options{Memory: c.memory})
		wantError(t, c.command, err, c.want)
	}
}

func TestOnlyGeneticRefusesAMillionEdges(t *testing.T) {
	for _, a := range engine.All() {
		err := a.Admit(engine.Size{Nodes: 300_000, Edges: 1_000_000}, defaults(t, a))
		if refused := err != nil; refused != (a.Name == "genetic") {
			t.Errorf("%s: %v", a.Name, err)
		}
	}
}

func TestCancellingStopsAtTheNextPass(t *testing.T) {
	list, _ := testgraph.Planted(1, 40)
	g := list.Build()
	for _, a := range engine.All() {
		ctx, cancel := context.WithCancel(t.Context())
		passes := 0
		step := func() {
			passes++
			cancel()
		}
		_, err := a.Run(ctx, g, defaults(t, a), engine.Options{Step: step})
		if !errors.Is(err, context.Canceled) || passes != 1 {
			t.Errorf("%s: %d passes, error %v", a.Name, passes, err)
		}
	}
}
