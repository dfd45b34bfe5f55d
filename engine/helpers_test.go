package engine_test

import (
	"context"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/venngraph/venn/engine"
	"github.com/venngraph/venn/engine/cover"
	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/internal/usage"
)

// In these tests, a command is an algorithm's name followed by name=value pairs, as in "osg a=1.8".

func lookup(t *testing.T, command string) engine.Algorithm {
	t.Helper()
	a, err := engine.Lookup(strings.Fields(command)[0])
	if err != nil {
		t.Fatal(err)
	}
	return a
}

// tryRun runs a command, and returns any error.
func tryRun(ctx context.Context, g *graph.Graph, command string, opt engine.Options) (engine.Result, error) {
	words := strings.Fields(command)
	a, err := engine.Lookup(words[0])
	if err != nil {
		return engine.Result{}, err
	}
	given, err := usage.Pairs("param", words[1:])
	if err != nil {
		return engine.Result{}, err
	}
	p, err := a.Parse(given)
	if err != nil {
		return engine.Result{}, err
	}
	return a.Run(ctx, g, p, opt)
}

// run runs a command that must succeed.
func run(t testing.TB, g *graph.Graph, command string, opt engine.Options) engine.Result {
	t.Helper()
	r, err := tryRun(t.Context(), g, command, opt)
	if err != nil {
		t.Fatalf("%s: %v", command, err)
	}
	return r
}

// around returns the communities of one node of a graph that is known whole.
func around(t *testing.T, g *graph.Graph, node uint32, p engine.Params) *cover.Cover {
	t.Helper()
	whole := engine.Size{Nodes: int64(g.NodeCount()), Edges: g.EdgeCount()}
	r, _, err := engine.Around(t.Context(), engine.Part{Graph: g, Whole: whole}, node, p)
	if err != nil {
		t.Fatal(err)
	}
	return r.Cover
}

// communities prints the members of each community, with the nodes numbered from first.
func communities(c *cover.Cover, first uint32) string {
	all := make([][]uint32, c.CommunityCount())
	for id := range all {
		for _, u := range c.Members(uint32(id)) {
			all[id] = append(all[id], u+first)
		}
	}
	return fmt.Sprint(all)
}

// checkCover checks what holds for the result of any algorithm when no community is dropped for its size.
func checkCover(t *testing.T, g *graph.Graph, a engine.Algorithm, c *cover.Cover) {
	t.Helper()
	for u := range uint32(g.NodeCount()) {
		memberships := c.Of(u)
		sum := 0.0
		for _, m := range memberships {
			sum += m.Coefficient
			if !(m.Coefficient > 0 && m.Coefficient <= 1) {
				t.Errorf("%s: node %d has a coefficient out of range: %v", a.Name, u, memberships)
			}
		}

		outlier := a.Name == "lcfe" && len(memberships) == 0
		switch {
		case g.Isolated(u) && len(memberships) > 0:
			t.Errorf("%s: isolated node %d has %v", a.Name, u, memberships)
		case !g.Isolated(u) && !outlier && math.Abs(sum-1) > 1e-12:
			t.Errorf("%s: the coefficients of node %d do not sum to 1: %v", a.Name, u, memberships)
		case !a.Overlapping && len(memberships) > 1:
			t.Errorf("%s: node %d overlaps: %v", a.Name, u, memberships)
		}
	}
}

// skipIfShort leaves a test to the full run.
func skipIfShort(t *testing.T, reason string) {
	t.Helper()
	if testing.Short() {
		t.Skip("-short: " + reason)
	}
}
