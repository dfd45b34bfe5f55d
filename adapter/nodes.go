package adapter

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/venngraph/venn/cypher"
	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/internal/progress"
	"github.com/venngraph/venn/internal/usage"
)

// NotStored is the id of a node that the database does not have.
const NotStored = -1

// Projection is a graph and the stored nodes that it stands for.
type Projection struct {
	graph.Keyed
	// IDs gives each node's id in the database, or NotStored. It is nil for a
	// graph of names that Locate has not seen.
	IDs []int64
	// Labels, of which a stored node has one, and the property Key are what a
	// write checks it by. Key is empty when Keys are element ids.
	Labels   []string
	Key      string
	Warnings []string

	dense  []uint32 // by id; Absent where there is no node
	sparse map[int64]uint32
}

// Node returns the node that has an id in the database.
func (p *Projection) Node(id int64) (u uint32, found bool) {
	if p.sparse != nil {
		u, found = p.sparse[id]
		return u, found
	}
	if id < 0 || id >= int64(len(p.dense)) {
		return 0, false
	}
	return p.dense[id], p.dense[id] != graph.Absent
}

// Stored returns the ids of the nodes that the database has, ascending.
func (p *Projection) Stored() []int64 {
	ids := slices.DeleteFunc(slices.Clone(p.IDs), func(id int64) bool { return id == NotStored })
	slices.Sort(ids)
	return ids
}

func (p *Projection) setIDs(ids []int64) {
	p.IDs = ids
	if len(ids) == 0 {
		return
	}
	if last := slices.Max(ids); last < 8*int64(len(ids)) {
		p.dense = slices.Repeat([]uint32{graph.Absent}, int(last+1))
	} else {
		p.sparse = make(map[int64]uint32, len(ids))
	}
	for u, id := range ids {
		switch {
		case id == NotStored:
		case p.sparse != nil:
			p.sparse[id] = uint32(u)
		default:
			p.dense[id] = uint32(u)
		}
	}
}

// keyOf spells a whole float as an integer, since Cypher holds 1.0 equal to 1.
func keyOf(value any) (key graph.Key, ok bool) {
	switch v := value.(type) {
	case string:
		return graph.Key{Text: v}, true
	case int64:
		return graph.Key{Text: strconv.FormatInt(v, 10), Number: true}, true
	case float64:
		return graph.Key{Text: strconv.FormatFloat(v, 'f', -1, 64), Number: true}, !math.IsNaN(v) && !math.IsInf(v, 0)
	}
	return key, false
}

// KeyValue returns a key as the driver should send it.
func KeyValue(key graph.Key) any {
	if !key.Number {
		return key.Text
	}
	if value, plain := key.Integer(); plain {
		return value
	}
	value, _ := strconv.ParseFloat(key.Text, 64)
	return value
}

// keyedNodes is what a pass over the keys found.
type keyedNodes struct {
	ids     []int64
	keys    []graph.Key
	keyless []int64
}

func (db *DB) readKeys(ctx context.Context, ids []int64, labels []string, key string) (keyedNodes, error) {
	phase := progress.Start(ctx, "reading nodes", int64(len(ids)))
	defer phase.End()
	found := keyedNodes{ids: make([]int64, 0, len(ids)), keys: make([]graph.Key, 0, len(ids))}
	err := db.Pages(ctx, phase, cypher.Keys(labels, key), ids, int64(len(ids)), func(page Lists) error {
		for i, id := range page[0] {
			if k, ok := keyOf(page[1][i]); ok {
				found.ids, found.keys = append(found.ids, id.(int64)), append(found.keys, k)
			} else {
				found.keyless = append(found.keyless, id.(int64))
			}
		}
		return nil
	})
	return found, err
}

// badKey is a key that is missing or not unique.
type badKey struct{ problem string }

func (b badKey) Error() string {
	return b.problem + "; correct the data, or choose another property with --key"
}

// numberNodes fills in the keys and ids of p from the nodes that still exist.
func (db *DB) numberNodes(ctx context.Context, p *Projection, ids []int64) error {
	found, err := db.readKeys(ctx, ids, p.Labels, p.Key)
	if err != nil {
		return err
	}
	if len(found.keyless) > 0 {
		return badKey{fmt.Sprintf("the key %q is missing, or is no single value, on %d of %d nodes, such as the one with id(n) = %d",
			p.Key, len(found.keyless), len(ids), slices.Min(found.keyless))}
	}
	p.Keys = make([]graph.Key, len(found.keys))
	ordered := make([]int64, len(found.keys))
	for u, at := range graph.Order(found.keys) {
		p.Keys[u], ordered[u] = found.keys[at], found.ids[at]
		if u > 0 && p.Keys[u].Text == p.Keys[u-1].Text {
			return notUnique(p.Key, p.Keys[u])
		}
	}
	p.setIDs(ordered)
	return nil
}

func notUnique(property string, key graph.Key) error {
	return badKey{fmt.Sprintf("the key %q is not unique: several nodes have the value %q", property, key.Text)}
}

// identify numbers the nodes by the user's key, or else by one that a constraint
// on keyLabels supplies, or else by element id.
func (db *DB) identify(ctx context.Context, p *Projection, ids []int64, keyLabels []string) (err error) {
	if p.Key != "" {
		return db.numberNodes(ctx, p, ids)
	}
	if p.Key, err = db.uniqueKey(ctx, keyLabels); err != nil {
		return err
	}
	err = db.numberNodes(ctx, p, ids)
	// A constraint does not promise that every node has the key, nor hold across labels.
	if bad, ok := errors.AsType[badKey](err); ok {
		p.Warnings = append(p.Warnings, "nodes go by element id, because "+bad.problem)
		p.Key = ""
		return db.numberNodes(ctx, p, ids)
	}
	return err
}

// keyedByLabel returns the user's nodes that have one of the labels and the key.
func (db *DB) keyedByLabel(ctx context.Context, labels []string, key string) (keyedNodes, error) {
	ids, err := db.userNodes(ctx, labels)
	if err != nil {
		return keyedNodes{}, err
	}
	return db.readKeys(ctx, ids, labels, key)
}

// userNodes looks up Venn's own nodes second, so as to know of any made meanwhile.
func (db *DB) userNodes(ctx context.Context, labels []string) ([]int64, error) {
	ids, err := db.IDs(ctx, cypher.NodeIDs(labels))
	if err != nil {
		return nil, err
	}
	own, err := db.ownNodes(ctx, labels)
	return slices.DeleteFunc(ids, func(id int64) bool { return contains(own, id) }), err
}

// match returns for each of keys the position of the stored node that has it, or -1.
func (n keyedNodes) match(property string, keys []graph.Key) ([]int, error) {
	const several = -2
	at := make(map[string]int, len(n.keys))
	for i, k := range n.keys {
		if _, twice := at[k.Text]; twice {
			i = several
		}
		at[k.Text] = i
	}
	positions := make([]int, len(keys))
	for u, k := range keys {
		i, found := at[k.Text]
		switch {
		case !found:
			i = -1
		case i == several:
			return nil, notUnique(property, k)
		}
		positions[u] = i
	}
	return positions, nil
}

// Locate finds the stored node for each name in a graph from a file, or from a
// query that returns values. Some may be missing, which is a warning, but not all.
func (db *DB) Locate(ctx context.Context, p *Projection, labels []string, key string) error {
	_, err := db.checkNames(ctx, cypher.Label, "--label", labels...)
	if err == nil {
		_, err = db.checkNames(ctx, cypher.Property, "--key", key)
	}
	if err == nil && key == "" {
		key, err = db.uniqueKey(ctx, labels)
	}
	if err != nil {
		return err
	}
	if len(labels) == 0 || key == "" {
		return usage.Errorf("the source gives names, not nodes; set --label and --key to say which stored nodes they name")
	}
	stored, err := db.keyedByLabel(ctx, labels, key)
	if err != nil {
		return err
	}
	positions, err := stored.match(key, p.Keys)
	if err != nil {
		return err
	}
	ids, missing := make([]int64, len(p.Keys)), 0
	for u, at := range positions {
		if at < 0 {
			ids[u] = NotStored
			missing++
		} else {
			ids[u], p.Keys[u] = stored.ids[at], stored.keys[at]
		}
	}
	if missing > 0 {
		problem := fmt.Sprintf("%d of the %d names, such as %q, are not the %q of any node with label %q", missing, len(ids), p.Keys[slices.Index(ids, NotStored)].Text, key, labels)
		if missing == len(ids) {
			return fmt.Errorf("%s; check --label and --key, or load the graph with `venn import`", problem)
		}
		p.Warnings = append(p.Warnings, problem+"; nothing is read or written for them")
	}
	p.Labels, p.Key = labels, key
	p.setIDs(ids)
	return nil
}
