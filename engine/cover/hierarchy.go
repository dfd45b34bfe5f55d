package cover

import (
	"cmp"
	"slices"
)

// Hierarchy is a stack of nested covers of the same nodes. Each community below the top has one
// parent in the next level. A parent is the union of its children, and a node's coefficient in it
// is the sum of those in its children. So the finest level and the parents decide all the rest.
//
// The labels of the covers are the communities' ids, and no two communities share one, even across levels.
type Hierarchy struct {
	// Levels has at least one cover. Level 0 is the finest.
	Levels []*Cover
	// Parents[l][c] is the parent of community c of level l, as a community of level l+1.
	// The top level has no entry.
	Parents [][]uint32
	// Main is the level that equals the flat result.
	Main int
}

// ParentID returns the id of the parent of a community of a level. A community at the top has none.
func (h *Hierarchy) ParentID(level int, community uint32) (id int64, exists bool) {
	if level >= len(h.Parents) {
		return 0, false
	}
	return h.Levels[level+1].Label(h.Parents[level][community]), true
}

// Renumber gives the communities new labels. Those of the main level get their numbers, from 0 on,
// as in a flat result. The other levels follow, from the finest up. It replaces the covers with copies.
func (h *Hierarchy) Renumber() {
	next := h.Levels[h.Main].CommunityCount()
	for level, c := range h.Levels {
		first := 0
		if level != h.Main {
			first = next
			next += c.CommunityCount()
		}
		renumbered := *c
		renumbered.labels = make([]int64, c.CommunityCount())
		for i := range renumbered.labels {
			renumbered.labels[i] = int64(first + i)
		}
		h.Levels[level] = &renumbered
	}
}

// Merged returns the cover in which community i of c has the label labels[i]. Communities that
// get the same label become one, and a node's coefficients in them add up. into[i] is the
// community of the result that holds community i.
func (c *Cover) Merged(labels []int64) (merged *Cover, into []uint32) {
	groupOf, groupLabels := groupByLabel(labels)
	if len(groupLabels) == c.CommunityCount() && c.keepsOrderUnder(labels) {
		relabelled := *c // Only the labels differ, so the two share the rest of their memory.
		relabelled.labels = groupLabels
		return &relabelled, groupOf
	}

	merged = &Cover{
		nodeOffsets: make([]int64, c.NodeCount()+1),
		memberships: make([]Membership, 0, len(c.memberships)),
	}
	sizes := merged.addUpMemberships(c, groupOf, len(groupLabels))
	communityOf := merged.setCommunities(merged.membersByGroup(sizes), groupLabels, 1)

	for i, m := range merged.memberships {
		merged.memberships[i].Community = uint32(communityOf[m.Community])
	}
	for u := range uint32(merged.NodeCount()) {
		if memberships := merged.Of(u); len(memberships) > 1 {
			slices.SortFunc(memberships, strongestFirst)
		}
	}
	into = groupOf
	for i, group := range groupOf {
		into[i] = uint32(communityOf[group])
	}
	return merged, into
}

// keepsOrderUnder reports whether the communities would keep their numbers
// under other labels. Labels order only the communities that have the same members.
func (c *Cover) keepsOrderUnder(labels []int64) bool {
	for next := uint32(1); int(next) < len(labels); next++ {
		if labels[next] < labels[next-1] && slices.Equal(c.Members(next), c.Members(next-1)) {
			return false
		}
	}
	return true
}

// groupByLabel numbers the distinct labels in order of appearance, and returns the number of each entry.
func groupByLabel(labels []int64) (groupOf []uint32, distinct []int64) {
	groupOf = make([]uint32, len(labels))
	numbers := make(map[int64]uint32, len(labels))
	for i, label := range labels {
		group, known := numbers[label]
		if !known {
			group = uint32(len(distinct))
			numbers[label] = group
			distinct = append(distinct, label)
		}
		groupOf[i] = group
	}
	return groupOf, distinct
}

// addUpMemberships gives each node of c its memberships in groups of the communities of source.
// It returns the size of each group.
func (c *Cover) addUpMemberships(source *Cover, groupOf []uint32, groups int) (sizes []int) {
	sizes = make([]int, groups)
	position := slices.Repeat([]int64{-1}, groups) // of the latest membership in each group
	for u := range uint32(source.NodeCount()) {
		start := c.nodeOffsets[u]
		for _, m := range source.Of(u) {
			group := groupOf[m.Community]
			if position[group] >= start {
				sum := &c.memberships[position[group]].Coefficient
				*sum = min(*sum+m.Coefficient, 1)
				continue
			}
			position[group] = int64(len(c.memberships))
			c.memberships = append(c.memberships, Membership{Community: group, Coefficient: m.Coefficient})
			sizes[group]++
		}
		c.nodeOffsets[u+1] = int64(len(c.memberships))
		if c.nodeOffsets[u+1] == start+1 {
			c.memberships[start].Coefficient = 1 // Rounding may have left the sum just short.
		}
	}
	return sizes
}

// membersByGroup lists the nodes of each group, while the memberships of c still name groups.
func (c *Cover) membersByGroup(sizes []int) [][]uint32 {
	members := make([][]uint32, len(sizes))
	free := make([]uint32, len(c.memberships))
	for group, size := range sizes {
		members[group], free = free[:0:size], free[size:]
	}
	for u := range uint32(c.NodeCount()) {
		for _, m := range c.Of(u) {
			members[m.Community] = append(members[m.Community], u)
		}
	}
	return members
}

func strongestFirst(x, y Membership) int {
	return cmp.Or(cmp.Compare(y.Coefficient, x.Coefficient), cmp.Compare(x.Community, y.Community))
}
