package adapter

import (
	"context"
	"fmt"
	"slices"

	"github.com/venngraph/venn/internal/progress"
)

// In a source with via nodes, a [Near] treats those like any other node, and all go by element id.
// Only [Near.Projection] tells the two kinds apart, and reads the keys of the members.

// Projection returns what has been read so far, as [DB.Project] would return it if the source had nothing
// more, and the number of the centre. The members are the expanded ones. The via nodes also include
// those of the frontier that join several expanded nodes.
func (n *Near) Projection(ctx context.Context) (p *Projection, centre uint32, err error) {
	ctx = progress.Silent(ctx)
	expanded := n.ids[:len(n.Keys)]
	candidates := slices.Clone(expanded)
	for u := len(expanded); u < len(n.ids); u++ {
		if neighbours, _ := n.Out(uint32(u)); len(neighbours) > 1 {
			candidates = append(candidates, n.ids[u])
		}
	}
	via, err := n.db.readKeys(ctx, candidates, n.source.Via, "")
	if err != nil {
		return nil, 0, err
	}
	slices.Sort(via.ids)

	p = &Projection{Labels: n.source.Labels, Via: &ViaNodes{IDs: via.ids}}
	members := slices.DeleteFunc(slices.Clone(expanded), sortedIDs(via.ids).contains)
	if err := n.db.identify(ctx, p, members, n.given); err != nil {
		return nil, 0, err
	}
	centre, exists := p.Node(n.centreID)
	if !exists {
		return nil, 0, fmt.Errorf("the node with id(n) = %d was deleted or changed during the run", n.centreID)
	}

	var kept []uint32
	numbers := make(map[int64]uint32, len(n.ids))
	for u, id := range n.ids {
		numbers[id] = uint32(u)
	}
	for _, id := range slices.Concat(p.IDs, via.ids) {
		kept = append(kept, numbers[id])
	}
	p.Via.Graph, err = subgraph(ctx, n.Graph, kept)
	return p, centre, err
}
