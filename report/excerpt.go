package report

import (
	"cmp"
	"context"
	"maps"
	"math"
	"runtime"
	"slices"

	"github.com/venngraph/venn/internal/parallel"
)

// limits say how much of a result a page holds.
type limits struct {
	communities int // on the map
	memberships int // drawn, over all of them
	nodes       int // that a search can find
	bridges     int // in the table
}

func (l limits) less() limits {
	return limits{l.communities * 4 / 5, l.memberships * 2 / 3, l.nodes * 2 / 3, l.bridges * 4 / 5}
}

const (
	// The bounds on the members that are drawn of one community.
	fewestDrawn, mostDrawn = 20, 250
	// A member is drawn with its edges to this many more central ones, and a community with as many of its overlaps.
	drawnLinks = 4
	// maxKey is the longest key that goes on the page, for its Cypher.
	maxKey = 400
)

// data is what the script reads. Nodes and communities refer to each other by their place in it.
type data struct {
	Communities []community `json:"communities"` // those on the map come first
	Mapped      int         `json:"mapped"`
	Overlaps    [][3]int    `json:"overlaps"` // two communities, and how many nodes they share
	Nodes       []node      `json:"nodes"`
	Bridges     []int       `json:"bridges"`

	CommunityCount int     `json:"communityCount"` // of the whole result
	MemberCount    int     `json:"memberCount"`
	BridgeCount    int     `json:"bridgeCount"`
	Stored         bool    `json:"stored"`
	Queries        Queries `json:"queries"`
}

// There are many of these two, so their keys are short.
type (
	community struct {
		ID      int64    `json:"i"`
		Size    int      `json:"s"`
		Shared  int      `json:"h,omitempty"` // members that are in another too
		Title   []string `json:"t,omitempty"`
		Disc    []int    `json:"d,omitempty"` // x, y and radius on the map
		Members [][3]int `json:"m,omitempty"` // node, x and y, most central first
		Links   []int    `json:"l,omitempty"` // pairs of places in Members
	}
	node struct {
		Name   string `json:"n"`
		Key    string `json:"k,omitempty"` // if it is not the name
		Kind   int    `json:"y,omitempty"` // of key: 0 for text, 1 for a number, 2 if it is too long
		Degree int    `json:"g"`
		In     []int  `json:"c"` // pairs of a community and a coefficient in thousandths, strongest first
	}
)

// excerptor numbers nodes and communities as they come onto the page.
type excerptor struct {
	*ranking
	data
	nodeAt, communityAt map[uint32]int
}

func (r *ranking) excerpt(ctx context.Context, room limits) (*data, error) {
	e := &excerptor{ranking: r, nodeAt: map[uint32]int{}, communityAt: map[uint32]int{}, data: data{
		Mapped: min(room.communities, len(r.central)), CommunityCount: len(r.central), MemberCount: len(r.members), BridgeCount: len(r.bridges),
		Stored: r.Stored, Queries: r.Queries, Communities: []community{}, Overlaps: [][3]int{}, Nodes: []node{}, Bridges: []int{},
	}}
	for c := range uint32(e.Mapped) { // a cover has its largest first
		e.addCommunity(c, true)
	}
	for _, u := range r.bridges[:min(room.bridges, len(r.bridges))] {
		e.Bridges = append(e.Bridges, e.addNode(u, true))
	}
	most := r.drawnEach(e.Mapped, room.memberships)
	for c := range e.Mapped {
		for _, u := range r.drawn(c, most) {
			member := [3]int{e.addNode(u, false)}
			e.Communities[c].Members = append(e.Communities[c].Members, member)
		}
	}
	for _, u := range r.members {
		if len(e.Nodes) >= room.nodes {
			break
		}
		e.addNode(u, false)
	}
	err := parallel.For(ctx, runtime.GOMAXPROCS(0), e.Mapped+1, 1, func(_, i, _ int) {
		if i == 0 {
			e.drawMap()
		} else {
			e.drawMembers(i - 1)
		}
	})
	return &e.data, err
}

// drawnEach returns the most members of one community for which the first count fit in room.
func (r *ranking) drawnEach(count, room int) int {
	for most := mostDrawn; most > fewestDrawn; most -= 10 {
		total := 0
		for _, members := range r.central[:count] {
			total += min(len(members), most)
		}
		if total <= room {
			return most
		}
	}
	return fewestDrawn
}

// drawn returns the most central members. Shared ones are seldom that, so they get a third of the places.
func (r *ranking) drawn(c, most int) (members []uint32) {
	if len(r.central[c]) <= most {
		return r.central[c]
	}
	shared := 0
	for _, u := range r.central[c] {
		shared += min(len(r.Cover.Of(u))-1, 1)
	}
	others := most - min(shared, most/3)
	for _, u := range r.central[c] {
		if len(r.Cover.Of(u)) == 1 {
			if others--; others < 0 {
				continue
			}
		}
		if members = append(members, u); len(members) == most {
			break
		}
	}
	return members
}

func (e *excerptor) addCommunity(c uint32, titled bool) int {
	at, known := e.communityAt[c]
	if !known {
		at = len(e.Communities)
		e.communityAt[c] = at
		e.Communities = append(e.Communities, community{ID: int64(c), Size: len(e.central[c])})
		if e.ranking.Stored {
			e.Communities[at].ID = e.Cover.Label(c)
		}
	}
	if titled && e.Communities[at].Title == nil {
		e.Communities[at].Title = e.title(c)
	}
	return at
}

// addNode returns the place of a node. With titled, all its communities get a title.
func (e *excerptor) addNode(u uint32, titled bool) int {
	if at, known := e.nodeAt[u]; known {
		return at
	}
	n := node{Name: e.name(u), Degree: e.degree(u)}
	switch key := e.Graph.Keys[u]; {
	case len(key.Text) > maxKey:
		n.Kind = 2
	case key.Number:
		n.Kind = 1
		fallthrough
	default:
		if key.Text != n.Name {
			n.Key = key.Text
		}
	}
	for _, m := range e.Cover.Of(u) {
		n.In = append(n.In, e.addCommunity(m.Community, titled), max(int(math.Round(1000*m.Coefficient)), 1))
	}
	e.nodeAt[u], e.Nodes = len(e.Nodes), append(e.Nodes, n)
	return len(e.Nodes) - 1
}

// drawMap places the communities, each drawn to those that it shares most nodes with.
func (e *excerptor) drawMap() {
	var radii []float64
	kept := map[[2]int]int{}
	for c := range e.Mapped {
		radii = append(radii, max(60*math.Sqrt(float64(len(e.central[c]))/float64(len(e.central[0]))), 6))
		shared := map[int]int{}
		for _, u := range e.central[c] {
			in := e.Cover.Of(u)
			e.Communities[c].Shared += min(len(in)-1, 1)
			for _, m := range in {
				if other := int(m.Community); other != c && other < e.Mapped {
					shared[other]++
				}
			}
		}
		others := slices.SortedFunc(maps.Keys(shared), func(a, b int) int { return cmp.Or(shared[b]-shared[a], a-b) })
		for _, other := range others[:min(len(others), max(drawnLinks, 1200/e.Mapped))] {
			kept[[2]int{min(c, other), max(c, other)}] = shared[other]
		}
	}
	links := slices.SortedFunc(maps.Keys(kept), func(a, b [2]int) int { return slices.Compare(a[:], b[:]) })
	for _, pair := range links {
		e.Overlaps = append(e.Overlaps, [3]int{pair[0], pair[1], kept[pair]})
	}
	for c, p := range arrange(radii, links, max(200/math.Sqrt(float64(e.Mapped)), 16)) {
		e.Communities[c].Disc = []int{int(math.Round(p.x)), int(math.Round(p.y)), int(math.Round(radii[c]))}
	}
}

// drawMembers places the members of a community, by some of the edges among them.
func (e *excerptor) drawMembers(c int) {
	drawn := e.Communities[c].Members
	place := make(map[uint32]int, len(drawn))
	var links [][2]int
	for i, u := range e.drawn(c, len(drawn)) {
		var above []int
		neighbours, _ := e.edges.Out(u)
		for _, v := range neighbours {
			if j, placed := place[v]; placed {
				above = append(above, j)
			}
		}
		slices.Sort(above)
		for _, j := range above[:min(len(above), max(drawnLinks, 6000/len(drawn)/e.Mapped))] {
			links = append(links, [2]int{j, i})
			e.Communities[c].Links = append(e.Communities[c].Links, j, i)
		}
		place[u] = i
	}
	for i, p := range arrange(slices.Repeat([]float64{12}, len(drawn)), links, 34) {
		drawn[i][1], drawn[i][2] = int(math.Round(p.x)), int(math.Round(p.y))
	}
}
