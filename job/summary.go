package job

import (
	"math"

	"github.com/venngraph/venn/engine"
	"github.com/venngraph/venn/engine/cover"
	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/engine/metric"
	"github.com/venngraph/venn/writeback"
)

// Start says where a run's result came from.
type Start string

// The starts.
const (
	Fresh     Start = "fresh"     // computed from nothing
	Stored    Start = "stored"    // computed from the stored result
	Unchanged Start = "unchanged" // the stored result, with nothing computed
)

// Summary is what a run reports.
type Summary struct {
	Job       string        `json:"job"`
	Algorithm string        `json:"algorithm"`
	Params    engine.Params `json:"params"`
	Seed      int64         `json:"seed"`
	Start     Start         `json:"start"`

	NodeCount         int           `json:"nodeCount"`
	RelationshipCount int64         `json:"relationshipCount"` // after the graph rules
	Dropped           graph.Dropped `json:"dropped"`
	IsolatedNodeCount int           `json:"isolatedNodeCount"`

	CommunityCount        int                `json:"communityCount"`
	OverlappingNodeCount  int                `json:"overlappingNodeCount"`
	UnassignedNodeCount   int                `json:"unassignedNodeCount"` // isolated ones included
	CommunityDistribution Distribution       `json:"communityDistribution"`
	DidConverge           bool               `json:"didConverge"`
	Metrics               map[string]float64 `json:"metrics"`

	ReadMillis    int64 `json:"readMillis"`
	ComputeMillis int64 `json:"computeMillis"`
	WriteMillis   int64 `json:"writeMillis"`

	NodesChanged int                `json:"nodesChanged"`
	Changes      *writeback.Changes `json:"changes,omitempty"`
	DryRun       bool               `json:"dryRun,omitempty"`
	Warnings     []string           `json:"warnings"`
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

func (s *Summary) describe(g *graph.Keyed, c *cover.Cover) {
	s.NodeCount, s.RelationshipCount, s.Dropped = g.NodeCount(), g.EdgeCount(), g.Dropped
	s.CommunityCount = c.CommunityCount()
	s.Metrics = map[string]float64{"eq": metric.EQ(g.Graph, c)}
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
