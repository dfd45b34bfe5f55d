package writeback

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/venngraph/venn/adapter"
	"github.com/venngraph/venn/engine/cover"
	"github.com/venngraph/venn/engine/metric"
)

// sampleSize is how many changed nodes a dry run shows.
const sampleSize = 20

// Changes is the difference that a write makes.
type Changes struct {
	Lineage
	Nodes        int `json:"nodes"`          // whose properties or relationships changed
	NodesSkipped int `json:"nodesSkipped"`   // deleted or changed between the read and the write
	Communities  int `json:"communityNodes"` // community nodes made, changed or deleted
	Overlaps     int `json:"overlaps"`       // relationships between them made, changed or deleted
	Emptied      int `json:"emptied"`        // retired, but kept for a user's relationship
	Transactions int `json:"transactions"`

	Sample   []NodeChange `json:"sample,omitempty"` // the first few nodes, in a dry run
	Warnings []string     `json:"-"`
}

// NodeChange is one node's communities before and after.
type NodeChange struct {
	Node               string    `json:"node"`
	Before             []int64   `json:"before"`
	BeforeCoefficients []float64 `json:"beforeCoefficients"`
	After              []int64   `json:"after"`
	AfterCoefficients  []float64 `json:"afterCoefficients"`
}

// plan is the way from what is stored to what is wanted.
type plan struct {
	want      layer
	lineage   Lineage
	nextID    int64
	nodes     []uint32 // in the projection, and not as wanted
	outsiders []int64
	communities
}

// communities is the part of a plan that depends on which nodes are still there.
type communities struct {
	figures     map[int64]figures // of every wanted community, by id
	add, update []int64           // community ids
	retire      []int64           // node ids
	unlink      [][2]int64        // node ids
	link        []overlap
}

type overlap struct {
	ids    [2]int64
	shared int64
	exists bool
}

func (w *Writer) plan(found *cover.Cover) *plan {
	s := w.stored
	p := &plan{nextID: s.nextID, outsiders: slices.Sorted(maps.Keys(s.outsider))}
	if found == w.current {
		p.want, p.lineage = s.intact, Lineage{Kept: found.CommunityCount()}
	} else {
		var ids []int64
		ids, p.lineage = matchIDs(w.previousCover(), found, s.nextID)
		p.want, p.nextID = rounded(found, ids), s.nextID+int64(p.lineage.Born)
		// A community whose members have all gone has left no trace in the projection.
		living := 0
		for _, place := range s.live {
			if !place.emptied {
				living++
			}
		}
		p.lineage.Retired = max(p.lineage.Retired, max(living, w.record.communities)-p.lineage.Kept)
	}
	for u := range p.want {
		if w.graph.IDs[u] == adapter.NotStored {
			p.want[u] = nil
		}
		differs := func(c storedCopy) bool {
			return (c.wanted && !slices.Equal(c.layer[u], p.want[u])) || (!c.wanted && len(c.layer[u]) > 0)
		}
		if slices.ContainsFunc(s.copies, differs) {
			p.nodes = append(p.nodes, uint32(u))
		}
	}
	p.communities = w.planCommunities(p.want, s.live)
	return p
}

func (w *Writer) planCommunities(want layer, live map[int64]place) communities {
	p := communities{figures: map[int64]figures{}}
	shared := map[[2]int64]int64{}
	if w.opt.Names.CommunityLabel != "" {
		c := want.cover()
		for i, conductance := range metric.Conductances(w.graph.Graph, c) {
			p.figures[c.Label(uint32(i))] = figures{int64(len(c.Members(uint32(i)))), math.Round(conductance*precision) / precision}
		}
		for _, row := range want {
			for i, a := range row {
				for _, b := range row[:i] {
					shared[[2]int64{min(a.id, b.id), max(a.id, b.id)}]++
				}
			}
		}
	}

	for id, f := range p.figures {
		if at, exists := live[id]; !exists {
			p.add = append(p.add, id)
		} else if at.figures != f || at.relabel || at.emptied {
			p.update = append(p.update, id)
		}
	}
	retire := func(at place) {
		if !at.emptied || !at.attached || at.size != 0 {
			p.retire = append(p.retire, at.node)
		}
	}
	for id, at := range live {
		if _, wanted := p.figures[id]; !wanted {
			retire(at)
		}
	}
	for _, at := range w.stored.extra {
		retire(at)
	}

	stale := maps.Clone(w.stored.overlaps)
	for ids, count := range shared {
		from, hasFrom := live[ids[0]]
		to, hasTo := live[ids[1]]
		pair := [2]int64{from.node, to.node}
		exists := hasFrom && hasTo && stale[pair] > 0
		if !exists || stale[pair] != count {
			p.link = append(p.link, overlap{ids, count, exists})
		}
		if exists {
			delete(stale, pair)
		}
	}
	byPair := func(a, b [2]int64) int { return cmp.Or(cmp.Compare(a[0], b[0]), cmp.Compare(a[1], b[1])) }
	p.unlink = slices.SortedFunc(maps.Keys(stale), byPair)
	slices.SortFunc(p.link, func(a, b overlap) int { return byPair(a.ids, b.ids) })
	slices.Sort(p.add)
	slices.Sort(p.update)
	slices.Sort(p.retire)
	return p
}

// nodeCost returns how many nodes and relationships a change of node u touches, at most.
func (w *Writer) nodeCost(p *plan, u uint32) int {
	cost := 1
	for _, c := range w.stored.copies {
		if c.relationships && c.wanted {
			cost += max(len(c.layer[u]), len(p.want[u]))
		} else if c.relationships {
			cost += len(c.layer[u])
		}
	}
	return cost
}

func (w *Writer) cost(p *plan) int {
	cost := len(p.add) + len(p.update) + len(p.retire) + len(p.unlink) + len(p.link)
	for _, u := range p.nodes {
		cost += w.nodeCost(p, u)
	}
	for _, relationships := range w.stored.outsider {
		cost += 1 + relationships
	}
	return cost
}

func (p *plan) changes() Changes {
	return Changes{
		Lineage: p.lineage, Nodes: len(p.nodes) + len(p.outsiders),
		Communities: len(p.add) + len(p.update) + len(p.retire), Overlaps: len(p.link) + len(p.unlink),
	}
}

func (w *Writer) sample(p *plan) (sample []NodeChange) {
	before := w.stored.previous(len(p.want))
	for _, u := range p.nodes[:min(len(p.nodes), sampleSize)] {
		c := NodeChange{Node: w.graph.Keys[u].Text}
		c.Before, c.BeforeCoefficients = columns(before[u])
		for i, coefficient := range c.BeforeCoefficients {
			if !(coefficient > 0 && coefficient <= 1) { // damaged, and JSON has no NaN
				c.BeforeCoefficients[i] = 0
			}
		}
		c.After, c.AfterCoefficients = columns(p.want[u])
		sample = append(sample, c)
	}
	return sample
}
