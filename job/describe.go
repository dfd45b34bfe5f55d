package job

import (
	"context"
	"maps"
	"math"

	"github.com/venngraph/venn/engine/cover"
	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/engine/metric"
)

// Description is the counts and measures of a cover on its graph.
type Description struct {
	NodeCount         int           `json:"nodeCount"`
	RelationshipCount int64         `json:"relationshipCount"` // after the graph rules
	Dropped           graph.Dropped `json:"dropped"`
	IsolatedNodeCount int           `json:"isolatedNodeCount"`

	CommunityCount        int                `json:"communityCount"`
	OverlappingNodeCount  int                `json:"overlappingNodeCount"`
	UnassignedNodeCount   int                `json:"unassignedNodeCount"` // isolated ones included
	CommunityDistribution Distribution       `json:"communityDistribution"`
	Metrics               map[string]float64 `json:"metrics"`
}

// Distribution describes the sizes of communities.
type Distribution struct {
	Min  int     `json:"min"`
	P50  int     `json:"p50"`
	P75  int     `json:"p75"`
	P90  int     `json:"p90"`
	P95  int     `json:"p95"`
	P99  int     `json:"p99"`
	Max  int     `json:"max"`
	Mean float64 `json:"mean"`
}

// describe measures a cover, against the truth too unless that is nil.
func describe(ctx context.Context, g *graph.Keyed, c, truth *cover.Cover) (Description, error) {
	var s Description
	s.count(g, c)
	q := metric.Measure(g.Graph, c)
	s.Metrics = map[string]float64{
		"eq": q.EQ, "qavg": q.Qavg, "extendedModularity": q.ExtendedModularity, "conductance": q.Conductance,
		"intraDensity": q.IntraDensity, "contraction": q.Contraction, "overlapRate": q.OverlapRate, "coverage": q.Coverage,
	}
	if truth == nil {
		return s, nil
	}
	a, err := metric.Compare(ctx, c, truth)
	maps.Copy(s.Metrics, map[string]float64{"onmi": a.ONMI, "onmiLfk": a.ONMILFK, "omega": a.Omega, "f1": a.F1, "overlapF1": a.OverlapF1})
	if a.Partitions {
		s.Metrics["nmi"] = a.NMI
	}
	return s, err
}

func (s *Description) count(g *graph.Keyed, c *cover.Cover) {
	s.NodeCount, s.RelationshipCount, s.Dropped = g.NodeCount(), g.EdgeCount(), g.Dropped
	s.CommunityCount = c.CommunityCount()
	memberships := 0
	for u := range uint32(g.NodeCount()) {
		k := len(c.Of(u))
		memberships += k
		if g.Isolated(u) {
			s.IsolatedNodeCount++
		}
		if k == 0 {
			s.UnassignedNodeCount++
		} else if k > 1 {
			s.OverlappingNodeCount++
		}
	}
	count := c.CommunityCount()
	if count == 0 {
		return
	}
	percentile := func(p float64) int { // by nearest rank; communities come largest first
		return len(c.Members(uint32(count - max(int(math.Ceil(p*float64(count)/100)), 1))))
	}
	s.CommunityDistribution = Distribution{
		percentile(0), percentile(50), percentile(75), percentile(90), percentile(95), percentile(99), percentile(100),
		float64(memberships) / float64(count),
	}
}
