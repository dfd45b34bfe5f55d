package edgefile_test

import (
	"fmt"
	"log/slog"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/venngraph/venn/edgefile"
	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/internal/progress"
)

// testdata/exports has made-up files in the layouts of real tools. Most hold the graph of one of the four plain ones.
const (
	exports  = "testdata/exports/"
	namesA   = "base-a.csv"
	namesB   = "base-b.csv"
	numbersA = "numbers-a.txt"
	numbersB = "numbers-b.txt"
)

func contentOf(t testing.TB, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

// exportCase is a file in testdata/exports, and all that reading it must give.
type exportCase struct {
	file string
	opt  edgefile.Options

	sameAs  string // a plain file that gives the same graph, with weights if this one has any
	size    string // or else the size of the graph
	name    string // if not empty, that of the first node
	refusal string // or else words of the error
	warning string // words of the only warning; if empty, there is none
	note    string // if not empty, words of the log
}

var withDefaultWeight = edgefile.Options{Rules: weighted.Rules, DefaultWeight: new(1.0)}

var exportCases = []exportCase{
	{file: namesA, opt: weighted, size: "8 nodes, 13 edges, weight 37", note: `the weight is column 3 (\"weight\")`},
	{file: namesB, opt: weighted, size: "9 nodes, 11 edges, weight 31"},
	{file: numbersA, size: "8 nodes, 13 edges, weight 13"},
	{file: numbersB, size: "9 nodes, 11 edges, weight 11"},

	// Other columns than the first two, or than those with the best-known titles
	{file: "source-property-a.csv", sameAs: namesA},
	{file: "start-end-dates-a.csv", sameAs: namesA},
	{file: "type-in-middle-a.csv", sameAs: namesA},
	{file: "triples-a.sif", sameAs: namesA},
	{file: "edge-id-first-a.csv", sameAs: namesA},
	{file: "row-number-first-a.csv", sameAs: namesA},

	// A first row that is no edge
	{file: "header-as-edge-a.csv", sameAs: namesA},
	{file: "plain-header-refused-a.csv", opt: weighted, sameAs: namesA},
	{file: "count-line-a.txt", sameAs: numbersA, note: "line 1 gives the counts"},
	{file: "long-note-in-first-row.csv", size: "3 nodes, 2 edges, weight 2"},

	// Two id spaces
	{file: "id-spaces-a.csv", size: "8 nodes, 9 edges, weight 9", note: "read as with --bipartite"},
	{file: "id-spaces-b.txt", size: "7 nodes, 7 edges, weight 7", note: "% bip"},

	// Values
	{file: "null-target-a.csv", size: "11 nodes, 13 edges, weight 13", warning: "line 15: "},
	{file: "null-weight-a.csv", opt: withDefaultWeight, size: "8 nodes, 14 edges, weight 38"},
	{file: "null-weight-a.csv", opt: weighted, refusal: "line 15: the weight in column 3"},
	{file: "float-ids-a.csv", sameAs: numbersA},
	{file: "browser-triple-quotes-a.csv", opt: weighted, sameAs: namesA},
	{file: "third-column-as-weight-a.tsv", opt: weighted, refusal: "name one with --weight"},
	{
		file: "third-column-as-weight-a.tsv",
		opt:  edgefile.Options{Rules: weighted.Rules, WeightColumn: "combined_score"},
		size: "8 nodes, 13 edges, weight 4.35",
	},

	// Other formats that are read
	{file: "apoc-export-all-a.csv", opt: weighted, sameAs: namesA},
	{file: "networkx-default-edgelist-a.txt", sameAs: namesA},
	{file: "networkx-default-edgelist-b.txt", opt: weighted, size: "9 nodes, 11 edges, weight 31"},
	{file: "networkx-two-attributes-a.txt", size: "8 nodes, 13 edges, weight 13"},
	{file: "networkx-two-attributes-a.txt", opt: weighted, size: "8 nodes, 13 edges, weight 37"},
	{file: "parquet-not-named-a.parquet", sameAs: namesA},
	{file: "pajek-dialect-a.net", sameAs: namesA},
	{file: "pajek-dialect-b.net", sameAs: namesB},
	{file: "pajek-title-line.net", sameAs: namesB},
	{file: "pajek-inner-quote.net", size: "8 nodes, 13 edges, weight 37", name: `Ada "Ace" L`},
	{file: "numpy-weight.gml", sameAs: namesA},
	{file: "mtx-commented-sizes.mtx", sameAs: numbersA},
	{file: "cytoscape-names-a.graphml", size: "8 nodes, 13 edges, weight 37", note: "--node-name name gives"},
	{file: "cytoscape-names-a.graphml", opt: edgefile.Options{NodeName: "name"}, sameAs: namesA},

	// Other formats that are named
	{file: "adjacency-list-a.txt", refusal: "rows differ in length"},
	{file: "adjacency-matrix-a.csv", refusal: "matrix"},
	{file: "named-matrix-a.csv", refusal: "matrix"},
	{file: "other-format-a.gdf", refusal: "GDF"},
	{file: "other-format-b.dimacs", refusal: "DIMACS"},
	{file: "python-pairs-a.json", refusal: "JSON"},
	{file: "json-not-named-a.json", refusal: "JSON"},
}

func sizeOf(g *graph.Keyed) string {
	var total float64
	for u := range uint32(g.NodeCount()) {
		neighbors, weights := g.Out(u)
		for i := range neighbors {
			total += graph.Weight(weights, i) / 2
		}
	}
	return fmt.Sprintf("%d nodes, %d edges, weight %.6g", g.NodeCount(), g.EdgeCount(), total)
}

func TestExportedGraphs(t *testing.T) {
	for _, c := range exportCases {
		t.Run(c.file, func(t *testing.T) {
			content := contentOf(t, exports+c.file)
			if c.refusal != "" {
				expectRefusal(t, content, readGraph(t, content, c.opt), c.refusal)
				return
			}

			var log strings.Builder
			var warnings []string
			opt := c.opt
			opt.Warn = func(warning string) { warnings = append(warnings, warning) }
			ctx := progress.With(t.Context(), slog.New(slog.NewTextHandler(&log, nil)), nil)
			g, err := edgefile.Read(ctx, exports+c.file, opt)
			if err != nil {
				t.Fatal(err)
			}

			expectWarning(t, warnings, c.warning)
			if !strings.Contains(log.String(), c.note) {
				t.Errorf("the log lacks %s:\n%s", c.note, &log)
			}
			if g.Dropped != (graph.Dropped{}) || (c.name != "" && g.Keys[0].Text != c.name) {
				t.Errorf("it dropped %+v, and the first node is %q", g.Dropped, g.Keys[0].Text)
			}
			got, want := sizeOf(g), c.size
			if c.sameAs != "" {
				plain := edgefile.Options{Rules: graph.Rules{Weighted: g.Weighted()}}
				got, want = readGraph(t, content, c.opt), readGraph(t, contentOf(t, exports+c.sameAs), plain)
			}
			if got != want {
				t.Errorf("got %s\nwant %s", got, want)
			}
		})
	}
}

// expectWarning checks that there is one warning with the wanted words, or none if there are no such words.
func expectWarning(t testing.TB, warnings []string, want string) {
	t.Helper()
	if (want == "") != (len(warnings) == 0) || len(warnings) > 1 || !strings.Contains(fmt.Sprint(warnings), want) {
		t.Errorf("the warnings are %q, want %q", warnings, want)
	}
}

var exportedCovers = []struct{ file, graph, want, warning string }{
	{file: "cover-node-then-communities-a.dat", graph: numbersA, want: "4 5 6 7 8 | 1 2 3 4"},
	{file: "cover-label-per-line-a.clu", graph: numbersA, want: "1 2 3 4 | 5 6 7 8"},
	{file: "cover-label-per-line-b.txt", graph: numbersB, want: "1 2 3 | 4 5 6 | 7 8 9"},
	{file: "cover-list-column-a.csv", graph: namesA, want: "Dee Eve Flo Gus Hal | Ada Ben Cy Dee"},
	{file: "cover-list-column-b.csv", graph: namesB, want: "ash bay fir yew | ash elm oak | box fig may"},
	{file: "cover-na-community.csv", graph: namesA, want: "Ben Cy Dee | Eve Flo Gus"},
	{file: "cover-nodeid-and-name.csv", graph: namesA, want: "Ada Ben Cy Dee | Eve Flo Gus Hal"},
	{
		file: "cover-label-spelling-a.csv", graph: namesA,
		want: "Eve Flo Gus Hal | Ada Cy Dee | Ben", warning: `such as "red" and "Red"`,
	},
}

func TestExportedCommunities(t *testing.T) {
	for _, c := range exportedCovers {
		t.Run(c.file, func(t *testing.T) {
			g, err := edgefile.Read(t.Context(), exports+c.graph, edgefile.Options{})
			if err != nil {
				t.Fatal(err)
			}
			got, warnings := readCommunities(t, contentOf(t, exports+c.file), g.Keys, edgefile.CoverOptions{})
			if got != c.want {
				t.Errorf("got %s, want %s", got, c.want)
			}
			expectWarning(t, warnings, c.warning)
		})
	}
}

func TestEveryExportIsTested(t *testing.T) {
	var tested []string
	for _, c := range exportCases {
		tested = append(tested, c.file)
	}
	for _, c := range exportedCovers {
		tested = append(tested, c.file)
	}

	paths, _ := filepath.Glob(exports + "*")
	for _, path := range paths {
		if !slices.Contains(tested, filepath.Base(path)) {
			t.Errorf("no case reads %s", path)
		}
	}
}
