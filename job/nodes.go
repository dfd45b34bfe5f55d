package job

import (
	"context"

	"github.com/venngraph/venn/adapter"
)

// Nodes says which stored nodes a result is about.
type Nodes struct {
	// Key is the property that holds the result's keys, or empty if they are element ids.
	// Neo4j reuses the element ids of deleted nodes, so check a node by it.
	Key string
	// ElementIDs has one for each key. It is empty for a node that is not stored, or no longer.
	ElementIDs []string
}

// nodes returns nil unless the caller wants them.
func (r *run) nodes(ctx context.Context, p *adapter.Projection) (*Nodes, error) {
	if !r.locates {
		return nil, nil
	}
	ids, err := r.db.ElementIDs(ctx, p)
	return &Nodes{p.Key, ids}, err
}
