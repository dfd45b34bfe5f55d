package adapter

import (
	"fmt"

	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/internal/usage"
)

// rowsPerSizeCheck is how many rows are read between checks that the graph still fits in memory.
// The size of a query's result is not known in advance.
const rowsPerSizeCheck = 1 << 14

// queryRows collects the rows of a user's query. It gives each node a provisional number when it
// first appears, and projectQuery renumbers them by key at the end.
//
// The members have the even provisional numbers, and the via nodes the odd ones.
type queryRows struct {
	query       userQuery
	leftOut     sortedIDs // Venn's own nodes and those with an excluded label; rows with one are dropped
	labelledVia sortedIDs // the nodes that are via nodes in either column
	countOnly   bool      // count the edges without keeping them

	builder      *graph.Builder
	rows         int64
	edges        int64 // the rows that have a target
	members, via seenNodes
}

// seenNodes are nodes in the order in which they first appeared. They are either all stored nodes or all
// values, so only one of these two pairs is in use. Each map is the inverse of its slice.
type seenNodes struct {
	ids    []int64
	byID   map[int64]uint32
	keys   []graph.Key
	byText map[string]uint32
}

func newSeenNodes() seenNodes {
	return seenNodes{byID: map[int64]uint32{}, byText: map[string]uint32{}}
}

func (n *seenNodes) count() int { return len(n.ids) + len(n.keys) }

func (n *seenNodes) areValues() bool { return len(n.keys) > 0 }

// reset forgets all rows, as the query is about to start, or start over.
func (r *queryRows) reset() {
	r.builder = r.query.source.newBuilder()
	r.rows, r.edges = 0, 0
	r.members, r.via = newSeenNodes(), newSeenNodes()
}

func (r *queryRows) size() Size {
	return Size{
		Nodes:    int64(r.members.count() + r.via.count()),
		Via:      int64(r.via.count()),
		Edges:    r.edges,
		Weighted: r.query.source.isWeighted(),
	}
}

func (r *queryRows) checkSize() error { return r.query.source.admit(r.size()) }

// locate returns where the node with a provisional number is kept.
func (r *queryRows) locate(u uint32) (nodes *seenNodes, position uint32) {
	if u%2 == 0 {
		return &r.members, u / 2
	}
	return &r.via, u / 2
}

// numbering returns the final number for each provisional one, given those of the members. The via
// nodes keep their order, from firstVia on.
func (r *queryRows) numbering(members []uint32, firstVia int) []uint32 {
	numbering := make([]uint32, 2*max(len(members), r.via.count()))
	for position, u := range members {
		numbering[2*position] = u
	}
	for position := range r.via.count() {
		numbering[2*position+1] = uint32(firstVia + position)
	}
	return numbering
}

// weightError is a problem with the weight of the edge between two nodes, which are given by their
// provisional numbers. Naming them takes another query, so that waits until this one has ended.
type weightError struct {
	error
	from, to uint32
}

// addPage adds rows in the form in which cypher.UserQuery returns them.
func (r *queryRows) addPage(page Lists) error {
	sources, targets := page[0], page[1]
	for i := range sources {
		if r.leftOut.holds(sources[i]) || r.leftOut.holds(targets[i]) {
			continue
		}
		r.rows++
		if r.rows%rowsPerSizeCheck == 0 {
			if err := r.checkSize(); err != nil {
				return err
			}
		}
		if err := r.addRow(sources[i], targets[i], weightAt(page, i)); err != nil {
			return err
		}
	}
	return nil
}

// addRow adds an edge, or only a node if the target is null.
func (r *queryRows) addRow(source, target, weight any) error {
	u, err := r.number("source", source)
	if err != nil {
		return err
	}
	if Missing(target) {
		return nil
	}
	column := "target"
	if r.query.returnsVia {
		column = "via"
	}
	v, err := r.number(column, target)
	if err != nil {
		return err
	}

	r.edges++
	if r.countOnly {
		return nil
	}
	if err := r.query.source.addEdge(r.builder, u, v, weight, 1); err != nil {
		return weightError{error: err, from: u, to: v}
	}
	return nil
}

// holds reports whether a row's source or target is one of the nodes.
func (s sortedIDs) holds(endpoint any) bool {
	id, isNode := endpoint.(int64)
	return isNode && s.contains(id)
}

// number returns the provisional number of the node in a row's source, target or via column.
func (r *queryRows) number(column string, endpoint any) (uint32, error) {
	if Missing(endpoint) {
		return 0, fmt.Errorf("--query returned a row whose %s is null; leave such rows out with WHERE", column)
	}
	if column == "via" || r.labelledVia.holds(endpoint) {
		position, err := r.via.add(column, endpoint)
		if err == nil && r.via.isMixed() {
			err = usage.Errorf("--query returns both nodes and values as via; return only nodes, or only values")
		}
		return 2*position + 1, err
	}

	position, err := r.members.add(column, endpoint)
	source := &r.query.source
	goesByLabel := len(source.ExcludeLabels) > 0 || (len(source.Via) > 0 && !r.query.returnsVia)
	switch {
	case err != nil:
		return 0, err
	case r.members.isMixed():
		return 0, usage.Errorf("--query returns both nodes and values as source and target; " +
			"return only nodes, or only keys")
	case r.members.areValues() && goesByLabel:
		return 0, usage.Errorf("--query returns values, which have no label for --via or --exclude-label; " +
			"return the nodes themselves")
	}
	return 2 * position, nil
}

// add returns the position of a node, after adding it if it is new.
func (n *seenNodes) add(column string, endpoint any) (uint32, error) {
	if id, isNode := endpoint.(int64); isNode {
		return n.addID(id), nil
	}
	key, ok := parseKey(endpoint.([]any)[0])
	if !ok {
		return 0, usage.Errorf("--query returned a %s that is neither a node nor a single value; "+
			"return the node itself, or its key", column)
	}
	return n.addKey(key), nil
}

func (n *seenNodes) isMixed() bool { return len(n.ids) > 0 && len(n.keys) > 0 }

func (n *seenNodes) addID(id int64) uint32 {
	u, seen := n.byID[id]
	if !seen {
		u = uint32(len(n.ids))
		n.byID[id] = u
		n.ids = append(n.ids, id)
	}
	return u
}

func (n *seenNodes) addKey(key graph.Key) uint32 {
	u, seen := n.byText[key.Text]
	if !seen {
		u = uint32(len(n.keys))
		n.byText[key.Text] = u
		n.keys = append(n.keys, key)
	}
	// If both 1 and "1" appear, the key is text, whichever of them came first.
	if !key.Number {
		n.keys[u].Number = false
	}
	return u
}
