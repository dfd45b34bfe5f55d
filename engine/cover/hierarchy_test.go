package cover_test

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/venngraph/venn/engine/cover"
)

func TestMergedAddsUpTheCoefficientsOfEachLabel(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var b cover.Builder
		for _, r := range rapid.SliceOf(rapid.Custom(drawRow)).Draw(t, "rows") {
			b.Add(r.Node, r.Label, r.Strength)
		}
		c := b.Build(nodes, 1)
		labels := rapid.SliceOfN(rapid.Int64Range(0, 3), c.CommunityCount(), c.CommunityCount()).Draw(t, "labels")
		merged, into := c.Merged(labels)

		for u := range uint32(nodes) {
			want := map[int64]float64{}
			for _, m := range c.Of(u) {
				want[labels[m.Community]] += m.Coefficient
				if merged.Label(into[m.Community]) != labels[m.Community] {
					t.Fatalf("community %d has gone into the wrong one", m.Community)
				}
			}
			if len(merged.Of(u)) != len(want) {
				t.Fatalf("node %d has %v, want %v", u, merged.Of(u), want)
			}
			for _, m := range merged.Of(u) {
				isListed := slices.Contains(merged.Members(m.Community), u)
				if !isListed || math.Abs(m.Coefficient-want[merged.Label(m.Community)]) > 1e-12 {
					t.Fatalf("node %d has %v, want %v", u, merged.Of(u), want)
				}
			}
		}
	})
}

func TestRenumberGivesTheMainLevelTheIDsOfAFlatResult(t *testing.T) {
	var b cover.Builder
	for u := range uint32(4) {
		b.Add(u, 70+int64(u), 1)
	}
	fine := b.Build(4, 1)
	main, toMain := fine.Merged([]int64{9, 8, 8, 8})
	top, toTop := main.Merged([]int64{5, 5})
	h := cover.Hierarchy{Levels: []*cover.Cover{fine, main, top}, Parents: [][]uint32{toMain, toTop}, Main: 1}
	h.Renumber()

	parent, _ := h.ParentID(0, 0)
	grandparent, _ := h.ParentID(1, 1)
	if got := []int64{h.Levels[0].Label(0), parent, grandparent}; !slices.Equal(got, []int64{2, 1, 6}) {
		t.Errorf("the path of node 0 is %v", got)
	}
	if _, exists := h.ParentID(2, 0); exists || fine.Label(0) != 70 {
		t.Error("the top has a parent, or the caller's cover has changed")
	}
}

func TestNewLabelsNumberTheCommunitiesAsABuilderWould(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		// With so few nodes, many communities have the same members, and only their labels order them.
		const nodeCount = 2
		memberSets := rapid.SliceOf(rapid.SampledFrom([][]uint32{{0}, {1}, {0, 1}})).Draw(t, "members")
		var original cover.Builder
		for label, members := range memberSets {
			for _, u := range members {
				original.Add(u, int64(label), 1)
			}
		}
		c := original.Build(nodeCount, 1)
		count := c.CommunityCount()
		labels := rapid.SliceOfNDistinct(rapid.Int64(), count, count, rapid.ID).Draw(t, "labels")

		var relabelled cover.Builder
		for community, label := range labels {
			for _, u := range c.Members(uint32(community)) {
				relabelled.Add(u, label, 1)
			}
		}
		want := relabelled.Build(nodeCount, 1)
		got, into := c.Merged(labels)
		for community := range uint32(count) {
			if got.Label(community) != want.Label(community) || got.Label(into[community]) != labels[community] {
				t.Fatalf("label %d is %d, want %d", community, got.Label(community), want.Label(community))
			}
		}
	})
}
