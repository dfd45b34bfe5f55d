package job

import (
	"context"

	"github.com/venngraph/venn/adapter"
)

// Nodes says which stored nodes a result is about.
type Nodes struct {
	// Key is the property that holds the result's keys, or empty if they are element ids.
	// Neo4j reuses the element ids of deleted nodes, so check this property of a node that you fetch by id.
	Key string
	// Keys takes the place of Key if keys go by label. It has the property for each label that has one.
	Keys map[string]string
	// ElementIDs has one entry for each key. The entry is empty if the node is not in the database.
	ElementIDs []string
}

// storedNodes looks up the element ids of a graph's nodes. It returns nil unless the caller asked for them.
func (r *run) storedNodes(ctx context.Context, projection *adapter.Projection) (*Nodes, error) {
	if r.access != locateNodes {
		return nil, nil
	}
	ids, err := r.db.ElementIDs(ctx, projection)
	if err != nil {
		return nil, err
	}
	return &Nodes{Key: projection.Key, Keys: projection.LabelKeys, ElementIDs: ids}, nil
}
