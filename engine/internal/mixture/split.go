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

// proposeSplits runs Louvain inside each community whose members it has not tried before.
func (s *search) proposeSplits(ctx context.Context, members [][]uint32) ([]proposal, error) {
	var proposals []proposal
	for c, nodes := range members {
		if len(nodes) < minSplit {
			continue
		}
		if d := digest(nodes); !s.unsplit[d] {
			s.unsplit[d] = true
			proposals = append(proposals, proposal{old: []uint32{uint32(c)}, nodes: nodes})
		}
	}
	err := parallel.For(ctx, s.workers, len(proposals), 16, func(_, lo, hi int) {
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
	b := graph.NewBuilder(graph.Rules{Weighted: s.g.Weighted()})
	for i, u := range nodes {
		neighbours, weights := s.g.Out(u)
		for e, v := range neighbours {
			if v > u {
				break
			}
			if j, inside := slices.BinarySearch(nodes[:i], v); inside {
				if err := b.Add(uint32(i), uint32(j), s.weight(weights, e)); err != nil {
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

// digest is FNV-1a over whole node numbers. A collision only loses a trial.
func digest(nodes []uint32) uint64 {
	h := uint64(14695981039346656037)
	for _, u := range nodes {
		h = (h ^ uint64(u)) * 1099511628211
	}
	return h
}
