package edgefile_test

import (
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/venngraph/venn/edgefile"
	"github.com/venngraph/venn/engine/graph"
)

func TestFilesAsPeopleSaveThem(t *testing.T) {
	const plain = "10\t2\t1.5\n2\t007\t3\n"
	for name, content := range map[string]string{
		"plain":               plain,
		"gzip":                gzipped(t, plain),
		"mark and CRLF":       "\ufeff10\t2\t1.5\r\n2\t007\t3\r\n",
		"CR":                  "10\t2\t1.5\r2\t007\t3",
		"UTF-16LE":            utf16(t, unicode.LittleEndian, unicode.UseBOM, plain),
		"UTF-16BE, no mark":   utf16(t, unicode.BigEndian, unicode.IgnoreBOM, plain),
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
		if got := readArcs(t, content, weighted); got != "2>007=3 10>2=1.5" {
			t.Errorf("%s: %s", name, got)
		}
	}
}

// readCase is a file, the options to read it with, and the expected outcome.
type readCase struct {
	content string
	opt     edgefile.Options
	want    string
}

func TestNamesAndColumns(t *testing.T) {
	for _, c := range []readCase{
		{content: "Smith, Jo\tNew York\n", want: "Smith, Jo>New York=1"},
		{content: "\"a,\"\"b\"\"\",\"#c\"\n", want: `a,"b">#c=1`},
		{content: "Ann Lee,Bo\nBo,Zoë\n", want: "Ann Lee>Bo=1 Bo>Zoë=1"},
		{content: "go to\nfrom to\nto be\n", want: "from>to=1 go>to=1 to>be=1"},
		{content: "u,v\n1,2\n2,3\n3,4\n", want: "1>2=1 2>3=1 3>4=1"},
		{
			content: "n,callee,caller\n4,b,a\n",
			opt: edgefile.Options{
				Rules: weighted.Rules, SourceColumn: "caller", TargetColumn: "Callee", WeightColumn: "n",
			},
			want: "a>b=4",
		},
		{content: "1 2 9 5\n", opt: edgefile.Options{Rules: weighted.Rules, WeightColumn: "4"}, want: "1>2=5"},
		{
			content: "1 2 9\n2 3\n",
			opt:     edgefile.Options{Rules: weighted.Rules, DefaultWeight: new(0.5)},
			want:    "1>2=9 2>3=0.5",
		},
		{content: "1;2;0,5\n2;3;1,250\n", opt: weighted, want: "1>2=0.5 2>3=1.25"},
		{content: "Zo\xeb;Bo\r\n", want: "Zoë>Bo=1"},
		{content: "\xc0\xed\xed\xe0,c\n", opt: edgefile.Options{Encoding: "windows-1251"}, want: "Анна>c=1"},
		{content: "# nothing\n", want: ""},
	} {
		if got := readArcs(t, c.content, c.opt); got != c.want {
			t.Errorf("%q: %s, want %s", c.content, got, c.want)
		}
	}
}

func TestRefusalsNameTheLineAndTheCause(t *testing.T) {
	for _, c := range []readCase{
		{content: "1 2\n\n3\n", want: `line 3: "3" lacks a source or a target`},
		{content: "source,target\na,b\nc\n", want: `line 3: "c" lacks a source or a target`},
		{content: "source,target,weight\na,b,1\nTotal,,1\n", want: `line 3: "Total,,1" lacks a source or a target`},
		{content: "1 2 1\n2 3\n", opt: weighted, want: "line 2: the weight in column 3 is missing"},
		{content: "1 2 1\n2 3 -1\n", opt: weighted, want: `line 2: the weight "-1" is negative`},
		{content: "1 2 NaN\n", opt: weighted, want: "line 1: the weight in column 3 is missing"},
		{content: "a b heavy\n", opt: weighted, want: `line 1: the weight "heavy" is not a number`},
		{content: "1 2 1e999\n", opt: weighted, want: "too large"},
		{content: "1;2;1,234\n", opt: weighted, want: "thousands"},
		{content: "1,2,1,5\n", opt: weighted, want: "decimal comma"},
		{content: "source,target\n1,2,3\n", want: `line 2: "1,2,3" has 3 columns`},
		{content: "a b\nNew York Boston\n", want: `line 2: "New York Boston" has words after`},
		{content: "go,c\n#go,#rust\n", want: `line 2: "#go,#rust" could be a comment`},
		{content: "id,who,whom\n1,2,3\n2,3,4\n3,4,5\n", want: "--source-column"},
		{content: "source,weight\na,1\n", want: "line 1: the header does not say which columns"},
		{content: "a,b\n\"c,d\n", want: "line 2: a quote is not closed"},
		{content: "\"a,b\nc,d\ne,f\ng,h\ni,j\n", want: "line 1: a quote is not closed"},
		{content: "a,b,\"x\ny,z\"\nc,d\ne,f\ng,h\n", want: "line 1: a quote is not closed"},
		{content: "#go,#rust\nc,d\ne,f\ng,h\ni,j\n", want: `line 1: "#go,#rust" could be a comment`},
		{content: "a,b\n\xc0\xed\xed\xe0,c\n", want: "line 2: this is not UTF-8"},
		{
			content: "source,target,weigth\n1,2,3\n",
			opt:     edgefile.Options{WeightColumn: "weight"},
			want:    `did you mean "weigth"`,
		},
		{content: gzipped(t, strings.Repeat("1 2\n", 9999))[:60], want: "cut short"},
		{content: "PK\x03\x04", want: "workbook"},
		{content: strings.Repeat("x", 2<<20), want: "line 1: the line is longer than the limit of 1.0 MiB"},
	} {
		expectRefusal(t, c.content, readArcs(t, c.content, c.opt), c.want)
	}
}

func TestQuotedValuesOfSeveralLines(t *testing.T) {
	const note = "\"met at\n\n# work, in 2019\nb,c\n\""
	pastTheSample := strings.Repeat("x,a,b\n", 300)

	for _, c := range []readCase{
		{content: "source,target,note\na,b," + note + "\nb,d,x\n", want: "a>b=1 b>d=1"},
		{content: "note,source,target\n" + pastTheSample + note + ",b,d\nx,d,e\n", want: "a>b=1 b>d=1 d>e=1"},
	} {
		if got := readArcs(t, c.content, c.opt); got != c.want {
			t.Errorf("%.80q\n got %s\nwant %s", c.content, got, c.want)
		}
	}

	for _, content := range []string{
		// The value is the name of a node.
		"source,target\na,\"b\nc,d\"\n",
		// The next value's opening quote would close it.
		"source,target,note\na,b,\"x\nb,c,\"y\"\n",
		// It has more lines than the limit.
		"source,target,note\na,b,\"x\n" + strings.Repeat("b,c,y\n", 1001) + "\"\n",
	} {
		expectRefusal(t, content, readArcs(t, content, edgefile.Options{}), "line 2: a quote is not closed")
	}
}

func TestLookalikes(t *testing.T) {
	for other, alike := range map[string]bool{
		"zoë b":       true,
		"Zoe\u0308 B": true,
		"Zoë\u00a0B":  true,
		"Ｚoë B.":      true,
		"Zoe B":       false,
	} {
		warnings := edgefile.Lookalikes([]graph.Key{{Text: "Zoë B"}, {Text: other}})
		if warned := len(warnings) == 1; warned != alike {
			t.Errorf("%q: %q", other, warnings)
		}
	}
}

// FuzzRead checks that no input panics or gives a long message, and that whatever is read has valid keys.
func FuzzRead(f *testing.F) {
	for _, seed := range []string{
		"1 2\n",
		"source,target,weight\n\"a\",b,1\n",
		"sep=;\nx\n1;2;3,5\n",
		"a,b,c\n1\n2,3,4\n5,6,7\n8,9,1",
	} {
		f.Add(seed, byte(0))
		f.Add(seed, byte(0b100_010_01))
	}
	for _, c := range exportCases {
		f.Add(contentOf(f, exports+c.file), byte(0))
	}
	for content := range otherFormats {
		f.Add(content[:min(len(content), 200)], byte(1))
	}
	const longestMessage = 4000 // in bytes, of which an escaped character takes up to ten

	f.Fuzz(func(t *testing.T, content string, choices byte) {
		opt := smallFiles
		opt.Rules.Weighted, opt.NoHeader = choices&1 != 0, choices&2 != 0
		chosen := []string{"", "", "1", "2", "3", "0", "source", "b"}
		opt.SourceColumn, opt.TargetColumn = chosen[choices>>2&7], chosen[choices>>5]
		g, err := edgefile.Read(t.Context(), save(t, content), opt)
		if err != nil && len(err.Error()) > longestMessage {
			t.Fatal(err)
		}
		if err == nil && g.NodeLabels == nil {
			checkKeys(t, g)
		}
	})
}
