package cover

import (
	"cmp"
	"math"
	"slices"
)

// Builder collects memberships in any order. The zero value is ready to use.
type Builder struct {
	entries []entry
	labels  []int64
	index   map[int64]uint32
}

type entry struct {
	node, group uint32
	strength    float64
}

// Grow makes room for n more memberships.
func (b *Builder) Grow(n int) { b.entries = slices.Grow(b.entries, n) }

// Add puts node u in the community with the given label. A node's coefficients
// will be in proportion to its strengths. Adding the same pair twice keeps the
// larger strength, and one that is not positive and finite adds nothing.
func (b *Builder) Add(u uint32, label int64, strength float64) {
	if !(strength > 0) || math.IsInf(strength, 1) {
		return
	}
	group, known := b.index[label]
	if !known {
		if b.index == nil {
			b.index = map[int64]uint32{}
		}
		group = uint32(len(b.labels))
		b.index[label] = group
		b.labels = append(b.labels, label)
	}
	b.entries = append(b.entries, entry{u, group, strength})
}

// Build returns the cover of n nodes, less the communities with under minSize
// members, and uses the builder up. Every node added must be less than n.
func (b *Builder) Build(n, minSize int) *Cover {
	slices.SortFunc(b.entries, func(x, y entry) int {
		if x.node != y.node {
			return cmp.Compare(x.node, y.node)
		}
		return cmp.Or(cmp.Compare(x.group, y.group), cmp.Compare(y.strength, x.strength))
	})
	b.entries = slices.CompactFunc(b.entries, func(x, y entry) bool { return x.node == y.node && x.group == y.group })

	c := &Cover{nodeOffsets: make([]int64, n+1), memberOffsets: []int64{0}}
	number := b.numberCommunities(c, minSize)
	c.memberships = make([]Membership, 0, len(c.members))
	rest := b.entries
	for u := range uint32(n) {
		for ; len(rest) > 0 && rest[0].node == u; rest = rest[1:] {
			if community := number[rest[0].group]; community >= 0 {
				c.memberships = append(c.memberships, Membership{uint32(community), rest[0].strength})
			}
		}
		c.nodeOffsets[u+1] = int64(len(c.memberships))
		normalise(c.Of(u))
	}
	return c
}

// numberCommunities fills in the members and labels of c, and returns each
// group's community, or -1 for one that is too small.
func (b *Builder) numberCommunities(c *Cover, minSize int) []int {
	members := make([][]uint32, len(b.labels))
	for _, e := range b.entries {
		members[e.group] = append(members[e.group], e.node)
	}
	number := make([]int, len(members))
	var kept []int
	for group := range members {
		number[group] = -1
		if len(members[group]) >= minSize {
			kept = append(kept, group)
		}
	}
	slices.SortFunc(kept, func(x, y int) int {
		return cmp.Or(cmp.Compare(len(members[y]), len(members[x])),
			slices.Compare(members[x], members[y]), cmp.Compare(b.labels[x], b.labels[y]))
	})
	for community, group := range kept {
		number[group] = community
		c.labels = append(c.labels, b.labels[group])
		c.members = append(c.members, members[group]...)
		c.memberOffsets = append(c.memberOffsets, int64(len(c.members)))
	}
	return number
}

// normalise sorts one node's memberships and scales them to sum to 1.
func normalise(row []Membership) {
	if len(row) == 0 {
		return
	}
	slices.SortFunc(row, func(x, y Membership) int {
		return cmp.Or(cmp.Compare(y.Coefficient, x.Coefficient), cmp.Compare(x.Community, y.Community))
	})
	largest, total := row[0].Coefficient, 0.0
	for _, m := range row {
		total += m.Coefficient / largest
	}
	for i := range row {
		row[i].Coefficient = max(row[i].Coefficient/largest/total, math.SmallestNonzeroFloat64)
	}
}
