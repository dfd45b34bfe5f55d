package adapter

import (
	"context"
	"errors"
	"fmt"

	"github.com/venngraph/venn/cypher"
	"github.com/venngraph/venn/engine/graph"
)

// Load stores a list as (:label {key})-[:relType {weight}]->(:label), with a
// uniqueness constraint on the key. It adds only what is not there, so running
// it again finishes an interrupted load and otherwise adds nothing.
func (db *DB) Load(ctx context.Context, list *graph.List, label, key, relType string) error {
	if len(list.Keys) == 0 {
		return errors.New("the file holds no edge, so there is nothing to import; check that it is the right one")
	}
	stored, err := db.keyedByLabel(ctx, []string{label}, key)
	if err != nil {
		return err
	}
	positions, err := stored.match(key, list.Keys)
	if err != nil {
		return err
	}
	if err := db.Ensure(ctx, cypher.ImportConstraint(label, key)); titled(err, "ConstraintCreationFailed") {
		return fmt.Errorf("nodes with label %q already share a value of %q; import under another --label: %w", label, key, err)
	} else if err != nil {
		return err
	}
	ids := make([]int64, len(list.Keys))
	var missing []int
	for u, at := range positions {
		if at < 0 {
			missing = append(missing, u)
		} else {
			ids[u] = stored.ids[at]
		}
	}
	err = db.load(ctx, "importing nodes", len(missing), func(tx *Tx, lo, hi int) error {
		keys := make([]any, hi-lo)
		for i, u := range missing[lo:hi] {
			keys[i] = KeyValue(list.Keys[u])
		}
		return tx.Each(cypher.MergeNodes(label, key, keys), func(r Row) error {
			made := r[0].([]any)
			if len(made) != hi-lo {
				return errChanged
			}
			for i, id := range made {
				ids[missing[lo+i]] = id.(int64)
			}
			return nil
		})
	})
	if err != nil {
		return err
	}
	return db.load(ctx, "importing relationships", len(list.Edges), func(tx *Tx, lo, hi int) error {
		var from, to []int64
		var weights []float64
		for _, e := range list.Edges[lo:hi] {
			from, to = append(from, ids[e.From]), append(to, ids[e.To])
			if list.Weighted {
				weights = append(weights, e.Weight)
			}
		}
		return tx.Each(cypher.MergeEdges(label, relType, from, to, weights), func(r Row) error {
			if r[0].(int64) != int64(hi-lo) {
				return errChanged
			}
			return nil
		})
	})
}

var errChanged = errors.New("someone changed these nodes during the import; run it again to finish")

func (db *DB) load(ctx context.Context, name string, n int, write func(tx *Tx, lo, hi int) error) error {
	return new(Batcher).Run(ctx, Work{Name: name, Items: n}, func(ctx context.Context, lo, hi int) error {
		return db.Write(ctx, pageTimeout, func(tx *Tx) error { return write(tx, lo, hi) })
	})
}
