package edgefile

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/venngraph/venn/engine/graph"
)

// transcript is all that a caller can observe while an edge list is read.
type transcript struct {
	edges    []graph.Edge
	admitted [][2]int64 // the nodes and rows of each call of Admit
	keys     []graph.Key
	sides    *sides
	warnings []string
	err      string
}

// refusedWeight is a weight at which the visitor of transcribe fails.
const refusedWeight = 13

func transcribe(t *testing.T, path string, opt Options, generalOnly bool) (seen transcript) {
	opt.Admit = func(nodes, rows int64, _ bool) error {
		seen.admitted = append(seen.admitted, [2]int64{nodes, rows})
		return nil
	}
	err := withSource(t.Context(), path, opt, weightsOnRequest, func(source edgeSource) error {
		list, isList := source.(*edgeList)
		if !isList {
			return nil
		}
		list.generalOnly = generalOnly
		err := list.eachEdge(t.Context(), func(u, v uint32, weight float64) error {
			if weight == refusedWeight {
				return errors.New("refused")
			}
			seen.edges = append(seen.edges, graph.Edge{From: u, To: v, Weight: weight})
			return nil
		})
		seen.warnings = list.file.Warnings()
		if err == nil {
			seen.keys, seen.sides = list.keys(), list.sides()
		}
		return err
	})
	seen.err = fmt.Sprint(err)
	return seen
}

// pathsDiffer says how the fast paths and the general one differ on a file, or returns "".
func pathsDiffer(t *testing.T, dir, content string, opt Options) string {
	path := filepath.Join(dir, "edges")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	want := transcribe(t, path, opt, true)
	opt.Workers = 2
	if got := transcribe(t, path, opt, false); !reflect.DeepEqual(got, want) {
		return fmt.Sprintf("the fast paths give %.600s\nand the general one %.600s", fmt.Sprint(got), fmt.Sprint(want))
	}
	return ""
}

// sampledRows returns enough rows to settle the layout. The fast paths for lines begin after them.
func sampledRows(separator string) string {
	return strings.Repeat("1"+separator+"2"+separator+"3\n", evidenceLines)
}

var (
	oddFields = []string{
		"", " ", "a b", " a", "a ", "a\t", `"a"`, `"a,b"`, `a"b`, `"a`, "\"a\nb\"", "#a", "%", "# a", "-1", "1,5",
		"null", "NA", "source", "target",
		"13", "Zoë", "Zo\xeb", "\u00a0a", "a\u2003", "\ufeffa", "a\x1a", "a\x00", "a\v", "a\x7f",
	}
	usualFields = []string{"1", "2", "007", "0.5", "12345678", "123456789", "1234567890"}
)

func TestFastPathsAgreeWithTheGeneralOne(t *testing.T) {
	dir := t.TempDir()
	field := rapid.OneOf(rapid.SampledFrom(usualFields), rapid.SampledFrom(usualFields), rapid.SampledFrom(oddFields))
	lineEnd := rapid.SampledFrom([]string{"\n", "\n", "\r\n", "\r", "\n\n", "\r\r\n", ""})

	rapid.Check(t, func(t2 *rapid.T) {
		separator := rapid.SampledFrom([]string{"\t", ",", ";", "|", " "}).Draw(t2, "separator")
		content := sampledRows(separator)
		if rapid.Bool().Draw(t2, "header") {
			content = strings.Join([]string{"source", "target", "weight\n"}, separator) + content
		}
		for range rapid.IntRange(1, 8).Draw(t2, "rows") {
			fields := rapid.SliceOfN(field, 2, 3).Draw(t2, "fields")
			content += strings.Join(fields, separator) + lineEnd.Draw(t2, "line end")
		}

		opt := Options{Bipartite: rapid.Bool().Draw(t2, "bipartite")}
		if rapid.Bool().Draw(t2, "weighted") {
			opt.Rules.Weighted, opt.DefaultWeight = true, new(1.0)
		}
		if difference := pathsDiffer(t, dir, content, opt); difference != "" {
			t2.Fatal(difference)
		}
	})
}

// The file spans many buffers and several batches, and its last two rows are both at fault.
func TestFastPathsAgreeOnALongFile(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	var text strings.Builder
	for range 2*checkEvery + 100 {
		form := "%d"
		if random.IntN(100) == 0 {
			form = []string{"node-number-%d", "é%d", `"%d"`}[random.IntN(3)]
		}
		name := fmt.Sprintf(form, random.IntN(5000))
		fmt.Fprintf(&text, "%d,%s,2%s", random.IntN(5000), name, []string{"\n", "\r\n"}[random.IntN(2)])
	}
	opt := Options{Rules: graph.Rules{Weighted: true}}
	for _, ending := range []string{"", "1,2,13\n3\n"} {
		if difference := pathsDiffer(t, t.TempDir(), text.String()+ending, opt); difference != "" {
			t.Errorf("ending in %q, %s", ending, difference)
		}
	}
}

func FuzzFastPaths(f *testing.F) {
	for i, field := range oddFields {
		f.Add("1,"+field+"\r\n"+field+" 2\n", byte(i))
	}
	f.Fuzz(func(t *testing.T, rows string, choices byte) {
		separator := separators[int(choices>>2)%len(separators)]
		opt := Options{Rules: graph.Rules{Weighted: choices&1 != 0}, Bipartite: choices&2 != 0}
		for _, content := range []string{rows, sampledRows(string(separator)) + rows} {
			if difference := pathsDiffer(t, t.TempDir(), content, opt); difference != "" {
				t.Fatal(difference)
			}
		}
	})
}

func TestNameTableAgreesWithAMap(t *testing.T) {
	type sidedName struct {
		text string
		side side
	}
	for _, bipartite := range []bool{false, true} {
		random := rand.New(rand.NewPCG(3, 4))
		table := newNameTable(bipartite)
		numberOf := map[sidedName]uint32{}
		var wantKeys []graph.Key
		var wantSides []side

		// So many names that some have the same tag, both among those that fit a word and among the others.
		for range 300 {
			var list nameList
			var want []uint32
			for i := range 2 * lookupRows {
				name := sidedName{text: "0000000"[:random.IntN(2)*7] + fmt.Sprint(random.IntN(60_000))}
				if bipartite {
					name.side = side(i % 2)
				}
				if _, known := numberOf[name]; !known {
					numberOf[name] = uint32(len(numberOf))
					wantKeys, wantSides = append(wantKeys, graph.Key{Text: name.text}), append(wantSides, name.side)
				}
				list.add(name.text)
				want = append(want, numberOf[name])
			}
			if got := table.numberAll(nil, &list, 0, len(want)); !slices.Equal(got, want) {
				t.Fatalf("bipartite %t: the numbers are %v, want %v", bipartite, got, want)
			}
		}
		if !slices.Equal(table.takeKeys(), wantKeys) || !slices.Equal(table.sides, wantSides) {
			t.Errorf("bipartite %t: the keys or their sides differ from those that were added", bipartite)
		}
	}
}
