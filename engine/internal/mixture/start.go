package mixture

import (
	"context"
	"slices"

	"github.com/venngraph/venn/engine/cover"
	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/engine/internal/partition"
)

// smallEdges is the size up to which the search is thorough, and has several starts.
// Above it they end close together, and are not worth the time.
const smallEdges = 200_000

func (t *network) small() bool { return t.edgeCount() <= smallEdges }

// firstStarts returns the partitions that every search needs: the most promising
// start, and unless that is the user's, the first level of Louvain.
func firstStarts(ctx context.Context, g *graph.Graph, opt Options) ([]partition.Partition, error) {
	if opt.Initial != nil {
		return []partition.Partition{partition.Of(opt.Initial)}, nil
	}
	firstLevel, err := partition.Louvain(ctx, g, partition.Options{Resolution: 1, MaxLevels: 1, Seed: opt.Seed, Workers: opt.Workers})
	if err != nil {
		return nil, err
	}
	fine := firstLevel
	if resolution, ok := partition.EstimateResolution(g, firstLevel); ok {
		fine, err = partition.Louvain(ctx, g, partition.Options{Resolution: 3 * resolution, Seed: opt.Seed, Workers: opt.Workers})
	}
	return []partition.Partition{fine, firstLevel}, err
}

// allStarts returns the distinct partitions that a fresh search begins from. On a small
// graph they include Louvain's at resolution 1, and at the resolution that this implies.
func allStarts(ctx context.Context, g *graph.Graph, first []partition.Partition, opt Options) (all []partition.Partition, err error) {
	if opt.Initial != nil || g.EdgeCount() > smallEdges {
		return first[:1], nil
	}
	settings := partition.Options{Resolution: 1, Seed: opt.Seed, Workers: opt.Workers}
	plain, err := partition.Louvain(ctx, g, settings)
	if err != nil {
		return nil, err
	}
	tuned, _, err := partition.Method(partition.Louvain).Tune(ctx, g, settings, plain)
	for _, p := range append(first, plain, tuned) {
		if !slices.ContainsFunc(all, func(q partition.Partition) bool { return slices.Equal(p.Of, q.Of) }) {
			all = append(all, p)
		}
	}
	return all, err
}

// fromPartition starts from p, in which node u is order[u].
func (m *model) fromPartition(p partition.Partition, order []uint32) *model {
	return m.starting(func(u uint32) []uint32 { return p.Of[order[u] : order[u]+1] })
}

// fromCover starts from an earlier cover, in which node u is original[u]. Nodes
// that it leaves out are grouped as in m, which must be a partition.
func (m *model) fromCover(earlier *cover.Cover, original []uint32) *model {
	var mine []uint32
	return m.starting(func(u uint32) []uint32 {
		mine = mine[:0]
		had := earlier.Of(original[u])
		for _, was := range had[:min(len(had), maxMemberships)] {
			mine = append(mine, was.Community)
		}
		if len(mine) == 0 {
			mine = append(mine, uint32(earlier.CommunityCount())+m.of(u)[0])
		}
		slices.Sort(mine)
		return mine
	})
}
