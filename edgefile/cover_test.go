package edgefile_test

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/venngraph/venn/edgefile"
	"github.com/venngraph/venn/engine/cover"
	"github.com/venngraph/venn/engine/graph"
)

// readableWriters are the writers whose output ReadCover reads.
var readableWriters = []func(io.Writer, *cover.Cover, []graph.Key) error{edgefile.WriteCover, edgefile.WriteCSV}

func keysOf(names ...string) []graph.Key {
	keys := make([]graph.Key, len(names))
	for u, name := range names {
		keys[u].Text = name
	}
	return keys
}

// roundTrip writes a cover to the file at path in each form, and returns an error unless it reads back the same.
func roundTrip(ctx context.Context, path string, want *cover.Cover, keys []graph.Key) error {
	for _, write := range readableWriters {
		var out bytes.Buffer
		if err := write(&out, want, keys); err != nil {
			return err
		}
		if err := os.WriteFile(path, out.Bytes(), 0o600); err != nil {
			return err
		}

		got, warnings, err := edgefile.ReadCover(ctx, path, keys, "")
		if err != nil {
			return fmt.Errorf("%q: %w", &out, err)
		}
		if len(warnings) > 0 {
			return fmt.Errorf("%q: warnings %q", &out, warnings)
		}
		for u := range uint32(len(keys)) {
			if !slices.Equal(got.Of(u), want.Of(u)) {
				return fmt.Errorf("%q: node %d has %v, want %v", &out, u, got.Of(u), want.Of(u))
			}
		}
	}
	return nil
}

func TestCoversReadBack(t *testing.T) {
	path := save(t, "")
	awkwardName := rapid.StringMatching(`[a1é=+'#", \t;-]{0,3}[ab]`)

	rapid.Check(t, func(r *rapid.T) {
		keys := keysOf(rapid.SliceOfNDistinct(awkwardName, 2, 8, rapid.ID).Draw(r, "names")...)
		var b cover.Builder
		for u := range uint32(len(keys)) {
			b.Add(u, 0, 1)
			b.Add(u, rapid.Int64Range(0, 2).Draw(r, "community"), 1)
		}

		if err := roundTrip(t.Context(), path, b.Build(len(keys), 1), keys); err != nil {
			r.Fatal(err)
		}
	})
}

func TestANameOfSeveralLinesInACover(t *testing.T) {
	keys := keysOf("=two\n\nlines", "b", "c")
	var b cover.Builder
	for u := range uint32(len(keys)) {
		b.Add(u, 0, 1)
	}
	if err := roundTrip(t.Context(), save(t, ""), b.Build(len(keys), 1), keys); err != nil {
		t.Error(err)
	}

	_, _, err := edgefile.ReadCover(t.Context(), save(t, "b\t\"c\nb\tc\"\n"), keys, "")
	if err == nil || !strings.Contains(err.Error(), "line 1: a quote") {
		t.Errorf("a stray quote gave %v", err)
	}
}

func TestPartitionsAsOtherToolsExportThem(t *testing.T) {
	keys := keysOf("1", "2", "3", "4", "5")

	for name, content := range map[string]string{
		"GDS": "nodeId,communityId,intermediateCommunityIds\n" +
			"1,9,\"[1,9]\"\n2,9,null\n3,4,\n4,4\n5,null,null\n",
		"Gephi":           "Id;Label;modularity_class\n1;a;0\n2;b;0\n3;c;1\n4;d;1\n5;e;\n",
		"community first": "community\tnode\nx\t1\nx\t2\ny\t3\ny\t4\n",
	} {
		c, warnings, err := edgefile.ReadCover(t.Context(), save(t, content), keys, "")
		if err != nil || len(warnings) > 0 || c.CommunityCount() != 2 {
			t.Fatalf("%s: %v, %v, %v", name, c, warnings, err)
		}
		if got := fmt.Sprint(c.Members(0), c.Members(1)); got != "[0 1] [2 3]" {
			t.Errorf("%s: the communities are %s", name, got)
		}
	}

	if got, _ := readCommunities(t, "1 1\n2 1\n3 2\n4 2\n", keys, edgefile.CoverOptions{}); got != "1 2 | 3 4" {
		t.Errorf("memberships without a header gave %s", got)
	}

	_, _, err := edgefile.ReadCover(t.Context(), save(t, "node,community\n1,a\n2,a,b\n"), keys, "")
	if err == nil || !strings.Contains(err.Error(), "line 3: there are 3 columns, and the header has 2") {
		t.Errorf("an extra column gave %v", err)
	}
}

func TestACoverNamesNodesInEitherUnicodeForm(t *testing.T) {
	// The last two keys are the two forms of one letter, and must stay apart.
	keys := keysOf("Zo\u00eb", "Jose\u0301", "\u00e5", "a\u030a")
	c, warnings, err := edgefile.ReadCover(t.Context(), save(t, "Zoe\u0308\tJos\u00e9\ta\u030a\n"), keys, "")
	if err != nil || len(warnings) > 0 || fmt.Sprint(c.Members(0)) != "[0 1 3]" {
		t.Error(c, warnings, err)
	}
}

// FuzzReadCover checks that no input panics, and that the coefficients of each node with a community sum to 1.
func FuzzReadCover(f *testing.F) {
	f.Add("1 2\n\"a b\"\t1\n")
	f.Add("node,community,coefficient\n'=c,0,0.5\n1,0,1\n")
	f.Add("#x\nId;group\n1;a\n")
	for _, c := range exportedCovers {
		f.Add(contentOf(f, exports+c.file))
	}
	f.Add("n.id,communityIds,communityCoefficients\n1,[0, 1],[0.5, 0.5]\n")
	keys := keysOf("1", "2", "=c", "a b")

	f.Fuzz(func(t *testing.T, content string) {
		c, _, err := edgefile.ReadCover(t.Context(), save(t, content), keys, "")
		if err != nil {
			return
		}

		for u := range uint32(len(keys)) {
			memberships := c.Of(u)
			sum := 0.0
			for _, m := range memberships {
				sum += m.Coefficient
			}
			sumsToOne := math.Abs(sum-1) < 1e-3 // false for NaN
			if len(memberships) > 0 && !sumsToOne {
				t.Fatalf("node %d has %v", u, memberships)
			}
		}
	})
}
