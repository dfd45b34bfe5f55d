package adapter

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/neo4j/neo4j-go-driver/v5/neo4j"

	"github.com/venngraph/venn/cypher"
	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/internal/progress"
)

// Near is the part of a stored graph around one node. The nodes whose relationships
// have been read come first, in order of key, and only they have Keys.
type Near struct {
	graph.Keyed
	Centre uint32
	// Whole is about the size of the whole graph, from the server's statistics.
	Whole    Size
	Warnings []string

	db      *DB
	source  Source
	own     cypher.Own
	centre  int64
	counted Size
	read    map[int64]bool
	known   keyedNodes
	ids     []int64 // by node
	rows    []nearRow
}

type nearRow struct {
	from, to int64
	weight   any // as the driver decodes it
}

// Near finds the node of a source by labels and types that has the given key.
// With an index on the key, neither this nor Widen takes longer on a larger graph.
func (db *DB) Near(ctx context.Context, s Source, name string) (n *Near, err error) {
	n = &Near{db: db, source: s, own: cypher.Own{}, read: map[int64]bool{}}
	if n.Warnings, err = db.checkSource(ctx, s); err != nil {
		return nil, err
	}
	if s.Key == "" {
		if n.source.Key, err = db.uniqueKey(ctx, s.Labels); err != nil {
			return nil, err
		}
	}
	jobs, err := db.Query(ctx, cypher.Jobs())
	if err != nil {
		return nil, err
	}
	var ownTypes []string
	for _, row := range jobs {
		job, _ := row[0].(cypher.Params)
		name, _ := job["name"].(string)
		for _, label := range Strings(job["communityLabels"]) {
			n.own[label] = append(n.own[label], name)
		}
		ownTypes = slices.Concat(ownTypes, Strings(job["membershipTypes"]), Strings(job["overlapTypes"]))
	}
	if err := n.find(ctx, name); err != nil {
		return nil, err
	}
	return n, n.count(ctx, slices.Compact(slices.Sorted(slices.Values(ownTypes))))
}

func (n *Near) find(ctx context.Context, name string) error {
	key, values := n.source.Key, []any{name}
	if value, plain := (graph.Key{Text: name}).Integer(); plain && key != "" {
		values = append(values, value)
	} else if value, err := strconv.ParseFloat(name, 64); err == nil && key != "" && strconv.FormatFloat(value, 'f', -1, 64) == name {
		values = append(values, value)
	}
	labels, found := n.source.Labels, map[int64]bool{}
	if len(labels) == 0 {
		labels = []string{""}
	}
	for _, label := range labels {
		find := cypher.FindNode(label, key, values, n.own, false)
		if seek := cypher.FindNode(label, key, values, n.own, true); label != "" && key != "" && n.seeks(ctx, seek) {
			find = seek
		} else if key != "" {
			n.Warnings = append(n.Warnings, fmt.Sprintf("finding the node takes a scan, which grows with the graph; give --label, and index it: CREATE INDEX FOR (n:%s) ON (n.%s)", cypher.Quote(cmp.Or(label, "Label")), cypher.Quote(key)))
		}
		rows, err := n.db.Query(ctx, find)
		if err != nil {
			return err
		}
		for _, row := range rows {
			n.centre = row[0].(int64)
			found[n.centre] = true
		}
	}
	switch {
	case len(found) > 1:
		return notUnique(key, graph.Key{Text: name})
	case len(found) == 1:
		return nil
	case key == "":
		return fmt.Errorf("the graph has no node with the element id %q; say with --key which property holds that value", name)
	}
	return fmt.Errorf("the graph has no node whose %q is %q; check the value, --key and --label", key, name)
}

// seeks reports whether the server plans a statement without a scan. It may be set to refuse a hint that it cannot follow.
func (n *Near) seeks(ctx context.Context, s cypher.Statement) bool {
	_, summary, err := n.db.plan(ctx, cypher.Explain(s))
	return err == nil && !slices.ContainsFunc(flatten(summary.Plan()), func(p neo4j.Plan) bool { return strings.Contains(p.Operator(), "Scan") })
}

// count adds up what the server's statistics hold for each label, less Venn's own.
func (n *Near) count(ctx context.Context, ownTypes []string) (err error) {
	count := func(s cypher.Statement) (c int64) {
		if err == nil {
			c, err = n.db.count(ctx, s)
		}
		return c
	}
	edges := func(of func(types []string) cypher.Statement) int64 {
		all := count(of(n.source.Types))
		if len(n.source.Types) == 0 && len(ownTypes) > 0 {
			all -= count(of(ownTypes))
		}
		return all
	}
	var leaving, entering int64
	for _, label := range n.source.Labels {
		n.counted.Nodes += count(cypher.CountNodes([]string{label}))
		leaving += edges(func(types []string) cypher.Statement { return cypher.CountEdgesAt(label, types, true) })
		entering += edges(func(types []string) cypher.Statement { return cypher.CountEdgesAt(label, types, false) })
	}
	if n.counted.Edges = min(leaving, entering); len(n.source.Labels) > 0 {
		return err
	}
	n.counted.Nodes = count(cypher.CountNodes(nil))
	for _, label := range append(slices.Collect(maps.Keys(n.own)), cypher.OwnLabels()...) {
		n.counted.Nodes -= count(cypher.CountNodes([]string{label}))
	}
	n.counted.Edges = edges(func(types []string) cypher.Statement { return cypher.CountEdges(nil, types) })
	return err
}

// Known returns the nodes that have Keys, without their edges.
func (n *Near) Known() *Projection {
	return &Projection{Keyed: graph.Keyed{Keys: n.Keys}, IDs: n.ids[:len(n.Keys)], Labels: n.source.Labels, Key: n.source.Key}
}

// Widen reads the relationships of more nodes, or at first of the centre, and numbers all nodes anew.
func (n *Near) Widen(ctx context.Context, nodes []uint32) error {
	fresh := map[int64]bool{}
	if len(n.read) == 0 {
		fresh[n.centre] = true
	}
	for _, u := range nodes {
		fresh[n.ids[u]] = true
	}
	s, ids := n.source, slices.Sorted(maps.Keys(fresh))
	found, err := n.db.readKeys(progress.Silent(ctx), ids, s.Labels, s.Key)
	if err != nil {
		return err
	}
	if len(found.keyless) > 0 {
		return badKey{fmt.Sprintf("the key %q is missing, or is no single value, on the node with id(n) = %d", s.Key, slices.Min(found.keyless))}
	}
	n.known.ids, n.known.keys = append(n.known.ids, found.ids...), append(n.known.keys, found.keys...)
	const typicalDegree = 32
	err = n.db.Pages(ctx, nil, cypher.EdgesAt(s.Labels, s.Types, s.Weight, n.own), ids, typicalDegree*int64(len(ids)), func(page Lists) error {
		for i := range page[0] {
			row, leaves := nearRow{page[0][i].(int64), page[1][i].(int64), page[2][i]}, page[3][i].(bool)
			if n.read[row.to] || (fresh[row.to] && !leaves) { // it comes from its other end
				continue
			}
			if !leaves {
				row.from, row.to = row.to, row.from
			}
			n.rows = append(n.rows, row)
		}
		return s.admit(int64(len(n.read)), int64(len(n.rows)))
	})
	if err != nil {
		return err
	}
	maps.Copy(n.read, fresh)
	return n.build(ctx)
}

func (n *Near) build(ctx context.Context) (err error) {
	number := make(map[int64]uint32, len(n.known.ids))
	n.Keys, n.ids = nil, nil
	for u, at := range graph.Order(n.known.keys) {
		number[n.known.ids[at]], n.Keys, n.ids = uint32(u), append(n.Keys, n.known.keys[at]), append(n.ids, n.known.ids[at])
		if u > 0 && n.Keys[u].Text == n.Keys[u-1].Text {
			return notUnique(n.source.Key, n.Keys[u])
		}
	}
	var exists bool
	if n.Centre, exists = number[n.centre]; !exists {
		return fmt.Errorf("the node with id(n) = %d was deleted during the run", n.centre)
	}
	node := func(id int64) (uint32, bool) { // one that was read but has no key has been deleted
		if _, met := number[id]; !met && !n.read[id] {
			number[id], n.ids = uint32(len(n.ids)), append(n.ids, id)
		}
		u, exists := number[id]
		return u, exists
	}
	name := func(u uint32) string {
		if int(u) < len(n.Keys) {
			return strconv.Quote(n.Keys[u].Text)
		}
		return fmt.Sprintf("id(n) = %d", n.ids[u])
	}
	b := n.source.builder()
	for _, row := range n.rows {
		u, hasFrom := node(row.from)
		v, hasTo := node(row.to)
		if !hasFrom || !hasTo {
			continue
		}
		if err := n.source.add(b, u, v, row.weight); err != nil {
			return fmt.Errorf("the weight %q of the relationship from %s to %s %w", n.source.Weight, name(u), name(v), err)
		}
	}
	if n.Graph, n.Dropped, err = b.Build(ctx, len(n.ids), nil); err != nil {
		return err
	}
	// Relationships merge or drop out in the whole graph about as often as they do here.
	n.Whole = Size{Nodes: n.counted.Nodes, Edges: int64(math.Round(float64(n.counted.Edges) * float64(n.EdgeCount()) / float64(max(len(n.rows), 1))))}
	return nil
}
