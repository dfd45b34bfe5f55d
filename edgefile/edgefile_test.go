package edgefile_test

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"github.com/venngraph/venn/edgefile"
	"github.com/venngraph/venn/engine/cover"
	"github.com/venngraph/venn/engine/graph"
)

func save(t testing.TB, content string) string {
	path := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

// read returns the edges as text, or the error.
func read(t testing.TB, content string, opt edgefile.Options) string {
	opt.Rules.Directed = true
	g, err := edgefile.Read(t.Context(), save(t, content), opt)
	if err != nil {
		return "error: " + err.Error()
	}
	var edges []string
	for u, key := range g.Keys {
		nodes, weights := g.Out(uint32(u))
		for i, v := range nodes {
			edges = append(edges, fmt.Sprintf("%s>%s=%g", key.Text, g.Keys[v].Text, graph.Weight(weights, i)))
		}
	}
	return strings.Join(edges, " ")
}

func zipped(text string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, _ = io.WriteString(w, text)
	_ = w.Close()
	return out.String()
}

func utf16(order unicode.Endianness, bom unicode.BOMPolicy, text string) string {
	out, _ := unicode.UTF16(order, bom).NewEncoder().String(text)
	return out
}

var weighted = edgefile.Options{Rules: graph.Rules{Weighted: true}}

func TestFilesAsPeopleSaveThem(t *testing.T) {
	const plain = "10\t2\t1.5\n2\t007\t3\n"
	for name, content := range map[string]string{
		"plain":               plain,
		"gzip":                zipped(plain),
		"mark and CRLF":       "\ufeff10\t2\t1.5\r\n2\t007\t3\r\n",
		"CR":                  "10\t2\t1.5\r2\t007\t3",
		"UTF-16LE":            utf16(unicode.LittleEndian, unicode.UseBOM, plain),
		"UTF-16BE, no mark":   utf16(unicode.BigEndian, unicode.IgnoreBOM, plain),
		"runs of spaces":      "  10   2 1,5\n2 \t007  3  \n",
		"comments":            "% sym\n# Nodes: 3\n10 2 1.5\n\n#1 2 3\n2 007 3\n",
		"SNAP header":         "# FromNodeId\tToNodeId\n" + plain,
		"padded commas":       "10, 2, 15e-1,\n,,,\n2, 007, 3,\n",
		"spreadsheet":         "sep=;\nCalls from Ada to Bo;;\n;;\nWeight;To;From\n1,5;2;10\n3;007;2\n",
		"quotes":              "\"source\",\"target\",\"weight\"\n\"10\",\"2\",\"1,5\"\n\"2\",\"007\",\"3\"\n",
		"Gephi":               "Source,Target,Type,Id,Label,Weight\n10,2,Directed,0,,1.5\n2,007,Directed,1,,3\n",
		"neo4j-admin":         ":START_ID(P)|weight:float|:END_ID(P)\n10|1.5|2\n2|3|007\n",
		"joined files":        "from,to,weight\n10,2,1.5\n\ufefffrom,to,weight\n2,007,3\n",
		"unknown, but weight": "a\tb\tweight\n" + plain,
	} {
		if got := read(t, content, weighted); got != "2>007=3 10>2=1.5" {
			t.Errorf("%s: %s", name, got)
		}
	}
}

func TestNamesAndColumns(t *testing.T) {
	for _, c := range []struct {
		content string
		opt     edgefile.Options
		want    string
	}{
		{"Smith, Jo\tNew York\n", edgefile.Options{}, "Smith, Jo>New York=1"},
		{"\"a,\"\"b\"\"\",\"#c\"\n", edgefile.Options{}, `a,"b">#c=1`},
		{"Ann Lee,Bo\nBo,Zoë\n", edgefile.Options{}, "Ann Lee>Bo=1 Bo>Zoë=1"},
		{"go to\nfrom to\nto be\n", edgefile.Options{}, "from>to=1 go>to=1 to>be=1"},
		{"u,v\n1,2\n2,3\n3,4\n", edgefile.Options{}, "1>2=1 2>3=1 3>4=1"},
		{"n,callee,caller\n4,b,a\n", edgefile.Options{Rules: weighted.Rules, SourceColumn: "caller", TargetColumn: "Callee", WeightColumn: "n"}, "a>b=4"},
		{"1 2 9 5\n", edgefile.Options{Rules: weighted.Rules, WeightColumn: "4"}, "1>2=5"},
		{"1 2 9\n2 3\n", edgefile.Options{Rules: weighted.Rules, DefaultWeight: new(0.5)}, "1>2=9 2>3=0.5"},
		{"1;2;0,5\n2;3;1,250\n", weighted, "1>2=0.5 2>3=1.25"},
		{"Zo\xeb;Bo\r\n", edgefile.Options{}, "Zoë>Bo=1"},
		{"\xc0\xed\xed\xe0,c\n", edgefile.Options{Encoding: "windows-1251"}, "Анна>c=1"},
		{"# nothing\n", edgefile.Options{}, ""},
	} {
		if got := read(t, c.content, c.opt); got != c.want {
			t.Errorf("%q: %s, want %s", c.content, got, c.want)
		}
	}
}

func TestRefusalsNameTheLineAndTheCause(t *testing.T) {
	for _, c := range []struct {
		content string
		opt     edgefile.Options
		want    string
	}{
		{"1 2\n\n3\n", edgefile.Options{}, `line 3: "3" lacks a source or a target`},
		{"1 2 1\n2 3\n", weighted, "line 2: the weight in column 3 is missing"},
		{"1 2 1\n2 3 -1\n", weighted, `line 2: the weight "-1" is negative`},
		{"1 2 NaN\n", weighted, `line 1: the weight "NaN" is NaN`},
		{"a b heavy\n", weighted, `line 1: the weight "heavy" is not a number`},
		{"1 2 1e999\n", weighted, "too large"},
		{"1;2;1,234\n", weighted, "thousands"},
		{"1,2,1,5\n", weighted, "decimal comma"},
		{"source,target\n1,2,3\n", edgefile.Options{}, "line 2: \"1,2,3\" has 3 columns"},
		{"a b\nNew York Boston\n", edgefile.Options{}, "line 2: \"New York Boston\" has words after"},
		{"go,c\n#go,#rust\n", edgefile.Options{}, "line 2: \"#go,#rust\" could be a comment"},
		{"id,u,v\n1,2,3\n2,3,4\n3,4,5\n", edgefile.Options{}, "--source-column"},
		{"source,weight\na,1\n", edgefile.Options{}, "line 1: \"source,weight\" looks like a header"},
		{"a,b\n\"c,d\n", edgefile.Options{}, "line 2: a quote is not closed"},
		{"a,b\n\xc0\xed\xed\xe0,c\n", edgefile.Options{}, "line 2: this is not UTF-8"},
		{"source,target,weigth\n1,2,3\n", edgefile.Options{WeightColumn: "weight"}, `did you mean "weigth"`},
		{zipped(strings.Repeat("1 2\n", 9999))[:60], edgefile.Options{}, "cut short"},
		{"PK\x03\x04", edgefile.Options{}, "workbook"},
		{strings.Repeat("x", 2<<20), edgefile.Options{}, "line 1: the line is longer than the limit of 1.0 MiB"},
	} {
		if got := read(t, c.content, c.opt); !strings.HasPrefix(got, "error") || !strings.Contains(got, c.want) {
			t.Errorf("%.40q: %s, want %s", c.content, got, c.want)
		}
	}
}

func TestCoversReadBack(t *testing.T) {
	path := save(t, "")
	rapid.Check(t, func(r *rapid.T) {
		names := rapid.SliceOfNDistinct(rapid.StringMatching(`[a1é=+'#", \t;-]{0,3}[ab]`), 2, 8, rapid.ID).Draw(r, "names")
		var b cover.Builder
		keys := make([]graph.Key, len(names))
		for u, name := range names {
			keys[u].Text = name
			b.Add(uint32(u), 0, 1)
			b.Add(uint32(u), rapid.Int64Range(0, 2).Draw(r, "community"), 1)
		}
		want := b.Build(len(keys), 1)
		for _, write := range []func(io.Writer, *cover.Cover, []graph.Key) error{edgefile.WriteCover, edgefile.WriteCSV} {
			var out bytes.Buffer
			if err := errors.Join(write(&out, want, keys), os.WriteFile(path, out.Bytes(), 0o600)); err != nil {
				r.Fatal(err)
			}
			got, warnings, err := edgefile.ReadCover(t.Context(), path, keys, "")
			if err != nil || len(warnings) > 0 {
				r.Fatalf("%q: %v, %v", &out, warnings, err)
			}
			for u := range uint32(len(keys)) {
				if !reflect.DeepEqual(got.Of(u), want.Of(u)) {
					r.Fatalf("%q: node %d has %v, want %v", &out, u, got.Of(u), want.Of(u))
				}
			}
		}
	})
}

func TestPartitionsAsOtherToolsExportThem(t *testing.T) {
	keys := []graph.Key{{Text: "1"}, {Text: "2"}, {Text: "3"}, {Text: "4"}, {Text: "5"}}
	for content, want := range map[string]string{
		"nodeId,communityId,intermediateCommunityIds\n1,9,\"[1,9]\"\n2,9,null\n3,4,\n4,4\n5,null,null\n": "[0 1] [2 3] []",
		"Id;Label;modularity_class\n1;a;0\n2;b;0\n3;c;1\n4;d;1\n5;e;\n":                                  "[0 1] [2 3] []",
		"community\tnode\nx\t1\nx\t2\ny\t3\ny\t4\n":                                                      "[0 1] [2 3] []",
		"1 1\n2 1\n3 2\n4 2\n":         "add the header node,community",
		"node,community\n1,a\n2,a,b\n": "line 3: there are 3 columns, and the header has 2",
	} {
		c, warnings, err := edgefile.ReadCover(t.Context(), save(t, content), keys, "")
		got := fmt.Sprint(err)
		if err == nil {
			got = fmt.Sprint(c.Members(0), c.Members(1), warnings)
		}
		if !strings.Contains(got, want) {
			t.Errorf("%q: %s, want %s", content, got, want)
		}
	}
}

// FuzzRead checks that no input panics, and that what is read is a numbered graph.
func FuzzRead(f *testing.F) {
	for _, seed := range []string{"1 2\n", "source,target,weight\n\"a\",b,1\n", "sep=;\nx\n1;2;3,5\n", "a,b,c\n1\n2,3,4\n5,6,7\n8,9,1"} {
		f.Add(seed, true)
	}
	f.Fuzz(func(t *testing.T, content string, weights bool) {
		g, err := edgefile.Read(t.Context(), save(t, content), edgefile.Options{Rules: graph.Rules{Weighted: weights}})
		if err != nil {
			return
		}
		for u, at := range graph.Order(g.Keys) {
			if int(at) != u || g.Keys[u].Text == "" || len(g.Keys) != g.NodeCount() {
				t.Fatalf("keys %v", g.Keys)
			}
		}
	})
}

// FuzzReadCover checks that no input panics, and that each node's coefficients sum to 1.
func FuzzReadCover(f *testing.F) {
	for _, seed := range []string{"1 2\n\"a b\"\t1\n", "node,community,coefficient\n'=c,0,0.5\n1,0,1\n", "#x\nId;group\n1;a\n"} {
		f.Add(seed)
	}
	keys := []graph.Key{{Text: "1"}, {Text: "2"}, {Text: "=c"}, {Text: "a b"}}
	f.Fuzz(func(t *testing.T, content string) {
		c, _, err := edgefile.ReadCover(t.Context(), save(t, content), keys, "")
		for u := 0; err == nil && u < len(keys); u++ {
			sum := 0.0
			for _, m := range c.Of(uint32(u)) {
				sum += m.Coefficient
			}
			if sum != 0 && !(sum > 0.999 && sum < 1.001) {
				t.Fatalf("node %d has %v", u, c.Of(uint32(u)))
			}
		}
	})
}

func TestLookalikes(t *testing.T) {
	for other, alike := range map[string]bool{"zoë b": true, "Zoe\u0308 B": true, "Zoë\u00a0B": true, "Ｚoë B.": true, "Zoe B": false} {
		if got := edgefile.Lookalikes([]graph.Key{{Text: "Zoë B"}, {Text: other}}); (len(got) == 1) != alike {
			t.Errorf("%q: %q", other, got)
		}
	}
}

func TestQuotedValuesOfSeveralLines(t *testing.T) {
	const notes = "\"met at\n\n# work, in 2019\nb,c\n\""
	for content, want := range map[string]string{
		"source,target,note\na,b," + notes + "\nb,d,x\n":                                  "a>b=1 b>d=1",
		"note,source,target\n" + strings.Repeat("x,a,b\n", 300) + notes + ",b,d\nx,d,e\n": "a>b=1 b>d=1 d>e=1",
		"source,target\na,\"b\nc,d\"\n":                                                   "line 2: a quote is not closed",
		"source,target,note\na,b,\"x\nb,c,\"y\"\n":                                        "line 2: a quote is not closed",
		"source,target,note\na,b,\"x\n" + strings.Repeat("b,c,y\n", 1001) + "\"\n":        "line 2: a quote is not closed",
	} {
		if got := read(t, content, edgefile.Options{}); got != want && !strings.Contains(got, ", "+want) {
			t.Errorf("%.80q\n got %s\nwant %s", content, got, want)
		}
	}

	keys := []graph.Key{{Text: "=two\n\nlines"}, {Text: "b"}, {Text: "c"}}
	var b cover.Builder
	for u := range uint32(3) {
		b.Add(u, 0, 1)
	}
	whole := b.Build(3, 1)
	for _, write := range []func(io.Writer, *cover.Cover, []graph.Key) error{edgefile.WriteCSV, edgefile.WriteCover} {
		var out strings.Builder
		_ = write(&out, whole, keys)
		c, warnings, err := edgefile.ReadCover(t.Context(), save(t, out.String()), keys, "")
		if err != nil || len(warnings) > 0 || c.CommunityCount() != 1 || len(c.Members(0)) != 3 {
			t.Errorf("%q: %v %v", &out, warnings, err)
		}
	}
	if _, _, err := edgefile.ReadCover(t.Context(), save(t, "b\t\"c\nb\tc\"\n"), keys, ""); err == nil || !strings.Contains(err.Error(), "line 1: a quote") {
		t.Errorf("a stray quote gave %v", err)
	}
}

func TestACoverNamesNodesInEitherUnicodeForm(t *testing.T) {
	keys := []graph.Key{{Text: "Zo\u00eb"}, {Text: "Jose\u0301"}, {Text: "\u00e5"}, {Text: "a\u030a"}}
	c, warnings, err := edgefile.ReadCover(t.Context(), save(t, "Zoe\u0308\tJos\u00e9\ta\u030a\n"), keys, "")
	if err != nil || len(warnings) > 0 || fmt.Sprint(c.Members(0)) != "[0 1 3]" {
		t.Error(c, warnings, err)
	}
}
