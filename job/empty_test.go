package job

import (
	"testing"

	"github.com/venngraph/venn/adapter"
	"github.com/venngraph/venn/config"
	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/internal/testkit/testgraph"
)

func TestTheErrorForAnEmptyResultGivesTheCauseFirst(t *testing.T) {
	const (
		unusedLabel = `--label: nothing has the label "Persons" at present; did you mean "Person"?`
		unusedType  = `--type: nothing has the relationship type "KNOWS" at present; choose from "LIKES"`
		unrelated   = `nodes go by element id, because the key is not unique`
		ending      = ` Any previous result was left alone; to erase it, use --allow-empty`
	)
	isolated := testgraph.List{Nodes: 5}
	clique := testgraph.List{Nodes: 5, Edges: testgraph.Clique(0, 4)}

	for _, test := range []struct {
		name    string
		graph   testgraph.List
		minSize int
		unused  []string // warnings about names that have fallen out of use
		want    string
	}{
		{
			name:   "a misspelt label",
			unused: []string{unusedLabel},
			want:   unusedLabel + " The graph is empty.",
		},
		{
			name:   "a misspelt label and type",
			unused: []string{unusedLabel, unusedType},
			want:   unusedLabel + " " + unusedType + ". The graph is empty.",
		},
		{
			name:   "a misspelt type",
			graph:  isolated,
			unused: []string{unusedType},
			want:   unusedType + ". The graph is empty of edges: its 5 nodes are all isolated.",
		},
		{
			name: "no node",
			want: `the graph is empty; check the source (labels ["Persons"], types ["KNOWS"]).`,
		},
		{
			name:  "all nodes isolated",
			graph: isolated,
			want: "the graph is empty of edges: its 5 nodes are all isolated; " +
				`check the source (labels ["Persons"], types ["KNOWS"]).`,
		},
		{
			name:    "no community large enough",
			graph:   clique,
			minSize: 99,
			unused:  []string{unusedLabel},
			want:    "the result is empty: it has no community of --min-size 99 members or more; lower --min-size.",
		},
		{
			name:    "no community at all",
			graph:   clique,
			minSize: 2,
			want: "the result is empty: it has no community of --min-size 2 members or more; " +
				"try another --algorithm, or other values of --param.",
		},
	} {
		r := run{Job: config.Job{
			Source:    config.Source{Labels: config.Names{"Persons"}, Types: config.Names{"KNOWS"}},
			Algorithm: config.Algorithm{MinSize: test.minSize},
		}}
		projection := &adapter.Projection{
			Keyed:              graph.Keyed{Graph: test.graph.Build()},
			Warnings:           append([]string{unrelated}, test.unused...),
			UnusedNameWarnings: test.unused,
		}

		if got := r.emptyResultError(t.Context(), projection).Error(); got != test.want+ending {
			t.Errorf("%s:\n got %s\nwant %s", test.name, got, test.want+ending)
		}
	}
}
