package cover_test

import (
	"fmt"
	"math"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/venngraph/venn/engine/cover"
)

type row struct {
	Node     uint32
	Label    int64
	Strength float64
}

func build(rows []row, n, minSize int) *cover.Cover {
	var b cover.Builder
	for _, r := range rows {
		b.Add(r.Node, r.Label, r.Strength)
	}
	return b.Build(n, minSize)
}

func TestCoverAgreesWithMaps(t *testing.T) {
	const n = 10
	rapid.Check(t, func(t *rapid.T) {
		rows := rapid.SliceOf(rapid.Custom(func(t *rapid.T) row {
			return row{rapid.Uint32Range(0, n-1).Draw(t, "node"), rapid.Int64Range(-3, 3).Draw(t, "label"),
				rapid.SampledFrom([]float64{0, -1, 1e-9, 1, 2, 1e9}).Draw(t, "strength")}
		})).Draw(t, "rows")
		minSize := rapid.IntRange(1, 3).Draw(t, "minSize")
		want := map[int64]map[uint32]float64{}
		for _, r := range rows {
			if r.Strength > 0 {
				if want[r.Label] == nil {
					want[r.Label] = map[uint32]float64{}
				}
				want[r.Label][r.Node] = max(want[r.Label][r.Node], r.Strength)
			}
		}
		var totals [n]float64
		for label, members := range want {
			if len(members) < minSize {
				delete(want, label)
				continue
			}
			for u, s := range members {
				totals[u] += s
			}
		}

		c := build(rows, n, minSize)
		if c.CommunityCount() != len(want) {
			t.Fatalf("%d communities, want %d", c.CommunityCount(), len(want))
		}
		for id := range uint32(len(want)) {
			members := c.Members(id)
			if len(members) != len(want[c.Label(id)]) || !slices.IsSorted(members) || (id > 0 && len(members) > len(c.Members(id-1))) {
				t.Fatalf("community %d is %v", id, members)
			}
			for _, u := range members {
				if !c.Has(u, id) {
					t.Fatalf("node %d lacks community %d", u, id)
				}
			}
		}
		for u := range uint32(n) {
			for i, m := range c.Of(u) {
				share := want[c.Label(m.Community)][u] / totals[u]
				if math.Abs(m.Coefficient/share-1) > 1e-12 || (i > 0 && m.Coefficient > c.Of(u)[i-1].Coefficient) {
					t.Fatalf("node %d has %v", u, c.Of(u))
				}
			}
		}
		if !reflect.DeepEqual(c, build(rapid.Permutation(rows).Draw(t, "order"), n, minSize)) {
			t.Fatal("the order of rows changed the cover")
		}
	})
}

func ExampleBuilder() {
	c := build([]row{{0, 70, 1}, {1, 70, 3}, {1, 80, 1}, {2, 80, 1}, {3, 80, 1}}, 4, 2)
	fmt.Println(c.Members(0), c.Members(1), c.Of(1))
	// Output: [1 2 3] [0 1] [{1 0.75} {0 0.25}]
}
