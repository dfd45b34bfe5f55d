package engine_test

import (
	"encoding/json"
	"math"
	"reflect"
	"strings"
	"testing"

	"github.com/venngraph/venn/engine"
	"github.com/venngraph/venn/engine/cover"
	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/internal/testkit/testgraph"
)

// twoCliques returns a graph of 13 nodes.
func twoCliques() *graph.Graph { return testgraph.Awkward()["two cliques share a node"].Build() }

// withWeight returns twoCliques with the same weight on every edge.
func withWeight(w float64) *graph.Graph {
	return twoCliques().Reweighted(func(_, _ uint32, _ float64) float64 { return w })
}

func defaults(t *testing.T, a engine.Algorithm) engine.Params {
	t.Helper()
	p, err := a.Parse(nil)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func decodeParams(t *testing.T, text string) (p engine.Params) {
	t.Helper()
	if err := json.Unmarshal([]byte(text), &p); err != nil {
		t.Fatal(err)
	}
	return p
}

func wantError(t *testing.T, what string, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("%s: error %v, want one with %q", what, err, want)
	}
}

func TestRunRefusesACoverOfTheWrongSize(t *testing.T) {
	graphs := []*graph.Graph{twoCliques(), testgraph.List{Nodes: 13}.Build()}
	covers := []*cover.Cover{new(cover.Cover), testgraph.RandomCover(1, 12), testgraph.RandomCover(1, 14)}
	for _, a := range engine.All() {
		aboutInitial := "option Initial is a cover of"
		if !a.Initial {
			aboutInitial = "does not begin with a partition"
		}
		for _, g := range graphs {
			for _, c := range covers {
				_, err := a.Run(t.Context(), g, defaults(t, a), engine.Options{Initial: c})
				wantError(t, a.Name, err, aboutInitial)
				_, err = a.Run(t.Context(), g, defaults(t, a), engine.Options{Earlier: c})
				wantError(t, a.Name, err, "option Earlier is a cover of")
			}
		}
	}
}

func TestRunRefusesAnInvalidGraphOrLimit(t *testing.T) {
	for _, a := range engine.All() {
		for want, g := range map[string]*graph.Graph{
			"the graph is nil": nil,
			"weighs 0":         withWeight(0),
			"weighs -1":        withWeight(-1),
			"weighs NaN":       withWeight(math.NaN()),
			"weighs +Inf":      withWeight(math.Inf(1)),
		} {
			_, err := a.Run(t.Context(), g, defaults(t, a), engine.Options{})
			wantError(t, a.Name, err, want)
		}
		_, err := a.Run(t.Context(), twoCliques(), defaults(t, a), engine.Options{Memory: -1})
		wantError(t, a.Name, err, "option Memory is -1")
	}
}

func TestRunAndAdmitRefuseParametersThatAreNotTheAlgorithms(t *testing.T) {
	for _, a := range engine.All() {
		last := a.Params[len(a.Params)-1].Name
		invalid := map[string]engine.Params{
			`no parameter "nonsense"`: decodeParams(t, `{"nonsense": 1}`),
			last + ` is "-5"`:         decodeParams(t, `{"`+last+`": -5}`),
		}
		for _, other := range engine.All() {
			if other.Name != a.Name {
				invalid["parsed for "+other.Name] = defaults(t, other)
			}
		}
		for want, p := range invalid {
			_, err := a.Run(t.Context(), twoCliques(), p, engine.Options{})
			wantError(t, a.Name, err, want)
			wantError(t, a.Name, a.Admit(engine.Size{Nodes: 2, Edges: 1}, p), want)
		}
	}
}

func TestDecodingIntoParsedParametersHasThemCheckedAgain(t *testing.T) {
	a := lookup(t, "slpa")
	original := defaults(t, a)
	changed := original
	if err := json.Unmarshal([]byte(`{"iterations": -5}`), &changed); err != nil {
		t.Fatal(err)
	}
	_, err := a.Run(t.Context(), twoCliques(), changed, engine.Options{})
	wantError(t, a.Name, err, `iterations is "-5"`)
	if original.String() != defaults(t, a).String() {
		t.Errorf("the original became %s", original)
	}
}

func TestZeroAndDecodedParametersRunAsParsedOnesDo(t *testing.T) {
	for _, a := range engine.All() {
		text, err := json.Marshal(defaults(t, a))
		if err != nil {
			t.Fatal(err)
		}
		want := run(t, twoCliques(), a.Name, engine.Options{})
		for _, p := range []engine.Params{{}, decodeParams(t, string(text))} {
			got, err := a.Run(t.Context(), twoCliques(), p, engine.Options{})
			if err != nil || !reflect.DeepEqual(got, want) {
				t.Errorf("%s with %q gives another result, or the error %v", a.Name, p, err)
			}
		}
	}
}

func TestRunAcceptsOddButValidArguments(t *testing.T) {
	g := twoCliques()
	for _, a := range engine.All() {
		if c := run(t, new(graph.Graph), a.Name, engine.Options{}).Cover; c.NodeCount() != 0 {
			t.Errorf("%s finds %d nodes in the zero Graph", a.Name, c.NodeCount())
		}
		// The first cover has no community. The second overlaps, and leaves nodes out.
		for _, c := range []*cover.Cover{new(cover.Builder).Build(13, 1), testgraph.RandomCover(2, 13)} {
			opt := engine.Options{Workers: -1, MinSize: -1, Earlier: c}
			if a.Initial {
				opt.Initial = c
			}
			checkCover(t, g, a, run(t, g, a.Name, opt).Cover)
		}
	}
}

func TestAnAlgorithmFromOutsideTheCatalogueCannotRun(t *testing.T) {
	size := engine.Size{Nodes: 2, Edges: 1}
	for _, a := range []engine.Algorithm{{}, {Name: engine.Default}} {
		_, err := a.Run(t.Context(), twoCliques(), engine.Params{}, engine.Options{})
		wantError(t, "Run", err, "engine.Lookup")
		wantError(t, "Admit", a.Admit(size, engine.Params{}), "engine.Lookup")
		if a.Memory(size, engine.Params{}) != 0 || a.Warnings(nil) != nil {
			t.Errorf("%+v needs memory, or has warnings", a)
		}
	}
	if got := (engine.Param{}).Range(); got != "" {
		t.Errorf("the zero Param allows %q", got)
	}
}

func TestAroundRefusesInvalidArguments(t *testing.T) {
	g := twoCliques()
	whole := engine.Size{Nodes: 13, Edges: g.EdgeCount()}
	valid := engine.Part{Graph: g, Whole: whole}
	for _, c := range []struct {
		part   engine.Part
		node   uint32
		params engine.Params
		want   string
	}{
		{want: "the graph is nil"},
		{part: engine.Part{Graph: withWeight(-1)}, want: "weighs -1"},
		{part: engine.Part{Graph: new(graph.Graph)}, want: "node 0 is outside"},
		{part: valid, node: 13, want: "node 13 is outside"},
		{part: valid, node: math.MaxUint32, want: "node 4294967295 is outside"},
		{part: engine.Part{Graph: g, Whole: whole, Known: make([]bool, 12)}, want: "Known has 12 entries"},
		{part: valid, params: defaults(t, lookup(t, "local-expansion")), want: "parsed for local-expansion"},
		{part: valid, params: decodeParams(t, `{"rounds": 0}`), want: `rounds is "0"`},
	} {
		_, _, err := engine.Around(t.Context(), c.part, c.node, c.params)
		wantError(t, "Around", err, c.want)
	}
}

// The size comes from a database's statistics, so a poor estimate must not stop a run.
func TestAroundSurvivesAnyEstimateOfTheWhole(t *testing.T) {
	estimates := []engine.Size{{Nodes: -1, Edges: -1}, {Nodes: 1}, {Edges: 1}, {Nodes: 1 << 60, Edges: 1 << 60}}
	for _, method := range []string{"mixture", "local-expansion"} {
		p := aroundParams(t, "method="+method)
		for _, whole := range estimates {
			r, _, err := engine.Around(t.Context(), engine.Part{Graph: twoCliques(), Whole: whole}, 0, p)
			if err != nil || len(r.Cover.Of(0)) == 0 {
				t.Errorf("%s, %+v: node 0 has no community, or the error %v", method, whole, err)
			}
		}
	}
}

func TestAroundTakesAZeroWholeAsTheSizeOfTheGraph(t *testing.T) {
	list, _ := testgraph.Planted(1, 8)
	g := list.Build()
	p := aroundParams(t, "method=local-expansion")
	for node := range uint32(20) {
		got, _, err := engine.Around(t.Context(), engine.Part{Graph: g}, node, p)
		if err != nil {
			t.Fatal(err)
		}
		if want := around(t, g, node, p); !reflect.DeepEqual(got.Cover, want) {
			t.Errorf("node %d has %s, want %s", node, communities(got.Cover, 0), communities(want, 0))
		}
	}
}
