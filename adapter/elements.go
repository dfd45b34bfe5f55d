package adapter

import (
	"context"
	"fmt"
	"slices"

	"github.com/venngraph/venn/cypher"
	"github.com/venngraph/venn/internal/progress"
)

// ElementIDs returns the element id of each node of p, or nothing for one that is not stored.
func (db *DB) ElementIDs(ctx context.Context, p *Projection) ([]string, error) {
	found, err := db.readKeys(progress.Silent(ctx), p.Stored(), p.Labels, "")
	byID := make(map[int64]string, len(found.ids))
	for i, id := range found.ids {
		byID[id] = found.keys[i].Text
	}
	ids := make([]string, len(p.Keys))
	for u, id := range p.IDs {
		ids[u] = byID[id]
	}
	return ids, err
}

// KeyOf returns what a source calls the node with an element id.
func (db *DB) KeyOf(ctx context.Context, s Source, elementID string) (name string, err error) {
	if s.Key == "" {
		if s.Key, err = db.uniqueKey(ctx, s.Labels); err != nil || s.Key == "" {
			return elementID, err
		}
	}
	rows, err := db.Query(ctx, cypher.KeyOf(elementID, s.Key))
	if err != nil {
		return "", err
	}
	if values := slices.Concat(rows...); len(values) == 1 {
		if key, has := keyOf(values[0]); has {
			return key.Text, nil
		}
	}
	return "", fmt.Errorf("no committed node with the element id %q has the key %q; give a node of this graph", elementID, s.Key)
}
