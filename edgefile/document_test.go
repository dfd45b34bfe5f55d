package edgefile_test

import (
	"fmt"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"github.com/venngraph/venn/edgefile"
	"github.com/venngraph/venn/engine/graph"
)

// graphML returns a document whose <graph> is on line 3, and whose body begins on line 4.
func graphML(keys, direction, body string) string {
	return `<?xml version="1.0" encoding="UTF-8"?>` + "\n" +
		`<graphml xmlns="http://graphml.graphdrawing.org/xmlns">` + keys + "\n" +
		`<graph edgedefault="` + direction + `">` + "\n" +
		body + "\n</graph></graphml>\n"
}

const (
	weightKey = `<key id="d0" for="edge" attr.name="Weight" attr.type="double"/>`
	banner    = "%%MatrixMarket matrix "
)

// documents are valid files, with the graphs that readGraph must return for them.
var documents = []readCase{
	// GML
	{
		content: "Creator \"x [ y\"\ngraph\n[\n" +
			" node\n [\n id 0\n label \"Zo&#235; B\"\n graphics [ x 1 label \"no\" ] ]\n" +
			"# note\nnode [ id 1 label \"R&D\" ] node [ id 2 label \"007\" ]\n" +
			"edge [ source 0 target 1 value 2.5 ] ]",
		want: "007; R&D-Zoë B=2.5",
	},
	{content: `graph[edge[source 2 target 1]node[id 1]node[id 2]directed 1]`, want: "2>1"},
	{
		content: `graph [ directed 1 node [ id 1 ] node [ id 2 ] edge [ source 2 target 1 weight -1 ] ]`,
		opt:     edgefile.Options{Undirected: true, Unweighted: true},
		want:    "1-2",
	},
	{
		content: `graph [ node [ id 1 label "a" ] node [ id 2 label "a" ] edge [ source 1 target 2 ] ]`,
		opt:     edgefile.Options{Rules: graph.Rules{Directed: true}},
		want:    "1>2; 2>1",
	},
	{
		content: `graph [ node [ id 1 label "a" ] node [ id 2 label "b" ] ` +
			`edge [ source 1 target 2 weight 1 calls 7 ] ]`,
		opt:  edgefile.Options{NodeName: "id", WeightColumn: "Calls"},
		want: "1-2=7",
	},
	{
		content: "graph [ node [ id 1 name \"a\n  b\" ] node [ id 2 name \"c\" ] edge [ source 1 target 2 ] ]",
		want:    "a b-c",
	},

	// GraphML
	{
		content: graphML(weightKey, "directed", `<edge source="b" target="a &amp; c"><data key="d0"> 3 </data></edge>`+
			`<node id="a &amp; c"/><node id="b"/><node id="d"/>`),
		want: "b>a & c=3; d",
	},
	{
		content: graphML(`<key id="w" attr.name="weight"><default>2</default></key>`, "undirected",
			`<node id="a"/><node id="b"/><node id="c"/><edge source="a" target="b"/>`+
				`<edge source="b" target="c" directed="true"><data key="w">5</data></edge>`),
		want: "a>b=2; b>a=2; b>c=5",
	},
	{
		content: graphML(`<key id="v_name" for="node" attr.name="name"/>`, "undirected",
			`<node id="n0"><data key="v_name">x</data></node>`+
				`<node id="n1"><data key="v_name"><![CDATA[<y>]]></data></node><edge source="n0" target="n1"/>`),
		want: "<y>-x",
	},
	{
		content: graphML("", "undirected", `<node id="n0">
			<data key="g"><y:Shape><y:NodeLabel>team<y:Model/></y:NodeLabel><y:node id="no"/></y:Shape></data>
			<graph><node id="n0::n0"><data key="g"><y:NodeLabel>Ada</y:NodeLabel></data></node></graph>
			</node><edge source="n0::n0" target="n0"/>`),
		want: "Ada-team",
	},
	{
		content: "<?xml version='1.0' encoding='windows-1251'?>" +
			"<graphml><graph><edge source='\xc0\xed\xed\xe0' target='b'/></graph></graphml>",
		want: "b-Анна",
	},

	// Pajek
	{
		content: "% note\n*Network x\n*Vertices 4\n1 \"Ann Lee\" 0.1 0.2 box\n2 Bo\n3 \"c\"\n4 d\n" +
			"*Edges\n1 2 0.5 c Blue\n2 3\n",
		want: "Ann Lee-Bo=0.5; Bo-c=1; d",
	},
	{
		content: "*vertices 3\n*edges\n1 2 c Red\n*Arcs :1 \"likes\"\n3 1\n*Partition p\n*Vertices 3\n1\n1\n2\n",
		want:    "1>2; 2>1; 3>1",
	},
	{content: "*Vertices 3\n*Arcs\n*Edgeslist\n1 2 3\n", want: "1-2; 1-3"},
	{content: "*Vertices 2\n*Matrix\n0 2\n0 0\n", want: "1>2=2"},
	{content: "*Vertices 3 1\n*Matrix\n4 5\n", want: "1-2=4; 1-3=5"},

	{
		content: "*Vertices\n0 a\n20 b\n*Links 1\n20 0\n",
		opt:     edgefile.Options{Rules: graph.Rules{Directed: true}},
		want:    "b>a",
	},
	{content: "A title\n*Network x\n*Vertices 2\n*Arcs\n2 1\n", want: "2>1"},
	{content: "*Network x\n*Description \"of two\nlines\"\n*Vertices 2\n*Arcs\n2 1\n", want: "2>1"},
	{content: "A title\n% note\n*Arcs\n7 3\n", want: "7>3"},
	{content: "*Vertices 2\n1 \"a \\\"b\\\"\" ic \"Red\"\n2 \"c \" 0.5\n", want: `a "b"; c`},

	// Matrix Market
	{content: banner + "coordinate real general\n% 3 3 1\n2 1 0.5\n", want: "2>1=0.5; 3"},
	{content: banner + "coordinate real general\n% 9 9 9\n2 2 1\n2 1 3\n", want: "2>1=3"},
	{content: "%%MatrixMarket\u00a0matrix coordinate pattern general\n2 2 1\n2 1\n", want: "2>1"},
	{content: banner + "coordinate pattern symmetric\n%note\n3 3 1\n2 1\n", want: "1-2; 3"},
	{content: "%MatrixMarket matrix Coordinate Real General\n2 2 2\n2 1 1.5e0\n1 1 4\n", want: "2>1=1.5"},
	{content: banner + "array integer general\n2 2\n0\n7\n0\n0\n", want: "2>1=7"},
	{content: banner + "array real symmetric\n3 3\n0\n1\n0\n0\n2\n0\n", want: "1-2=1; 2-3=2"},

	// An edge list whose names only resemble those formats
	{content: "graph\tnode\n*star\t<b>\n", want: "*star-<b>; graph-node"},
}

func TestPublishedFormats(t *testing.T) {
	for _, c := range documents {
		forms := []string{
			c.content,
			gzipped(t, c.content),
			strings.ReplaceAll(c.content, "\n", "\r\n"),
			strings.ReplaceAll(c.content, "\n", "\r"),
		}
		if isUnicode := !strings.Contains(c.content, "windows-1251"); isUnicode {
			forms = append(forms, "\ufeff"+c.content, utf16(t, unicode.LittleEndian, unicode.UseBOM, c.content))
		}

		for _, content := range forms {
			if got := readGraph(t, content, c.opt); got != c.want {
				t.Errorf("%q:\n got %s\nwant %s", content, got, c.want)
			}
		}
	}
}

func TestPublishedFormatsAreRefusedWithLineAndCause(t *testing.T) {
	const (
		twoNodes   = "graph [ node [ id 1 ] node [ id 2 ]\n"
		sameLabels = `graph [ node [ id 1 label "a" ] node [ id 2 label "a" ] edge [ source 1 target 2 ] ]`
	)

	for _, c := range []readCase{
		{content: twoNodes + "edge [ source 1 target 2 ]", want: "line 2: the file ends within a list"},
		{content: twoNodes + "edge [ source 1 target 3 ]\n]", want: `line 2: the edge ends on "3"`},
		{content: twoNodes + "node [ id 2 ] ]", want: `line 2: a second node has the id "2"`},
		{content: twoNodes + "node [ id 3 label New York ] ]", want: `line 2: the key "York" has no value`},
		{
			content: twoNodes + "edge [ source 1 target 2 weight 1,5 ] ]",
			want:    `line 2: the weight "1,5" is not a number`,
		},
		{
			content: twoNodes + "edge [ source 1 target 2 ]\nedge [ source 2 target 1 weight 2 ] ]",
			want:    `line 2: the edge from "1" to "2" has no weight`,
		},
		{content: twoNodes + "] graph [ ]", want: "line 2: a second graph"},
		{content: twoNodes + strings.Repeat("a [ ", 99), want: "nested over 64 deep"},

		{
			content: sameLabels,
			opt:     edgefile.Options{NodeName: "labl"},
			want:    `no node has the attribute "labl"; did you mean "label"`,
		},
		{content: sameLabels, opt: edgefile.Options{NodeName: "label"}, want: `two nodes have the label "a"`},
		{content: sameLabels, opt: weighted, want: `no edge of this GML file has a "weight"`},
		{content: sameLabels, opt: edgefile.Options{SourceColumn: "from"}, want: "has no columns"},

		{content: graphML("", "directed", strings.Repeat("<a>", 99)), want: "line 4: elements are nested over 64 deep"},
		{content: graphML("", "directed", `<node id="a">`), want: "line 5: this is not well-formed XML"},
		{content: graphML("", "directed", `<hyperedge/>`), want: "line 4: a hyperedge"},
		{content: graphML("", "mixed", ""), want: `line 3: the direction is given as "mixed"`},
		{content: `<!DOCTYPE graphml [<!ENTITY a SYSTEM "file:///x">]><graphml>&a;</graphml>`, want: "not well-formed"},
		{content: `<?xml version="1.0"?><gexf/>`, want: "<gexf>, not GraphML"},

		{content: "*Vertices 2\n*Edges\n0 1\n", want: `line 3: the node is "0", want a number from 1 to 2`},
		{content: "*Vertices 2\n1 a\n2 b\n1 2\n", want: "line 4: node 1 is listed twice"},
		{content: "*Vertices 2\n*Edgs\n", want: `line 2: the section "*edgs"`},
		{content: "*Vertices 2\n*Matrix\n0 1\n", want: "ends after 2 of its 2 by 2"},
		{content: "*Vertices 2000000000\n*Edges\n1 2\n", want: "the limit is 10000000 that no edge uses"},

		{content: banner + "coordinate real general\n2 3 1\n1 3 1\n", want: "line 2: the matrix is 2 by 3"},
		{content: banner + "coordinate real general\n2 2 2\n1 2 1\n", want: "ends after 1 of the 2 entries"},
		{content: banner + "coordinate real general\n2 2 1\n1 2 -1\n", want: `line 3: the weight "-1" is negative`},
		{
			content: banner + "coordinate complex general\n",
			want:    `line 1: "` + banner + `coordinate complex general" is no matrix of a graph`,
		},
	} {
		expectRefusal(t, c.content, readGraph(t, c.content, c.opt), c.want)
	}
}

func TestEveryFormatGivesTheGraphOfTheEdgeList(t *testing.T) {
	rapid.Check(t, func(r *rapid.T) {
		nodes := rapid.IntRange(2, 12).Draw(r, "nodes")
		edges := nodes + rapid.IntRange(0, 20).Draw(r, "more")
		directed := rapid.Bool().Draw(r, "directed")
		byDirection := func(ifDirected, ifUndirected string) string {
			if directed {
				return ifDirected
			}
			return ifUndirected
		}

		// Every node is the source of an edge, since an edge list cannot hold a node that is on none.
		var list, gml, xml string
		for i := range edges {
			u := i%nodes + 1
			v := rapid.IntRange(1, nodes).Draw(r, "target")
			weight := rapid.Float64Range(0, 9).Draw(r, "weight")
			list += fmt.Sprintln(u, v, weight)
			gml += fmt.Sprintf("edge [ source %d target %d weight %g ]\n", u, v, weight)
			xml += fmt.Sprintf(`<edge source="%d" target="%d"><data key="d0">%g</data></edge>`, u, v, weight)
			if i < nodes {
				gml += fmt.Sprintf("node [ id %d ]\n", u)
				xml += fmt.Sprintf(`<node id="%d"/>`, u)
			}
		}

		want := readGraph(t, list, edgefile.Options{Rules: graph.Rules{Directed: directed, Weighted: true}})
		if strings.HasPrefix(want, errorPrefix) {
			r.Fatalf("%s\n%s", list, want)
		}

		matrixHeader := banner + "coordinate real " + byDirection("general", "symmetric")
		for _, content := range []string{
			"graph [ directed " + byDirection("1", "0") + "\n" + gml + "]",
			graphML(weightKey, byDirection("directed", "undirected"), xml),
			fmt.Sprintf("*Vertices %d\n%s\n%s", nodes, byDirection("*Arcs", "*Edges"), list),
			fmt.Sprintf("%s\n%d %d %d\n%s", matrixHeader, nodes, nodes, edges, list),
		} {
			if got := readGraph(t, content, edgefile.Options{}); got != want {
				r.Fatalf("%s\n got %s\nwant %s", content, got, want)
			}
		}
	})
}

func TestADocumentMayBeOneLongLine(t *testing.T) {
	content := "graph [ " + strings.Repeat("edge [ source 1 target 2 weight 1 ] ", 50_000) + "]"
	if got := readGraph(t, content, edgefile.Options{}); got != "1-2=50000" {
		t.Error(got)
	}
}

func TestWhatTheSizeOfAGraphDoesNotShowStaysWithinItsMemory(t *testing.T) {
	const megabytes = 2 << 20
	lines := strings.Repeat(strings.Repeat("y", 999)+"\n", megabytes/1000)
	var longNames, apoc strings.Builder
	for u := range 2000 {
		fmt.Fprintf(&longNames, "a,%01000d\n", u)
		fmt.Fprintf(&apoc, "%d,%01000d,,\n", u, u)
	}

	for _, content := range []string{
		longNames.String(),
		"_id,name,_start,_end\n" + apoc.String(),
		"graph [ " + strings.Repeat(" ", megabytes) + "]",
		"graph [\n" + strings.Repeat("key 1\n", megabytes/6) + "]",
		`graph [ note "` + lines + `" ]`,
		graphML("", "directed", `<node id="a"><data key="note">`+lines+"</data></node>"),
	} {
		expectRefusal(t, content, readGraph(t, content, smallFiles), "too much")
	}
}

// FuzzDocuments checks that no input panics, and that whatever is read has valid keys.
func FuzzDocuments(f *testing.F) {
	for _, c := range documents {
		f.Add(c.content)
	}

	f.Fuzz(func(t *testing.T, content string) {
		g, err := edgefile.Read(t.Context(), save(t, content), smallFiles)
		if err == nil {
			checkKeys(t, g)
		}
	})
}
