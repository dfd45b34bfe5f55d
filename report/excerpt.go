package report

import (
	"context"
	"math"
)

// limits say how much of a result a page holds.
type limits struct {
	communities int // on the map
	memberships int // drawn, over all communities
	nodes       int // that a search can find
	bridges     int // in the table
}

// fullPage has the limits to try first. docs/report.md quotes them.
var fullPage = limits{communities: 600, memberships: 40_000, nodes: 60_000, bridges: 200}

// shrunkFor returns the limits to try after these gave a page of pageBytes, which is too large.
// It assumes that each step takes a quarter off the page.
func (l limits) shrunkFor(pageBytes int) limits {
	for ; pageBytes > maxPageBytes; pageBytes = pageBytes * 3 / 4 {
		l = limits{
			communities: l.communities * 4 / 5,
			memberships: l.memberships * 2 / 3,
			nodes:       l.nodes * 2 / 3,
			bridges:     l.bridges * 4 / 5,
		}
	}
	return l
}

const (
	// The cap on the members drawn of one community is in this range, in steps of drawnCapStep.
	minDrawnCap  = 20
	maxDrawnCap  = 250
	drawnCapStep = 10

	// A community has a via node drawn for every membersPerVia of that cap, and may have minDrawnVia in any case.
	membersPerVia = 10
	minDrawnVia   = 8
	maxDrawnVia   = maxDrawnCap / membersPerVia
	// Where the members have edges of their own, those are the picture, and few via nodes are added to it.
	drawnViaBesideEdges = 5

	// maxKeyBytes is the longest key that goes on the page, for its Cypher.
	maxKeyBytes = 400
)

// excerptBuilder collects the part of a result that goes on a page. It gives each node and
// community the next index when it is first added.
type excerptBuilder struct {
	*ranking
	page pageData
	// These give the index on the page by the number in the graph or the cover.
	nodeIndex, viaIndex, communityIndex map[uint32]int
	labelIndex, keyLabelIndex           map[string]int
}

// excerpt returns as much of the result as fits within the limits, laid out for drawing.
func (r *ranking) excerpt(ctx context.Context, room limits) (*pageData, error) {
	b := &excerptBuilder{
		ranking:        r,
		nodeIndex:      map[uint32]int{},
		viaIndex:       map[uint32]int{},
		communityIndex: map[uint32]int{},
		labelIndex:     map[string]int{},
		keyLabelIndex:  map[string]int{},
		page: pageData{
			Communities:    []pageCommunity{},
			Openable:       r.openableCount(room),
			Mapped:         min(room.communities, len(r.byCentrality)),
			Nodes:          []pageNode{},
			Via:            []pageVia{},
			Bridges:        []int{},
			Labels:         []string{""},
			HasEdges:       r.Graph.EdgeCount() > 0,
			SimilarPairs:   r.hasSimilarPairs(),
			ConnectsByVia:  r.connectsByVia(),
			MixedLabels:    len(r.memberLabels) > 1,
			CommunityCount: len(r.byCentrality),
			MemberCount:    len(r.members),
			BridgeCount:    len(r.bridges),
			Stored:         r.Stored,
			Queries:        r.Queries,
		},
	}
	if r.Via != nil {
		b.page.ViaNoun = r.viaNoun()
	}

	// A cover numbers its communities from the largest. They are added first, so the index
	// of one that can be opened is its number.
	for c := range uint32(b.page.Openable) {
		b.addTitledCommunity(c)
	}
	b.addLabelCounts()
	b.addBridges(room.bridges)
	b.addDrawnMembers(room.memberships)
	b.addSearchableNodes(room.nodes)

	return &b.page, b.layOut(ctx)
}

// openableCount returns how many of the largest communities have their members drawn. Those on the map do. So do
// all the others if the whole result takes at most half the room, as thousands of small fraud rings do.
// A node in k communities counts k times in each, as that is what it costs to find their overlaps.
func (r *ranking) openableCount(room limits) int {
	cost := 0
	for _, u := range r.members {
		cost += len(r.Cover.Of(u)) * len(r.Cover.Of(u))
	}
	if cost <= room.memberships/2 {
		return len(r.byCentrality)
	}
	return min(room.communities, len(r.byCentrality))
}

// addBridges fills the table of bridging nodes, which names their communities by title.
func (b *excerptBuilder) addBridges(room int) {
	for _, u := range firstN(b.bridges, room) {
		for _, membership := range b.Cover.Of(u) {
			b.addTitledCommunity(membership.Community)
		}
		b.page.Bridges = append(b.page.Bridges, b.addNode(u))
	}
}

// addDrawnMembers adds the members and via nodes that are drawn of each community that can be opened.
// They have no position yet.
func (b *excerptBuilder) addDrawnMembers(room int) {
	limit := b.drawnCap(b.page.Openable, room)
	viaLimit := max(limit/membersPerVia, minDrawnVia)
	if !b.page.ConnectsByVia {
		viaLimit = drawnViaBesideEdges
	}
	for c := range b.page.Openable {
		for _, u := range b.drawnMembers(c, limit) {
			member := [3]int{b.addNode(u)} // This can move Communities, so it comes first.
			b.page.Communities[c].Members = append(b.page.Communities[c].Members, member)
		}
		for _, role := range firstN(b.viaRoles[c], viaLimit) {
			via := [4]int{b.addVia(role.node), 0, 0, role.joined}
			b.page.Communities[c].Via = append(b.page.Communities[c].Via, via)
		}
	}
}

// addSearchableNodes adds the nodes with most edges until the page has room of them.
func (b *excerptBuilder) addSearchableNodes(room int) {
	for _, u := range b.members {
		if len(b.page.Nodes) >= room {
			return
		}
		b.addNode(u)
	}
}

// drawnCap returns the highest cap on the members drawn of a community with which the
// largest count communities have at most room members drawn in all.
func (r *ranking) drawnCap(count, room int) int {
	for limit := maxDrawnCap; limit > minDrawnCap; limit -= drawnCapStep {
		total := 0
		for _, members := range r.byCentrality[:count] {
			total += min(len(members), limit)
		}
		if total <= room {
			return limit
		}
	}
	return minDrawnCap
}

// drawnMembers returns at most limit members of community c, most central first. Shared
// members are seldom the most central, so up to a third of the places are kept for them.
func (r *ranking) drawnMembers(c, limit int) []uint32 {
	members := r.byCentrality[c]
	if len(members) <= limit {
		return members
	}

	unsharedPlaces := limit - min(r.countShared(members), limit/3)
	var drawn []uint32
	for _, u := range members {
		if !r.isShared(u) {
			if unsharedPlaces == 0 {
				continue
			}
			unsharedPlaces--
		}
		drawn = append(drawn, u)
		if len(drawn) == limit {
			break
		}
	}
	return drawn
}

// addCommunity returns the index of a community, which it adds if that is new.
func (b *excerptBuilder) addCommunity(c uint32) int {
	if index, ok := b.communityIndex[c]; ok {
		return index
	}
	community := pageCommunity{ID: int64(c), Size: len(b.byCentrality[c]), UserTitle: b.userTitle(c)}
	if b.Stored {
		community.ID = b.Cover.Label(c)
	}

	index := len(b.page.Communities)
	b.communityIndex[c] = index
	b.page.Communities = append(b.page.Communities, community)
	return index
}

// addTitledCommunity adds a community with its title. Titles take space, so the others go by their id.
func (b *excerptBuilder) addTitledCommunity(c uint32) {
	index := b.addCommunity(c)
	community := &b.page.Communities[index]
	community.Unranked = b.unranked[c]
	if community.UserTitle == "" {
		community.Namesake, community.Title = b.title(c)
	}
}

// addVia returns the index of a via node, which it adds if that is new.
func (b *excerptBuilder) addVia(v uint32) int {
	if index, ok := b.viaIndex[v]; ok {
		return index
	}
	index := len(b.page.Via)
	b.viaIndex[v] = index
	b.page.Via = append(b.page.Via, pageVia{
		Name:   shorten(b.viaName(v), maxNameRunes),
		Label:  b.addLabel(b.label(v)),
		Degree: b.viaDegree(v),
	})
	return index
}

// addNode returns the index of a node, which it adds with its communities if that is new.
func (b *excerptBuilder) addNode(u uint32) int {
	if index, ok := b.nodeIndex[u]; ok {
		return index
	}
	node := pageNode{
		Name:      b.name(u),
		KeyLabel:  b.addKeyLabel(u),
		Label:     b.addLabel(b.label(u)),
		Degree:    b.degree(u),
		ViaDegree: b.viaDegree(u),
	}

	key := b.Graph.Keys[u]
	switch {
	case len(key.Text) > maxKeyBytes:
		node.KeyKind = omittedKey
	case key.Number:
		node.KeyKind = numberKey
	default:
		node.KeyKind = textKey
	}
	if node.KeyKind != omittedKey && key.Text != node.Name {
		node.Key = key.Text
	}

	for _, membership := range b.Cover.Of(u) {
		thousandths := max(roundToInt(1000*membership.Coefficient), 1)
		node.Memberships = append(node.Memberships, b.addCommunity(membership.Community), thousandths)
	}

	index := len(b.page.Nodes)
	b.nodeIndex[u] = index
	b.page.Nodes = append(b.page.Nodes, node)
	return index
}

func roundToInt(x float64) int { return int(math.Round(x)) }

// firstN returns the first n items, or all if there are fewer.
func firstN[T any](items []T, n int) []T { return items[:min(n, len(items))] }
