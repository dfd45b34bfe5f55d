package via

import (
	"maps"
	"testing"

	"github.com/venngraph/venn/engine/cover"
	"github.com/venngraph/venn/internal/testkit/testgraph"
)

func coverOf(n int, byLabel map[int64][]uint32) *cover.Cover {
	var b cover.Builder
	for label, nodes := range byLabel {
		for _, u := range nodes {
			b.Add(u, label, 1)
		}
	}
	return b.Build(n, 1)
}

// labelsOf returns the coefficients of a node by label.
func labelsOf(c *cover.Cover, u uint32) map[int64]float64 {
	labels := map[int64]float64{}
	for _, m := range c.Of(u) {
		labels[c.Label(m.Community)] = m.Coefficient
	}
	return labels
}

func TestMembersDropsViaNodesAndMergesDuplicates(t *testing.T) {
	in := input{members: 4}
	a, b := in.join(0, 1), in.join(1, 2, 3)
	found := coverOf(in.Nodes, map[int64][]uint32{7: {0, 1, a}, 8: {0, 1}, 9: {1, 2}, 10: {3, a, b}, 11: {a, b}})

	got := in.prepare(t, Options{}).Members(found, 2)
	wantCommunities(t, got, [][]uint32{{0, 1}, {1, 2}})
	if want := (map[int64]float64{7: 2.0 / 3, 9: 1.0 / 3}); !maps.EqualFunc(labelsOf(got, 1), want, near) {
		t.Errorf("node 1 has %v, want %v", labelsOf(got, 1), want)
	}
	if got.NodeCount() != in.members {
		t.Errorf("the cover has %d nodes, want %d", got.NodeCount(), in.members)
	}
}

func TestExtendPutsAViaNodeWithMostOfItsMembers(t *testing.T) {
	in := input{members: 7}
	want := map[uint32]map[int64]float64{
		in.join(0, 1, 4): {70: 1},
		in.join(1, 3, 4): {80: 1}, // ties, which the smaller wins,
		in.join(0, 4):    {80: 1},
		in.join(5, 6):    {},
	}
	p := in.prepare(t, Options{})
	extended := p.Extend(coverOf(in.members, map[int64][]uint32{70: {0, 1, 2, 3}, 80: {3, 4}}))
	for i, x := range p.Origin {
		if got := labelsOf(extended, uint32(in.members+i)); !maps.Equal(got, want[x]) {
			t.Errorf("via node %d has %v, want %v", x, got, want[x])
		}
	}
}

func TestExtendKeepsTheMembersAsTheyAre(t *testing.T) {
	for seed := range uint64(50) {
		in := randomInput(seed, true)
		c := testgraph.RandomCover(seed, in.members)
		for _, opt := range everyMethod() {
			p := in.prepare(t, opt)
			extended := p.Extend(c)
			if extended.NodeCount() != p.Graph.NodeCount() {
				t.Fatalf("seed %d, %+v: got %d nodes, want %d", seed, opt, extended.NodeCount(), p.Graph.NodeCount())
			}
			for u := range uint32(in.members) {
				if got, want := labelsOf(extended, u), labelsOf(c, u); !maps.EqualFunc(got, want, near) {
					t.Fatalf("seed %d, %+v: member %d has %v, want %v", seed, opt, u, got, want)
				}
			}
		}
	}
}
