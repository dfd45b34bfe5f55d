package edgefile_test

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/venngraph/venn/edgefile"
	"github.com/venngraph/venn/engine/graph"
)

// readSides reads content as a bipartite graph, and returns each node with its neighbours, like "user=1:a,b", or the
// error.
func readSides(t testing.TB, content string, opt edgefile.Options) string {
	opt.Bipartite = true
	g, err := edgefile.Read(t.Context(), save(t, content), opt)
	if err != nil {
		return errorPrefix + err.Error()
	}

	var nodes []string
	for u, key := range g.Keys {
		var names []string
		neighbors, _ := g.Out(uint32(u))
		for _, v := range neighbors {
			names = append(names, g.Keys[v].Text)
		}
		nodes = append(nodes, g.NodeLabels[u]+"="+key.Text+":"+strings.Join(names, ","))
	}
	return strings.Join(nodes, " ")
}

func TestBipartiteFiles(t *testing.T) {
	directed := edgefile.Options{Rules: graph.Rules{Directed: true}}
	for _, c := range []struct {
		content string
		opt     edgefile.Options
		want    string
	}{
		{content: "", want: ""},
		{content: "10 7\n7 7\n", want: "source=7:7 source=10:7 target=7:7,10"},
		{content: "user,item\n1,1\n2,1\n3,1\n", want: "user=1:1 user=2:1 user=3:1 item=1:1,2,3"},
		{content: "id,id\n1,1\n2,1\n3,1\n", want: "source=1:1 source=2:1 source=3:1 target=1:1,2,3"},
		{content: ",item\n1,1\n2,1\n3,1\n", want: "source=1:1 source=2:1 source=3:1 target=1:1,2,3"},
		{content: "To,From\na,b\n", want: "From=b:a To=a:b"},
		{
			content: "day,what,who\n1,tea,Ann\n",
			opt:     edgefile.Options{SourceColumn: "who", TargetColumn: "what"},
			want:    "who=Ann:tea what=tea:Ann",
		},
		{content: "who,what\nAnn,tea\n", opt: edgefile.Options{Title: "What"}, want: "who=Ann:tea what=tea:Ann"},
		{content: "Ann,tea\n", opt: edgefile.Options{Title: "what"}, want: "source=Ann:tea target=tea:Ann"},

		{
			content: banner + "coordinate pattern general\n2 3 2\n1 1\n1 3\n",
			want:    "source=1:1,3 source=2: target=1:1 target=2: target=3:1",
		},
		{
			content: banner + "array real general\n3 2\n0\n0\n1\n1\n0\n0\n",
			want:    "source=1:2 source=2: source=3:1 target=1:3 target=2:1",
		},
		{content: banner + "coordinate pattern general\n1 1 1\n1 1\n", opt: directed, want: "source=1:1 target=1:"},
		{content: "*Vertices 3 1\n1 z\n2 b\n3 a\n*Edges\n1 2\n3 1\n", want: "source=z:a,b target=a:z target=b:z"},
	} {
		if got := readSides(t, c.content, c.opt); got != c.want {
			t.Errorf("%q:\n got %s\nwant %s", c.content, got, c.want)
		}
	}
}

func TestBipartiteRefusals(t *testing.T) {
	for content, want := range map[string]string{
		"1 Up\n2 Toy Story\n":                                 "line 2: \"2 Toy Story\" has words after the target",
		"day,what,who\nMon,tea,Ann\n":                         "its columns with --source-column",
		banner + "coordinate pattern symmetric\n2 2 1\n2 1\n": "the matrix is symmetric",
		banner + "coordinate pattern general\n2 3 1\n3 1\n":   "want a number from 1 to 2",
		banner + "coordinate pattern general\n3 2 1\n1 3\n":   "want a number from 1 to 2",
		"*Vertices 3 1\n*Edges\n2 3\n":                        `line 3: the edge from "2" to "3" links two nodes`,
		"*Vertices 2\n*Edges\n1 2\n":                          "this Pajek file has one set of nodes",
		"graph [ edge [ source 1 target 2 ] ]":                "this GML file has one set of nodes",
	} {
		expectRefusal(t, content, readSides(t, content, edgefile.Options{Title: "what"}), want)
	}

	_, err := edgefile.ReadList(t.Context(), save(t, "1 1\n"), edgefile.Options{Bipartite: true})
	if err == nil || !strings.Contains(err.Error(), "leave out --bipartite") {
		t.Errorf("a bipartite list gave %v", err)
	}
}

func TestEachSideDecidesWhetherItsKeysAreNumbers(t *testing.T) {
	g, err := edgefile.Read(t.Context(), save(t, "tea,7\n7,7\n"), edgefile.Options{Bipartite: true})
	want := []graph.Key{{Text: "7"}, {Text: "tea"}, {Text: "7", Number: true}}
	if err != nil || !slices.Equal(g.Keys, want) {
		t.Error(g, err)
	}
}

func TestABipartiteFileHasTheNodesAndEdgesOfItsRows(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		rows := rapid.SliceOfN(rapid.SliceOfN(rapid.IntRange(0, 12), 2, 2), 1, 20).Draw(r, "rows")
		var content strings.Builder
		linked := [2]map[int][]int{{}, {}} // by column and name
		for _, row := range rows {
			fmt.Fprintln(&content, row[0], row[1])
			linked[0][row[0]] = append(linked[0][row[0]], row[1])
			linked[1][row[1]] = append(linked[1][row[1]], row[0])
		}

		var want []string
		var wantSides [2]edgefile.Side
		for column, label := range []string{"source", "target"} {
			wantSides[column] = edgefile.Side{Label: label, Nodes: int64(len(linked[column]))}
			for _, name := range slices.Sorted(maps.Keys(linked[column])) {
				neighbors := fmt.Sprint(slices.Compact(slices.Sorted(slices.Values(linked[column][name]))))
				neighbors = strings.ReplaceAll(strings.Trim(neighbors, "[]"), " ", ",")
				want = append(want, fmt.Sprintf("%s=%d:%s", label, name, neighbors))
			}
		}

		if got := readSides(t, content.String(), edgefile.Options{}); got != strings.Join(want, " ") {
			r.Fatalf("got %s, want %s", got, want)
		}
		path := save(t, content.String())
		sides, edges, _, err := edgefile.CountSides(t.Context(), path, edgefile.Options{})
		if err != nil || sides != wantSides || edges != int64(len(rows)) {
			r.Fatalf("CountSides gave %v, %d, %v", sides, edges, err)
		}
		nodes, _, _, err := edgefile.Count(t.Context(), path, edgefile.Options{Bipartite: true})
		if err != nil || nodes != int64(len(want)) {
			r.Fatalf("Count gave %d, %v", nodes, err)
		}
	})
}

func TestLookalikesStayWithinALabel(t *testing.T) {
	nodes := edgefile.Nodes{Keys: keysOf("Ann", "Tea", "ann", "Tea"), Labels: []string{"who", "who", "what", "what"}}
	if warnings := nodes.Lookalikes(); warnings != nil {
		t.Error(warnings)
	}

	nodes.Labels[2] = "who"
	warnings := nodes.Lookalikes()
	if len(warnings) != 1 || !strings.Contains(warnings[0], `1, such as "Ann" and "ann"`) {
		t.Error(warnings)
	}
}
