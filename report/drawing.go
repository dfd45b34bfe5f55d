package report

import (
	"context"
	"math"
	"runtime"
	"slices"

	"github.com/venngraph/venn/internal/parallel"
)

// Lengths in a drawing. The page scales them to fit its window.
const (
	// The largest community has maxCommunityRadius, and the others an area in proportion to their size.
	maxCommunityRadius = 60
	minCommunityRadius = 6
	// The gap between communities is loneCommunityGap over the square root of their number.
	loneCommunityGap = 200
	minCommunityGap  = 16

	memberRadius = 12
	memberGap    = 34
)

// Drawing every line would hide the discs. So the members on a page share a budget of lines
// equally, and each may have minLinksPerDisc in any case.
const (
	minLinksPerDisc  = 4
	memberLinkBudget = 6000
)

// On the map, a community has a line for this many of its largest overlaps, and of its strongest
// connections. Its panel lists more of them. The numbers were chosen by eye, on airports and novels.
const (
	drawnOverlaps    = 2
	drawnConnections = 2
	listedNeighbours = 8
)

// layOut gives a position to the communities on the map, and to the drawn members of each.
// The tasks run in parallel, and each writes fields that no other touches.
func (b *excerptBuilder) layOut(ctx context.Context) error {
	return parallel.For(ctx, runtime.GOMAXPROCS(0), 1+b.page.Openable, 1, func(_, task, _ int) {
		if task == 0 {
			b.layOutMap()
		} else {
			b.layOutMembers(task - 1)
		}
	})
}

// layOutMap places the communities, each near those that it has lines to.
func (b *excerptBuilder) layOutMap() {
	radii := make([]float64, b.page.Mapped)
	for c, members := range b.byCentrality[:b.page.Mapped] {
		relativeSize := float64(len(members)) / float64(len(b.byCentrality[0]))
		radii[c] = max(maxCommunityRadius*math.Sqrt(relativeSize), minCommunityRadius)
	}

	overlaps := b.countOverlaps(b.page.Openable)
	connections := b.countConnections(b.page.Openable)
	for c, members := range b.byCentrality[:b.page.Openable] {
		b.page.Communities[c].Shared = b.countShared(members)
		b.page.Communities[c].Neighbours = strongestNeighbours(connections, overlaps, c, listedNeighbours)
	}
	b.page.Overlaps = overlaps.lines(b.page.Mapped, drawnOverlaps)
	b.page.Connections = connections.lines(b.page.Mapped, drawnConnections)

	// Two communities with both kinds of line are linked twice, and so lie closer.
	var links [][2]int
	for _, line := range slices.Concat(b.page.Overlaps, b.page.Connections) {
		links = append(links, [2]int{line[0], line[1]})
	}

	gap := max(loneCommunityGap/math.Sqrt(float64(b.page.Mapped)), minCommunityGap)
	for c, centre := range arrange(radii, links, gap) {
		b.page.Communities[c].Disc = []int{roundToInt(centre.x), roundToInt(centre.y), roundToInt(radii[c])}
	}
}

// layOutMembers places the drawn members and via nodes of community c, by some of the edges among them.
func (b *excerptBuilder) layOutMembers(c int) {
	community := &b.page.Communities[c]
	members := b.drawnMembers(c, len(community.Members))
	roles := b.viaRoles[c][:len(community.Via)]

	maxLinks := max(minLinksPerDisc, memberLinkBudget/len(members)/b.page.Openable)
	links := slices.Concat(b.memberLinks(members, maxLinks), b.viaLinks(members, roles, maxLinks))
	for _, link := range links {
		community.Links = append(community.Links, link[0], link[1])
	}

	radii := slices.Repeat([]float64{memberRadius}, len(members)+len(roles))
	centres := arrange(radii, links, memberGap)
	for i, centre := range centres[:len(members)] {
		community.Members[i][1] = roundToInt(centre.x)
		community.Members[i][2] = roundToInt(centre.y)
	}
	for i, centre := range centres[len(members):] {
		community.Via[i][1] = roundToInt(centre.x)
		community.Via[i][2] = roundToInt(centre.y)
	}
}

// viaLinks picks the lines to via nodes, as pairs of indices in members followed by roles. Each member is
// linked to the strongest of its via nodes, and each via node to the most central of its members.
func (b *excerptBuilder) viaLinks(members []uint32, roles []viaRole, maxLinks int) [][2]int {
	if !b.page.ConnectsByVia {
		maxLinks = 1 // The edges among the members have taken the budget.
	}
	var links [][2]int
	linksOfVia := make([]int, len(roles))
	for i, u := range members {
		linksOfMember := 0
		for j, role := range roles {
			hasRoom := linksOfMember < maxLinks || linksOfVia[j] < minLinksPerDisc
			if hasRoom && holds(b.viaNeighbours(u), role.node) {
				links = append(links, [2]int{i, len(members) + j})
				linksOfMember++
				linksOfVia[j]++
			}
		}
	}
	return links
}

// memberLinks picks the edges to draw, as pairs of indices in members, which has the most
// central first. Each member is linked to the most central of its neighbours that come before it.
func (b *excerptBuilder) memberLinks(members []uint32, maxLinks int) [][2]int {
	earlierIndex := make(map[uint32]int, len(members))
	var links [][2]int
	for i, u := range members {
		var moreCentral []int
		neighbours, _ := b.undirected.Out(u)
		for _, v := range neighbours {
			if j, ok := earlierIndex[v]; ok {
				moreCentral = append(moreCentral, j)
			}
		}

		slices.Sort(moreCentral)
		for _, j := range firstN(moreCentral, maxLinks) {
			links = append(links, [2]int{j, i})
		}
		earlierIndex[u] = i
	}
	return links
}
