package job

import (
	"context"
	"math"

	"github.com/venngraph/venn/adapter"
	"github.com/venngraph/venn/engine/cover"
	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/engine/metric"
)

// Description holds the counts and measures of a cover on its graph.
type Description struct {
	NodeCount         int           `json:"nodeCount"`
	RelationshipCount int64         `json:"relationshipCount"` // after dropping loops and merging parallel ones
	TotalWeight       float64       `json:"totalWeight"`       // of those relationships; each counts 1 without weights
	Dropped           graph.Dropped `json:"dropped"`
	IsolatedNodeCount int           `json:"isolatedNodeCount"`
	// Via is nil unless the graph has via nodes. NodeCount then counts only the members, and
	// RelationshipCount the edges of the graph that the algorithm ran on.
	Via *ViaSummary `json:"via,omitempty"`

	CommunityCount        int          `json:"communityCount"`
	OverlappingNodeCount  int          `json:"overlappingNodeCount"`
	UnassignedNodeCount   int          `json:"unassignedNodeCount"` // isolated ones included
	CommunityDistribution Distribution `json:"communityDistribution"`

	// Metrics holds the measures by name, as docs/measures.md lists them. Some are there
	// only for a directed graph, or only when there is a ground truth to compare with.
	Metrics map[string]float64 `json:"metrics"`
}

// Distribution describes the sizes of communities. P50 to P99 are percentiles.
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

// The parameters of Do and Phan's modularities in a description. They are fixed, whatever
// a run was given, so that the scores of different runs can be compared.
const (
	// describedTheta is the value of the paper's worked examples. Its experiments try
	// twenty others, and settle on none.
	describedTheta = 1
	// describedTeleport is the default of the algorithm stationary-modularity. With it the
	// walk converges on any graph, in at most 150 passes over the edges.
	describedTeleport = 0.15
)

// describe measures cover c on the clustered graph, and compares it with any ground truth.
// It fails only if ctx ends.
func (r *run) describe(ctx context.Context, p *adapter.Projection, c *cover.Cover) (Description, error) {
	g := r.clustered(p)
	d := Description{
		NodeCount:             p.NodeCount(),
		RelationshipCount:     g.EdgeCount(),
		TotalWeight:           totalWeight(g),
		Dropped:               p.Dropped,
		Via:                   r.via,
		CommunityCount:        c.CommunityCount(),
		CommunityDistribution: sizeDistribution(c),
		Metrics:               map[string]float64{},
	}
	d.countNodes(g, c)

	if err := d.addQuality(ctx, g, r.extended(c)); err != nil {
		return d, err
	}
	if g != p.Graph { // Two measures only count nodes, and via nodes count in none.
		ofMembers := metric.Measure(p.Graph, c)
		d.Metrics["overlapRate"] = ofMembers.OverlapRate
		d.Metrics["coverage"] = ofMembers.Coverage
	}
	if r.truth == nil {
		return d, nil
	}
	err := d.addAccuracy(ctx, c, r.truth)
	return d, err
}

// countNodes counts the isolated, unassigned and overlapping nodes. It stops before any via nodes.
func (d *Description) countNodes(g *graph.Graph, c *cover.Cover) {
	for u := range uint32(d.NodeCount) {
		if g.Isolated(u) {
			d.IsolatedNodeCount++
		}
		memberships := len(c.Of(u))
		if memberships == 0 {
			d.UnassignedNodeCount++
		}
		if memberships > 1 {
			d.OverlappingNodeCount++
		}
	}
}

// addQuality adds the measures that need only the graph.
func (d *Description) addQuality(ctx context.Context, g *graph.Graph, c *cover.Cover) error {
	quality := metric.Measure(g, c)
	d.Metrics["eq"] = quality.EQ
	d.Metrics["qavg"] = quality.Qavg
	d.Metrics["extendedModularity"] = quality.ExtendedModularity
	d.Metrics["logisticModularity"] = quality.LogisticModularity
	d.Metrics["thetaModularity"] = metric.ThetaModularity(g, c, describedTheta)
	d.Metrics["conductance"] = quality.Conductance
	d.Metrics["intraDensity"] = quality.IntraDensity
	d.Metrics["contraction"] = quality.Contraction
	d.Metrics["overlapRate"] = quality.OverlapRate
	d.Metrics["coverage"] = quality.Coverage

	// Without directions, the stationary form would only repeat thetaModularity.
	if !g.Directed() {
		return nil
	}
	// Should rounding ever keep the walk from converging, the run loses this score and nothing else.
	stationary, err := metric.StationaryModularity(ctx, g, c, describedTheta, describedTeleport)
	if err == nil {
		d.Metrics["stationaryModularity"] = stationary
	}
	return ctx.Err()
}

// addAccuracy adds the measures that compare c with the ground truth.
func (d *Description) addAccuracy(ctx context.Context, c, truth *cover.Cover) error {
	accuracy, err := metric.Compare(ctx, c, truth)
	if err != nil {
		return err
	}
	d.Metrics["onmi"] = accuracy.ONMI
	d.Metrics["onmiLfk"] = accuracy.ONMILFK
	d.Metrics["omega"] = accuracy.Omega
	d.Metrics["f1"] = accuracy.F1
	d.Metrics["overlapF1"] = accuracy.OverlapF1
	if accuracy.Partitions {
		d.Metrics["nmi"] = accuracy.NMI
	}
	return nil
}

// sizeDistribution returns all zeros for a cover with no community.
func sizeDistribution(c *cover.Cover) Distribution {
	count := c.CommunityCount()
	if count == 0 {
		return Distribution{}
	}
	memberships := 0
	for id := range uint32(count) {
		memberships += len(c.Members(id))
	}

	// A percentile is taken by nearest rank. Rank 1 is the smallest community, which a cover numbers last.
	percentile := func(percent float64) int {
		rank := max(int(math.Ceil(percent*float64(count)/100)), 1)
		return len(c.Members(uint32(count - rank)))
	}
	return Distribution{
		Min:  percentile(0),
		P50:  percentile(50),
		P75:  percentile(75),
		P90:  percentile(90),
		P95:  percentile(95),
		P99:  percentile(99),
		Max:  percentile(100),
		Mean: float64(memberships) / float64(count),
	}
}
