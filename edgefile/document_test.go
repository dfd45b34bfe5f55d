package edgefile_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"github.com/venngraph/venn/edgefile"
	"github.com/venngraph/venn/engine/graph"
)

// describe returns a graph as its kind, its edges and its isolated nodes, or the error.
func describe(t testing.TB, content string, opt edgefile.Options) string {
	g, err := edgefile.Read(t.Context(), save(t, content), opt)
	if err != nil {
		return "error: " + err.Error()
	}
	var parts []string
	for u, key := range g.Keys {
		nodes, weights := g.Out(uint32(u))
		for i, v := range nodes {
			edge := key.Text + map[bool]string{true: ">", false: "-"}[g.Directed()] + g.Keys[v].Text
			if g.Weighted() {
				edge += fmt.Sprint("=", weights[i])
			}
			if g.Directed() || uint32(u) < v {
				parts = append(parts, edge)
			}
		}
		if g.Isolated(uint32(u)) {
			parts = append(parts, key.Text)
		}
	}
	return strings.Join(parts, "; ")
}

func graphML(keys, direction, body string) string {
	return `<?xml version="1.0" encoding="UTF-8"?>` + "\n" + `<graphml xmlns="http://graphml.graphdrawing.org/xmlns">` + keys +
		"\n<graph edgedefault=\"" + direction + "\">\n" + body + "\n</graph></graphml>\n"
}

const (
	weightKey = `<key id="d0" for="edge" attr.name="Weight" attr.type="double"/>`
	banner    = "%%MatrixMarket matrix "
)

var documents = []struct {
	content string
	opt     edgefile.Options
	want    string
}{
	{content: "Creator \"x [ y\"\ngraph\n[\n node\n [\n id 0\n label \"Zo&#235; B\"\n graphics [ x 1 label \"no\" ] ]\n# note\nnode [ id 1 label \"R&D\" ] node [ id 2 label \"007\" ]\nedge [ source 0 target 1 value 2.5 ] ]",
		want: "007; R&D-Zoë B=2.5"},
	{content: `graph[edge[source 2 target 1]node[id 1]node[id 2]directed 1]`, want: "2>1"},
	{content: `graph [ directed 1 node [ id 1 ] node [ id 2 ] edge [ source 2 target 1 weight -1 ] ]`, opt: edgefile.Options{Undirected: true, Unweighted: true}, want: "1-2"},
	{content: `graph [ node [ id 1 label "a" ] node [ id 2 label "a" ] edge [ source 1 target 2 ] ]`, opt: edgefile.Options{Rules: graph.Rules{Directed: true}}, want: "1>2; 2>1"},
	{content: `graph [ node [ id 1 label "a" ] node [ id 2 label "b" ] edge [ source 1 target 2 weight 1 calls 7 ] ]`, opt: edgefile.Options{NodeName: "id", WeightColumn: "Calls"}, want: "1-2=7"},
	{content: "graph [ node [ id 1 name \"a\n  b\" ] node [ id 2 name \"c\" ] edge [ source 1 target 2 ] ]", want: "a b-c"},

	{content: graphML(weightKey, "directed", `<edge source="b" target="a &amp; c"><data key="d0"> 3 </data></edge><node id="a &amp; c"/><node id="b"/><node id="d"/>`), want: "b>a & c=3; d"},
	{content: graphML(`<key id="w" attr.name="weight"><default>2</default></key>`, "undirected",
		`<node id="a"/><node id="b"/><node id="c"/><edge source="a" target="b"/><edge source="b" target="c" directed="true"><data key="w">5</data></edge>`), want: "a>b=2; b>a=2; b>c=5"},
	{content: graphML(`<key id="v_name" for="node" attr.name="name"/>`, "undirected",
		`<node id="n0"><data key="v_name">x</data></node><node id="n1"><data key="v_name"><![CDATA[<y>]]></data></node><edge source="n0" target="n1"/>`), want: "<y>-x"},
	{content: graphML("", "undirected", `<node id="n0"><data key="g"><y:Shape><y:NodeLabel>team<y:Model/></y:NodeLabel><y:node id="no"/></y:Shape></data>
		<graph><node id="n0::n0"><data key="g"><y:NodeLabel>Ada</y:NodeLabel></data></node></graph></node><edge source="n0::n0" target="n0"/>`), want: "Ada-team"},
	{content: "<?xml version='1.0' encoding='windows-1251'?><graphml><graph><edge source='\xc0\xed\xed\xe0' target='b'/></graph></graphml>", want: "b-Анна"},

	{content: "% note\n*Network x\n*Vertices 4\n1 \"Ann Lee\" 0.1 0.2 box\n2 Bo\n3 \"c\"\n4 d\n*Edges\n1 2 0.5 c Blue\n2 3\n", want: "Ann Lee-Bo=0.5; Bo-c=1; d"},
	{content: "*vertices 3\n*edges\n1 2 c Red\n*Arcs :1 \"likes\"\n3 1\n*Partition p\n*Vertices 3\n1\n1\n2\n", want: "1>2; 2>1; 3>1"},
	{content: "*Vertices 3\n*Arcs\n*Edgeslist\n1 2 3\n", want: "1-2; 1-3"},
	{content: "*Vertices 2\n*Matrix\n0 2\n0 0\n", want: "1>2=2"},
	{content: "*Vertices 3 1\n*Matrix\n4 5\n", want: "1-2=4; 1-3=5"},

	{content: banner + "coordinate pattern symmetric\n%note\n3 3 1\n2 1\n", want: "1-2; 3"},
	{content: "%MatrixMarket matrix Coordinate Real General\n2 2 2\n2 1 1.5e0\n1 1 4\n", want: "2>1=1.5"},
	{content: banner + "array integer general\n2 2\n0\n7\n0\n0\n", want: "2>1=7"},
	{content: banner + "array real symmetric\n3 3\n0\n1\n0\n0\n2\n0\n", want: "1-2=1; 2-3=2"},

	{content: "graph\tnode\n*star\t<b>\n", want: "*star-<b>; graph-node"},
}

func TestPublishedFormats(t *testing.T) {
	for _, c := range documents {
		forms := []string{c.content, zipped(c.content), strings.ReplaceAll(c.content, "\n", "\r\n"), strings.ReplaceAll(c.content, "\n", "\r")}
		if !strings.Contains(c.content, "1251") {
			forms = append(forms, "\ufeff"+c.content, utf16(unicode.LittleEndian, unicode.UseBOM, c.content))
		}
		for _, content := range forms {
			if got := describe(t, content, c.opt); got != c.want {
				t.Errorf("%q:\n got %s\nwant %s", content, got, c.want)
			}
		}
	}
}

func TestPublishedFormatsAreRefusedWithLineAndCause(t *testing.T) {
	const two = "graph [ node [ id 1 ] node [ id 2 ]\n"
	for content, want := range map[string]string{
		two + "edge [ source 1 target 2 ]":                                          "line 2: the file ends within a list",
		two + "edge [ source 1 target 3 ]\n]":                                       `line 2: the edge ends on "3"`,
		two + "node [ id 2 ] ]":                                                     `line 2: a second node has the id "2"`,
		two + "node [ id 3 label New York ] ]":                                      `line 2: the key "York" has no value`,
		two + "edge [ source 1 target 2 weight 1,5 ] ]":                             `line 2: the weight "1,5" is not a number`,
		two + "edge [ source 1 target 2 ]\nedge [ source 2 target 1 weight 2 ] ]":   `line 2: the edge from "1" to "2" has no weight`,
		two + "] graph [ ]":                                                         "line 2: a second graph",
		two + strings.Repeat("a [ ", 99):                                            "nested over 64 deep",
		graphML("", "directed", strings.Repeat("<a>", 99)):                          "line 4: elements are nested over 64 deep",
		graphML("", "directed", `<node id="a">`):                                    "line 5: this is not well-formed XML",
		graphML("", "directed", `<hyperedge/>`):                                     "line 4: a hyperedge",
		graphML("", "mixed", ""):                                                    `line 3: the direction is given as "mixed"`,
		`<!DOCTYPE graphml [<!ENTITY a SYSTEM "file:///x">]><graphml>&a;</graphml>`: "not well-formed",
		`<?xml version="1.0"?><gexf/>`:                                              "<gexf>, not GraphML",
		"*Vertices 2\n*Edges\n0 1\n":                                                `line 3: the node is "0", want a number from 1 to 2`,
		"*Vertices 2\n1 a\n2 b\n1 2\n":                                              "line 4: node 1 is listed twice",
		"*Vertices 2\n*Edgs\n":                                                      `line 2: the section "*edgs"`,
		"*Vertices 2\n*Matrix\n0 1\n":                                               "ends after 2 of its 2 by 2",
		"*Vertices 2000000000\n*Edges\n1 2\n":                                       "the limit is 10000000 that no edge uses",
		banner + "coordinate real general\n2 3 1\n1 3 1\n":                          "line 2: the matrix is 2 by 3",
		banner + "coordinate real general\n2 2 2\n1 2 1\n":                          "ends after 1 of the 2 entries",
		banner + "coordinate real general\n2 2 1\n1 2 -1\n":                         `line 3: the weight "-1" is negative`,
		banner + "coordinate complex general\n":                                     "line 1: ",
	} {
		if got := describe(t, content, edgefile.Options{}); !strings.HasPrefix(got, "error") || !strings.Contains(got, want) {
			t.Errorf("%.90q:\n got %s\nwant %s", content, got, want)
		}
	}
	for want, opt := range map[string]edgefile.Options{
		`no node has the attribute "labl"; did you mean "label"`: {NodeName: "labl"},
		`two nodes have the label "a"`:                           {NodeName: "label"},
		`no edge of this GML file has a "weight"`:                weighted,
		"has no columns": {SourceColumn: "from"},
	} {
		if got := describe(t, `graph [ node [ id 1 label "a" ] node [ id 2 label "a" ] edge [ source 1 target 2 ] ]`, opt); !strings.Contains(got, want) {
			t.Errorf("got %s, want %s", got, want)
		}
	}
}

func TestEveryFormatGivesTheGraphOfTheEdgeList(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		n, directed := rapid.IntRange(2, 12).Draw(r, "nodes"), rapid.Bool().Draw(r, "directed")
		pick := func(yes, no string) string { return map[bool]string{true: yes, false: no}[directed] }
		var list, gml, xml string
		rows := n + rapid.IntRange(0, 20).Draw(r, "more")
		for i := range rows {
			u, v, w := i%n+1, rapid.IntRange(1, n).Draw(r, "target"), rapid.Float64Range(0, 9).Draw(r, "weight")
			list += fmt.Sprintln(u, v, w)
			gml += fmt.Sprintf("edge [ source %d target %d weight %g ]\n", u, v, w)
			xml += fmt.Sprintf(`<edge source="%d" target="%d"><data key="d0">%g</data></edge>`, u, v, w)
			if i < n {
				gml, xml = gml+fmt.Sprintf("node [ id %d ]\n", u), xml+fmt.Sprintf(`<node id="%d"/>`, u)
			}
		}
		want := describe(t, list, edgefile.Options{Rules: graph.Rules{Directed: directed, Weighted: true}})
		for _, content := range []string{
			"graph [ directed " + pick("1", "0") + "\n" + gml + "]",
			graphML(weightKey, pick("directed", "undirected"), xml),
			fmt.Sprintf("*Vertices %d\n%s\n%s", n, pick("*Arcs", "*Edges"), list),
			fmt.Sprintf("%scoordinate real %s\n%d %[3]d %d\n%s", banner, pick("general", "symmetric"), n, rows, list),
		} {
			if got := describe(t, content, edgefile.Options{}); got != want {
				r.Fatalf("%s\n got %s\nwant %s", content, got, want)
			}
		}
	})
}

func TestADocumentMayBeOneLongLine(t *testing.T) {
	if got := describe(t, "graph [ "+strings.Repeat("edge [ source 1 target 2 weight 1 ] ", 50_000)+"]", edgefile.Options{}); got != "1-2=50000" {
		t.Error(got)
	}
}

// FuzzDocuments checks that no input panics, and that what is read is a numbered graph.
func FuzzDocuments(f *testing.F) {
	for _, c := range documents {
		f.Add(c.content)
	}
	small := edgefile.Options{Admit: func(nodes, _ int64, _ bool) error {
		return map[bool]error{true: errors.New("too large")}[nodes > 10_000]
	}}
	f.Fuzz(func(t *testing.T, content string) {
		g, err := edgefile.Read(t.Context(), save(t, content), small)
		if err == nil && (len(g.Keys) != g.NodeCount() || len(slices.Compact(slices.Clone(g.Keys))) != len(g.Keys) || !slices.IsSorted(graph.Order(g.Keys))) {
			t.Fatalf("keys %v", g.Keys)
		}
	})
}
