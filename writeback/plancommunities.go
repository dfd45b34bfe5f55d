package writeback

import (
	"cmp"
	"math"
	"slices"

	"github.com/venngraph/venn/engine/cover"
	"github.com/venngraph/venn/engine/metric"
	"github.com/venngraph/venn/internal/overlaplimit"
)

// communityPlan is the part of a plan for the community nodes and the overlaps between them. It
// depends on which members still exist, so it is made again if the write has to skip some. Its
// lists are sorted.
type communityPlan struct {
	stats map[int64]communityStats // of every wanted community, by community id

	add    []int64 // the ids of the communities that need a node
	update []int64 // the ids of the communities whose node is out of date
	retire []int64 // the database ids of the nodes that are not wanted

	deleteOverlaps []pair // of database ids
	putOverlaps    []overlap

	warnings []string // about the overlaps that are left out
}

// pair is the two ends of an overlap, as community ids or as the database ids of their nodes.
type pair struct{ from, to int64 }

func comparePairs(a, b pair) int {
	return cmp.Or(cmp.Compare(a.from, b.from), cmp.Compare(a.to, b.to))
}

// overlap is a relationship to write between two communities that share members.
type overlap struct {
	communities pair // of community ids, from the lower to the higher
	shared      int64
	exists      bool // the relationship is there, with another count
}

func (p communityPlan) nodeChanges() int { return len(p.add) + len(p.update) + len(p.retire) }

func (p communityPlan) overlapChanges() int { return len(p.deleteOverlaps) + len(p.putOverlaps) }

// statsOf returns the stats of some wanted communities, as the parallel lists that a statement takes.
func (p communityPlan) statsOf(ids []int64) (sizes []int64, conductances []float64) {
	for _, id := range ids {
		sizes = append(sizes, p.stats[id].size)
		conductances = append(conductances, p.stats[id].conductance)
	}
	return sizes, conductances
}

// planCommunities compares the community nodes and overlaps that the wanted memberships call for with
// those that exist. If the job writes only properties, it wants none, so any that exist are removed.
func (w *Writer) planCommunities(want memberships, existing map[int64]communityNode) communityPlan {
	var p communityPlan
	var selected overlapSelection
	if w.opt.Names.CommunityLabel != "" {
		c := want.cover()
		p.stats = measureCommunities(c, w.conductances(c))
		selected = selectOverlaps(c, int(overlaplimit.For(want.memberCount())))
		p.warnings = selected.warnings(w.opt.Names.OverlapType)
	}
	p.planNodes(existing, w.stored.strays)
	p.planOverlaps(selected.overlaps, existing, w.stored.overlaps)
	return p
}

func (w *Writer) conductances(c *cover.Cover) []float64 {
	if w.opt.Conductances != nil {
		return w.opt.Conductances(c)
	}
	return metric.Conductances(w.graph.Graph, c)
}

// measureCommunities returns the stats of each community by its id, rounded as they will be stored.
func measureCommunities(c *cover.Cover, conductances []float64) map[int64]communityStats {
	stats := make(map[int64]communityStats, c.CommunityCount())
	for i, conductance := range conductances {
		community := uint32(i)
		stats[c.Label(community)] = communityStats{
			size:        int64(len(c.Members(community))),
			conductance: math.Round(conductance*precision) / precision,
		}
	}
	return stats
}

// planNodes fills in add, update and retire from p.stats.
func (p *communityPlan) planNodes(existing map[int64]communityNode, strays []communityNode) {
	for id, stats := range p.stats {
		c, exists := existing[id]
		switch {
		case !exists:
			p.add = append(p.add, id)
		case c.stats != stats || c.hasFormerLabel || c.emptied:
			p.update = append(p.update, id)
		}
	}

	for id, c := range existing {
		if _, wanted := p.stats[id]; !wanted && !c.isFullyRetired() {
			p.retire = append(p.retire, c.node)
		}
	}
	for _, c := range strays {
		if !c.isFullyRetired() {
			p.retire = append(p.retire, c.node)
		}
	}

	slices.Sort(p.add)
	slices.Sort(p.update)
	slices.Sort(p.retire)
}

// planOverlaps fills in deleteOverlaps and putOverlaps. wanted goes by community ids, and stored by the
// database ids of their nodes. A stored overlap that is corrupt is deleted, and written anew if wanted.
func (p *communityPlan) planOverlaps(wanted []sharedMembers, existing map[int64]communityNode, stored map[pair]int64) {
	kept := map[pair]bool{}
	for _, o := range wanted {
		from, hasFrom := existing[o.communities.from]
		to, hasTo := existing[o.communities.to]
		nodes := pair{from: from.node, to: to.node}

		exists := hasFrom && hasTo && stored[nodes] > 0
		if exists {
			kept[nodes] = true
		}
		if !exists || stored[nodes] != o.count {
			p.putOverlaps = append(p.putOverlaps, overlap{communities: o.communities, shared: o.count, exists: exists})
		}
	}

	for nodes := range stored {
		if !kept[nodes] {
			p.deleteOverlaps = append(p.deleteOverlaps, nodes)
		}
	}
	slices.SortFunc(p.deleteOverlaps, comparePairs)
}
