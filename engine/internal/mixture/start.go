package mixture

import (
	"context"
	"slices"

	"github.com/venngraph/venn/engine/cover"
	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/engine/internal/partition"
)

// manyStartsEdges is the size up to which several starts are searched. Above it
// they end close together, and are not worth the time.
const manyStartsEdges = 200_000

// starts returns the partitions to search from, the most promising first.
func starts(ctx context.Context, g *graph.Graph, opt Options, many bool) ([]partition.Partition, error) {
	if opt.Initial != nil {
		return []partition.Partition{partition.Of(opt.Initial)}, nil
	}
	louvain := func(resolution float64, levels int) (partition.Partition, error) {
		return partition.Louvain(ctx, g, partition.Options{Resolution: resolution, Seed: opt.Seed, MaxLevels: levels})
	}
	firstLevel, err := louvain(1, 1)
	if err != nil {
		return nil, err
	}
	fine := firstLevel
	if resolution, ok := partition.EstimateResolution(g, firstLevel); ok {
		if fine, err = louvain(3*resolution, 0); err != nil {
			return nil, err
		}
	}
	all := []partition.Partition{fine}
	if !many {
		return all, nil
	}
	add := func(p partition.Partition) {
		if !slices.ContainsFunc(all, func(q partition.Partition) bool { return slices.Equal(p.Of, q.Of) }) {
			all = append(all, p)
		}
	}
	add(firstLevel)

	// Louvain at resolution 1, and at the resolution that its own result implies.
	plain, err := louvain(1, 0)
	if err != nil {
		return nil, err
	}
	tuned, _, err := partition.Method(partition.Louvain).Tune(ctx, g, partition.Options{Resolution: 1, Seed: opt.Seed}, plain)
	add(plain)
	add(tuned)
	return all, err
}

func (m *model) fromPartition(p partition.Partition) *model {
	return m.starting(func(u uint32) []uint32 { return p.Of[u : u+1] })
}

// fromCover starts from an earlier cover, in which node u is original[u]. Nodes
// that it leaves out are grouped as in p.
func (m *model) fromCover(earlier *cover.Cover, original []uint32, p partition.Partition) *model {
	var mine []uint32
	return m.starting(func(u uint32) []uint32 {
		mine = mine[:0]
		had := earlier.Of(original[u])
		for _, was := range had[:min(len(had), maxMemberships)] {
			mine = append(mine, was.Community)
		}
		if len(mine) == 0 {
			mine = append(mine, uint32(earlier.CommunityCount())+p.Of[u])
		}
		slices.Sort(mine)
		return mine
	})
}
