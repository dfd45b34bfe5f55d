package adapter

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/venngraph/venn/cypher"
	"github.com/venngraph/venn/engine/graph"
)

var errChangedDuringImport = errors.New("someone changed these nodes during the import; run it again to finish")

// Load stores an edge list as (:label {key})-[:relType {weight}]->(:label), with a
// uniqueness constraint on the key. It adds only what is missing, so running it again
// finishes an interrupted load and otherwise adds nothing.
func (db *DB) Load(ctx context.Context, list *graph.List, label, key, relType string) error {
	if len(list.Keys) == 0 {
		return errors.New("the file holds no edge, so there is nothing to import; check that it is the right one")
	}

	// Stored nodes are matched by the text of their key, since MERGE would take 1 and "1" for two nodes.
	stored, err := db.readKeysOfLabels(ctx, []string{label}, key)
	if err != nil {
		return err
	}
	positions, err := stored.positionsOf(graph.Keyed{Keys: list.Keys}, nil, onEveryLabel(key))
	if err != nil {
		return err
	}
	ids := slices.Repeat([]int64{NotStored}, len(list.Keys))
	for u, position := range positions {
		if position != notFound {
			ids[u] = stored.ids[position]
		}
	}

	err = db.Ensure(ctx, cypher.ImportConstraint(label, key))
	if hasCode(err, "ConstraintCreationFailed") {
		return fmt.Errorf("nodes with label %q already share a value of %q; import under another --label: %w",
			label, key, err)
	}
	if err != nil {
		return err
	}

	load := importer{db: db, list: list, label: label, key: key, relType: relType, ids: ids}
	if err := load.addNodes(ctx); err != nil {
		return err
	}
	return load.addEdges(ctx)
}

// importer holds the state of one call of Load.
type importer struct {
	db                  *DB
	list                *graph.List
	label, key, relType string
	ids                 []int64 // the database id of each node of the list, or NotStored
}

// addNodes creates the nodes that are not stored yet, and fills in their ids.
func (im importer) addNodes(ctx context.Context) error {
	var missing []int
	for u, id := range im.ids {
		if id == NotStored {
			missing = append(missing, u)
		}
	}

	return im.inBatches(ctx, "importing nodes", len(missing), func(tx *Tx, lo, hi int) error {
		nodes := missing[lo:hi]
		keys := make([]any, len(nodes))
		for i, u := range nodes {
			keys[i] = KeyValue(im.list.Keys[u])
		}
		return tx.Each(cypher.MergeNodes(im.label, im.key, keys), func(row Row) error {
			ids, positions := row[0].([]any), row[1].([]any)
			if len(ids) != len(nodes) {
				return errChangedDuringImport
			}
			for i, position := range positions {
				u := nodes[position.(int64)]
				im.ids[u] = ids[i].(int64)
			}
			return nil
		})
	})
}

// addEdges creates the relationships that are not stored yet. Every node must have its id.
func (im importer) addEdges(ctx context.Context) error {
	return im.inBatches(ctx, "importing relationships", len(im.list.Edges), func(tx *Tx, lo, hi int) error {
		var from, to []int64
		var weights []float64
		for _, edge := range im.list.Edges[lo:hi] {
			from = append(from, im.ids[edge.From])
			to = append(to, im.ids[edge.To])
			if im.list.Weighted {
				weights = append(weights, edge.Weight)
			}
		}
		return tx.Each(cypher.MergeEdges(im.label, im.relType, from, to, weights), func(row Row) error {
			if found := row[0].(int64); found != int64(len(from)) {
				return errChangedDuringImport
			}
			return nil
		})
	})
}

// inBatches calls write for ranges of the items, each in a transaction of its own.
func (im importer) inBatches(ctx context.Context, phase string, items int, write func(tx *Tx, lo, hi int) error) error {
	var batcher Batcher
	err := batcher.Run(ctx, Work{Name: phase, Items: items}, func(ctx context.Context, lo, hi int) error {
		return im.db.Write(ctx, pageTimeout, func(tx *Tx) error { return write(tx, lo, hi) })
	})
	if Full(err) {
		return fmt.Errorf("the import is incomplete until you make room and run it again: %w", err)
	}
	return err
}
