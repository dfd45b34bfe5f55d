package mixture

import (
	"context"
	"slices"

	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/engine/internal/partition"
	"github.com/venngraph/venn/internal/parallel"
)

const (
	// minSplit is the size under which a community is left whole.
	minSplit = 6
	// splitResolution is below 1 to favour few parts, as a split is taken whole or not at all.
	splitResolution = 0.7
)

// proposeSplits runs Louvain inside each community that is due.
func (s *search) proposeSplits(ctx context.Context, members [][]uint32, due []uint32) ([]proposal, error) {
	var proposals []proposal
	for i, c := range due {
		if len(members[c]) >= minSplit {
			proposals = append(proposals, proposal{old: due[i : i+1], nodes: members[c]})
		}
	}
	err := parallel.For(ctx, s.workers, len(proposals), 4, func(_, lo, hi int) {
		for i := lo; i < hi; i++ {
			// Only cancellation makes this fail, and For reports that.
			if p, err := s.divide(ctx, proposals[i].nodes); err == nil {
				proposals[i].part, proposals[i].parts = p.Of, p.Count
			}
		}
	})
	return slices.DeleteFunc(proposals, func(p proposal) bool { return p.parts < 2 }), err
}

// divide partitions the subgraph on nodes, which must be ascending.
func (s *search) divide(ctx context.Context, nodes []uint32) (partition.Partition, error) {
	b := graph.NewBuilder(graph.Rules{Weighted: s.weights != nil})
	for i, u := range nodes {
		neighbours, weights := s.row(u)
		for e, v := range neighbours {
			if v > u {
				break
			}
			if j, inside := slices.BinarySearch(nodes[:i], v); inside {
				if err := b.Add(uint32(i), uint32(j), weight(weights, e)); err != nil {
					return partition.Partition{}, err
				}
			}
		}
	}
	sub, _, err := b.Build(ctx, len(nodes), nil)
	if err != nil {
		return partition.Partition{}, err
	}
	return partition.Louvain(ctx, sub, partition.Options{Resolution: splitResolution, Seed: s.seed})
}
