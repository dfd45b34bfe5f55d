package edgefile_test

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/venngraph/venn/edgefile"
	"github.com/venngraph/venn/engine/graph"
)

var weighted = edgefile.Options{Rules: graph.Rules{Weighted: true}}

// smallFiles refuses a large graph. A short file can declare millions of nodes, which would slow a fuzzer down.
var smallFiles = edgefile.Options{
	Admit:     func(nodes, edges int64, _ bool) error { return refuseOver(10_000, nodes+edges) },
	AdmitText: func(bytes int64) error { return refuseOver(1<<20, bytes) },
}

func refuseOver(limit, size int64) error {
	if size > limit {
		return errors.New("too much")
	}
	return nil
}

// save writes a temporary file and returns its path.
func save(t testing.TB, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	return path
}

func gzipped(t testing.TB, text string) string {
	t.Helper()
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, err := io.WriteString(w, text)
	if err := errors.Join(err, w.Close()); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func utf16(t testing.TB, order unicode.Endianness, bom unicode.BOMPolicy, text string) string {
	t.Helper()
	encoded, err := unicode.UTF16(order, bom).NewEncoder().String(text)
	if err != nil {
		t.Fatal(err)
	}
	return encoded
}

// errorPrefix begins what readArcs and readGraph return for a file that is refused.
const errorPrefix = "error: "

// readArcs reads content as a directed graph, and returns its edges like "a>b=1 b>c=2", or the error.
func readArcs(t testing.TB, content string, opt edgefile.Options) string {
	opt.Rules.Directed = true
	g, err := edgefile.Read(t.Context(), save(t, content), opt)
	if err != nil {
		return errorPrefix + err.Error()
	}

	var edges []string
	for u, key := range g.Keys {
		neighbors, weights := g.Out(uint32(u))
		for i, v := range neighbors {
			edges = append(edges, fmt.Sprintf("%s>%s=%g", key.Text, g.Keys[v].Text, graph.Weight(weights, i)))
		}
	}
	return strings.Join(edges, " ")
}

// readGraph reads content, and returns its edges and isolated nodes like "a-b; c", or the error. A directed edge is
// "a>b", and a weighted one "a-b=2".
func readGraph(t testing.TB, content string, opt edgefile.Options) string {
	g, err := edgefile.Read(t.Context(), save(t, content), opt)
	if err != nil {
		return errorPrefix + err.Error()
	}
	link := "-"
	if g.Directed() {
		link = ">"
	}

	var parts []string
	for u, key := range g.Keys {
		neighbors, weights := g.Out(uint32(u))
		for i, v := range neighbors {
			edge := key.Text + link + g.Keys[v].Text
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

// expectRefusal checks that what readArcs or readGraph returned for content is an error with the wanted words.
func expectRefusal(t testing.TB, content, got, want string) {
	t.Helper()
	if !strings.HasPrefix(got, errorPrefix) || !strings.Contains(got, want) {
		t.Errorf("%.90q:\n got %s\nwant an error with %s", content, got, want)
	}
}

// checkKeys checks that every node has a name of its own, and that the nodes are numbered in the order of their names.
func checkKeys(t testing.TB, g *graph.Keyed) {
	t.Helper()
	distinct := slices.Compact(slices.Clone(g.Keys))
	switch {
	case len(g.Keys) != g.NodeCount():
		t.Fatalf("%d nodes have the keys %v", g.NodeCount(), g.Keys)
	case !slices.IsSorted(graph.Order(g.Keys)):
		t.Fatalf("the keys are out of order: %v", g.Keys)
	case len(distinct) != len(g.Keys):
		t.Fatalf("a key is repeated: %v", g.Keys)
	case slices.ContainsFunc(g.Keys, func(key graph.Key) bool { return key.Text == "" }):
		t.Fatalf("a key is empty: %v", g.Keys)
	}
}
