package edgefile_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/venngraph/venn/edgefile"
)

// rowsOf writes the edges of a plain file with a format, in which ROW stands for the number of the row.
func rowsOf(t testing.TB, file, format string) string {
	var rows strings.Builder
	for i, row := range strings.Split(strings.TrimSpace(contentOf(t, exports+file)), "\n") {
		fields := strings.FieldsFunc(row, func(r rune) bool { return r == ',' || r == ' ' })
		if fields[0] != "source" {
			text := strings.NewReplacer("SOURCE", fields[0], "TARGET", fields[1], "ROW", fmt.Sprint(i)).Replace(format)
			rows.WriteString(text + "\n")
		}
	}
	return rows.String()
}

func columnsAt(source, target string) edgefile.Options {
	return edgefile.Options{SourceColumn: source, TargetColumn: target}
}

func TestDoubtsStopTheReadUntilTheUserChooses(t *testing.T) {
	for _, c := range []struct {
		graph, header, row string
		doubt              string
		source, target     string // that settle it
	}{
		{namesA, "Teacher,Pupil\n", "SOURCE,TARGET", `"Teacher" -> "Pupil", "Ada" -> "Ben"`, "Teacher", "Pupil"},
		{namesA, "", "SOURCE,0.ROW,TARGET", "column 2 looks like a type or a weight", "1", "3"},
		{namesA, "", "SOURCE KNOWS TARGET 2", "column 2 looks like a type", "1", "3"},
		{namesA, "", "KNOWS,SOURCE,TARGET", "Pass --source-column 2 --target-column 3", "2", "3"},
		{namesA, "", "eROW,SOURCE,KNOWS,TARGET", "Pass --source-column 2 --target-column 4", "2", "4"},
		{numbersA, "", "ROW,SOURCE,TARGET", "column 1 looks like row numbers", "2", "3"},
		{numbersA, "", "e SOURCE TARGET", "column 1 looks like", "2", "3"},
		{numbersA, "who,whom,calls\n", "SOURCE,TARGET,ROW", "the header does not say", "1", "2"},
		{numbersA, "who,whom,start,end\n", "SOURCE,TARGET,ROW,99", `could be "start" and "end"`, "who", "2"},
		{numbersA, "from,to,source,target\n", "SOURCE,TARGET,crm,web", `or "from" and "to"`, "from", "to"},
		{namesA, "from,to,who,whom\n", "2020-01-02,2021-03-04,SOURCE,TARGET", "the header does not say", "3", "4"},
	} {
		content := c.header + rowsOf(t, c.graph, c.row)
		expectRefusal(t, content, readArcs(t, content, edgefile.Options{}), c.doubt)

		want := readArcs(t, contentOf(t, exports+c.graph), edgefile.Options{})
		if got := readArcs(t, content, columnsAt(c.source, c.target)); got != want {
			t.Errorf("%.60q with the columns %s and %s:\n got %s\nwant %s", content, c.source, c.target, got, want)
		}
	}
}

func TestFlagsOverruleTheEvidence(t *testing.T) {
	noHeader := edgefile.Options{NoHeader: true}
	for _, c := range []struct {
		content       string
		opt           edgefile.Options
		want, warning string
	}{
		{content: "source,target\na,b\n", opt: noHeader, want: "a>b=1 source>target=1"},
		{content: "3 5\n1 2\n1 2\n1 3\n2 3\n3 1\n", opt: noHeader, want: "1>2=1 1>3=1 2>3=1 3>1=1 3>5=1"},
		{content: "0 1 1\n1 0 1\n1 1 0\n", opt: noHeader, want: "0>1=1 1>0=1", warning: "adjacency matrix"},
		{content: "0 1 1\n1 0 1\n1 1 0\n", opt: columnsAt("1", "2"), want: "0>1=1 1>0=1"},
		{content: "(1,2)\n(2,3)\n", opt: columnsAt("1", "2"), want: "(1>2)=1 (2>3)=1"},
		{content: "node1,node2\nnode2,node3\n", want: "node1>node2=1 node2>node3=1", warning: "--no-header"},
		{content: "node1,node2\nnode2,node3\n", opt: noHeader, want: "node1>node2=1 node2>node3=1"},
		{content: "node1,node2\nnode2,node3\n", opt: columnsAt("node1", "node2"), want: "node2>node3=1"},
		{content: "1 2\n2 3\n", opt: columnsAt("2", "1"), want: "2>1=1 3>2=1"},
		{content: "source,target,other\na,b,c\n", opt: columnsAt("3", "source"), want: "c>a=1"},
		{content: "source,target,other\na,b,c\n", opt: columnsAt("", "3"), want: "a>c=1"},
		{content: "who,what\na,b\n", opt: columnsAt("what", ""), want: "b>a=1"},
		{content: ",0,1\n0,a,b\n1,b,c\n", opt: columnsAt("0", "1"), want: "a>b=1 b>c=1"},
		{content: ",0,1\n0,a,b\n1,b,c\n", opt: columnsAt("3", "2"), want: "b>a=1 c>b=1"},
		{content: "id,2019,2020\nx,a,b\n", opt: columnsAt("2019", "2020"), want: "a>b=1"},
	} {
		var warnings []string
		c.opt.Warn = func(warning string) { warnings = append(warnings, warning) }
		if got := readArcs(t, c.content, c.opt); got != c.want {
			t.Errorf("%q: %s, want %s", c.content, got, c.want)
		}
		expectWarning(t, warnings, c.warning)
	}

	for want, opt := range map[string]edgefile.Options{
		"--target-column is 4, and the file has 3 columns": columnsAt("1", "4"),
		"are the same column":                              columnsAt("2", "2"),
		"give both --source-column and --target-column":    columnsAt("2", ""),
		`with --no-header no column is named "a"`:          {NoHeader: true, SourceColumn: "a", TargetColumn: "b"},
	} {
		expectRefusal(t, "a,b,c", readArcs(t, "a,b,c\nd,e,f\n", opt), want)
	}
}

func TestOnlyTheWholeFileShowsWhatTheFirstRowIs(t *testing.T) {
	const nodes = 1500 // on twice as many rows, which is more than the sample
	name := func(u int) string { return fmt.Sprintf("N%c%c%c", 'a'+u%26, 'a'+u/26%26, 'a'+u/676) }
	var words, numbers strings.Builder
	for u := range nodes {
		for step := 1; step <= 2; step++ {
			fmt.Fprintf(&words, "%s,%s\n", name(u), name((u+step)%nodes))
			fmt.Fprintf(&numbers, "%d %d\n", u, (u+step)%nodes)
		}
	}

	for _, c := range []struct {
		content string
		edges   int64
	}{
		{"Teacher,Pupil\n" + words.String() + "Naaa,Pupil\n", 2*nodes + 2},
		{"Teacher,Pupil\n" + words.String(), 0},
		{"1500 3000\n" + numbers.String(), 2 * nodes},
		{"1600 3000\n" + numbers.String(), 2 * nodes},
		{"1500 1500 3000\n" + numbers.String(), 2 * nodes},
		{"3000 1500\n" + numbers.String(), 2 * nodes},
		{"1500 3000 0\n" + numbers.String(), 2 * nodes},
		{"1500\n" + numbers.String(), 2 * nodes},
		{"1500 3001\n" + numbers.String(), 2*nodes + 1},
		{"1400 3000\n" + numbers.String(), 2*nodes + 1},
	} {
		_, edges, _, err := edgefile.Count(t.Context(), save(t, c.content), edgefile.Options{Workers: 2})
		if c.edges == 0 {
			expectRefusal(t, c.content, fmt.Sprint(errorPrefix, err), "line 1: this may be a header")
		} else if err != nil || edges != c.edges {
			t.Errorf("%.30q: %d edges and %v, want %d", c.content, edges, err, c.edges)
		}
	}
}

func TestValuesThatAreMissingOrRespelled(t *testing.T) {
	for _, c := range []readCase{
		{content: "Ada,Ben\nCy,NULL\n\\N,Dee\nNA,NaN\nNone,<NA>\n", want: "Ada-Ben; Cy; Dee"},
		{content: "Ada,\"null\"\nAda,Null\nAda,Nan\n", want: "Ada-Nan; Ada-Null; Ada-null"},
		{content: "ZA,NA\nZA,BW\n", want: "BW-ZA; NA-ZA"},
		{content: "java,null\nnull,sql\nnan,sql\n", want: "java-null; nan-sql; null-sql"},
		{content: "oak,elm\nivy,null\n", want: "elm-oak; ivy"},
		{content: "1.0,2.0\n2.0,3.0\n", want: "1.0-2.0; 2.0-3.0"},
		{content: "1.0,2\n2.0,3\nnan,4\n", want: "1-2; 2-3; 4"},
		{content: `"""a""",b` + "\n", want: `"a"-b`},
		{content: `"""a""","""null""","""2"""` + "\n" + `"""b""",null,1`, opt: weighted, want: "a-null=2; b"},
		{content: "a b NA\nb c 2\n", opt: withDefaultWeight, want: "a-b=1; b-c=2"},
		{content: "a b NA\nb c 2\n", want: "a-b; b-c"},
		{content: "a.name,b.name,r.weight\nAda,Ben,2\n\"Cy\",\"\",\"\"\n", opt: weighted, want: "Ada-Ben=2; Cy"},
		{content: "a.name,b.name\n", want: ""},
		{content: "Ends,,Value\nsource,target,weight\na,b,1\n", want: "a-b"},
		{content: "node1,node2\nnode1,node2\nnode2,node3\n", want: "node2-node3"},
		{content: "source,target,count\na,b,3\n", opt: weighted, want: "a-b=3"},
	} {
		if got := readGraph(t, c.content, c.opt); got != c.want {
			t.Errorf("%q: %s, want %s", c.content, got, c.want)
		}
	}

	var warnings []string
	opt := edgefile.Options{Warn: func(warning string) { warnings = append(warnings, warning) }}
	if got := readGraph(t, "\"Ada\",\"Ben\"\n\"Cy\",\"null\"\n", opt); got != "Ada-Ben; Cy-null" {
		t.Error(got)
	}
	expectWarning(t, warnings, `"null" was read as the name of a node`)

	if warnings := edgefile.Lookalikes(keysOf("2", "2.0", "20", "2.5")); !strings.Contains(warnings[0], ": 1, such") {
		t.Error(warnings)
	}
}

func TestDeclaredSidesMatterOnlyIfTheyShareAName(t *testing.T) {
	const header = "reader:START_ID(Reader),:END_ID(Book)\n"
	for content, want := range map[string]string{
		header + "1,1\n2,1\n":            "[Reader Reader Book]",
		header + "r1,b1\nr2,b1\n":        "[]",
		":START_ID(P),:END_ID(P)\n1,1\n": "[]",
		"% bip\n1 1\n":                   "[source target]",
		"% sym\n1 1\n":                   "[]",
	} {
		g, err := edgefile.Read(t.Context(), save(t, content), edgefile.Options{})
		if err != nil || fmt.Sprint(g.NodeLabels) != want {
			t.Errorf("%q: %+v and %v, want the labels %s", content, g, err, want)
		}

		_, err = edgefile.ReadList(t.Context(), save(t, content), edgefile.Options{})
		if isRefused := err != nil && strings.Contains(err.Error(), "one label"); isRefused != (want != "[]") {
			t.Errorf("%q as a list: %v", content, err)
		}
	}
}

func TestAPOCAndNetworkX(t *testing.T) {
	const apoc = "_id,_labels,name,title,weight,_start,_end,_type,weight\n" +
		"0,:Person,Ada,,70,,,,\n1,:Movie,,Up,,,,,\n2,:Person,Ben,,80,,,,\n"
	const link = ",,,,,0,1,SAW,2\n"

	for _, c := range []readCase{
		{content: apoc + link, opt: weighted, want: "Ada-Up=2; Ben"},
		{content: apoc + link, opt: edgefile.Options{NodeName: "id"}, want: "0-1; 2"},
		{content: apoc + "3,:Person,Ada,,,,,,\n" + link, want: "0-1; 2; 3"},
		{content: apoc + strings.Repeat("2,:Person,Ben,,80,,,,\n", 3000) + link, want: "Ada-Up; Ben"},

		{content: "a,b,{'note': 'x, \\'y}', 'weight': np.float64(1.5)}\n", opt: weighted, want: "a-b=1.5"},
		{content: "a b\tc\t{'p': {'weight': 9}, 'weight': 2}\n", opt: weighted, want: "a b-c=2"},
		{content: "a b {'n': 3}\n", opt: edgefile.Options{Rules: weighted.Rules, WeightColumn: "n"}, want: "a-b=3"},
		{content: "a b {'weight': 3}\nb c {}\n", opt: withDefaultWeight, want: "a-b=3; b-c=1"},
		{content: "source target {}\n", want: "source-target"},
	} {
		if got := readGraph(t, c.content, c.opt); got != c.want {
			t.Errorf("%.200q: %s, want %s", c.content, got, c.want)
		}
	}

	for _, c := range []readCase{
		{content: apoc + link, opt: edgefile.Options{NodeName: "title"}, want: `node "0" has no name`},
		{content: apoc + link, opt: edgefile.Options{NodeName: "names"}, want: `did you mean "name"`},
		{content: apoc + ",,,,,0,,SAW,2\n", want: "line 5: "},
		{content: "a b {}\n", opt: weighted, want: `line 1: the weight in the attribute "weight" is missing`},
		{content: "Ann Lee Bo {}\n", want: "more than two names"},
	} {
		expectRefusal(t, c.content, readGraph(t, c.content, c.opt), c.want)
	}
}

// otherFormats has the start of a file in each format that is refused, and what the error calls it.
var otherFormats = map[string]string{
	"// by hand\nstrict digraph \"G 1\" {\n a -> b;\n}\n": "DOT",
	"graph{a--b}":                                             "DOT",
	"graph TD\n a --> b\n":                                    "Mermaid",
	"dl n=2\nformat=edgelist1\ndata:\n1 2\n":                  "UCINET",
	"*node data\nid\n":                                        "VNA",
	"#header\nLEDA.GRAPH\nvoid\n":                             "LEDA",
	"(tlp \"2.3\"\n(nodes 0 1)\n":                             "TLP",
	"1 Ada\n2 Ben\n#\n1 2\n":                                  "TGF",
	"# a\nb 1\nc 2\n# b\nc 1\nd 1\n# c\nd 3\n":                "LGL",
	"@prefix x: <urn:x> .\n":                                  "Turtle",
	"CREATE (a)-[:KNOWS]->(b)\n":                              "Cypher",
	"#script\n# GMT\n0 2\n1 {}\n2 {}\n":                       "multiline adjacency list",
	"p sp 2 1\na 1 2 7\n":                                     "DIMACS",
	"{\n  \"nodes\": []\n}\n":                                 "JSON",
	"{\"from\": 1, \"to\": 2}\n{\"from\": 2, \"to\": 3}\n":    "JSON",
	"[('a', 'b'), ('b', 'c')]":                                "Python",
	"(0, 1)\n(1, 2)\n":                                        "Python",
	"{0: [" + strings.Repeat("1, ", 1<<20):                    "JSON",
	"4 4\n2 3\n1 3\n1 2 4\n3\n":                               "METIS",
	"4 4\n2 4\n1 3\n2 4\n1 3\n":                               "METIS",
	"a b c d\nb c\nc d\nd\n":                                  "adjacency list",
	"1: 2 3\n2: 1 3\n3: 1 2\n":                                "adjacency list",
	"a\tb,c\nb\ta,c\nc\ta,b\n":                                "adjacency list",
	"n.name,friends\na,\"[b, c]\"\nb,\"[a, c]\"\nc,\"[a]\"\n": "adjacency list",
	"a,b,c\n0,2,3\n2,0,1\n3,1,0\n":                            "matrix",
	"a b c\na 0 2 3\nb 0 0 1\nc 3 1 0\n":                      "matrix",
	"x,1,0,0,1,0\ny,0,1,0,0,0\nz,0,0,1,1,1\n":                 "matrix",
}

func TestOtherFormatsAreNamed(t *testing.T) {
	for content, want := range otherFormats {
		expectRefusal(t, content, readArcs(t, content, edgefile.Options{}), want)
	}

	// These only resemble them.
	for content, want := range map[string]string{
		"[deleted] ada\n":        "[deleted]>ada=1",
		"[0,1]\t[0,2]\n":         "[0,1]>[0,2]=1",
		"graph node {}\n":        "graph>node=1",
		"PAR1,F2\n":              "PAR1>F2=1",
		"c p\np q\n":             "c>p=1 p>q=1",
		"1 2 1\n2 3 1\n1 3 1\n":  "1>2=1 1>3=1 2>3=1",
		"# 1\n1 2\n# 2\n2 3\n":   "1>2=1 2>3=1",
		"1 2\n2 3 5\n3 4 5 99\n": "1>2=1 2>3=1 3>4=1",
	} {
		if got := readArcs(t, content, edgefile.Options{}); got != want {
			t.Errorf("%q: %s, want %s", content, got, want)
		}
	}
}

func TestNoMessageEchoesALongLine(t *testing.T) {
	long := strings.Repeat("x", 5000)
	for _, c := range []readCase{
		{content: "a,b\n" + long},
		{content: "source,target\na,b," + long},
		{content: "a b\nc d " + long},
		{content: "a,b\n#c," + long},
		{content: "a,b," + long, opt: weighted},
		{content: long + ",b\n", opt: columnsAt("c", "d")},
		{content: long + "1," + long + "2,source\n" + strings.Repeat(long+",2,3\n", 4)},
		{content: "a b " + long + " {}"},
		{content: "graph [ edge [ source " + long + " target b ] edge [ source a target b weight 1 ] ]"},
		{content: "*Vertices 2\n*Edges\n" + long},
	} {
		got := readArcs(t, c.content, c.opt)
		if !strings.HasPrefix(got, errorPrefix) || strings.Count(got, "x") > 200 {
			t.Errorf("%.40q: %.900s", c.content, got)
		}
	}
}
