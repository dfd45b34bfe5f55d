package job

import (
	"context"
	"slices"
	"strings"

	"github.com/venngraph/venn/adapter"
	"github.com/venngraph/venn/config"
	"github.com/venngraph/venn/engine"
	"github.com/venngraph/venn/engine/cover"
	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/engine/metric"
	"github.com/venngraph/venn/internal/progress"
	"github.com/venngraph/venn/internal/setting"
	"github.com/venngraph/venn/job/internal/via"
)

// A run with via nodes has three graphs: the one that was read, the one that the algorithm runs on, and
// that of the members alone. Its projection and its covers are always of the members alone.

// componentsAlgorithm must see every path, so that no via node may be dropped for it.
const componentsAlgorithm = "components"

// ViaSummary describes the via nodes of a run.
type ViaSummary struct {
	// NodeCount counts the via nodes, and RelationshipCount and TotalWeight all the edges that were read.
	NodeCount         int     `json:"nodeCount"`
	RelationshipCount int64   `json:"relationshipCount"`
	TotalWeight       float64 `json:"totalWeight"`
	Method            string  `json:"method"` // "two-sided", or the graph of pairs, as in "jaccard top 10"
}

// hasViaColumn reports whether a column of the source's file holds via nodes.
func hasViaColumn(s config.Source) bool { return s.File != "" && (len(s.Via) > 0 || s.NeedsVia()) }

// untitledColumns are the names by which --via can mean the two columns of any file.
var untitledColumns = [2]string{"source", "target"}

// viaColumn returns which of a file's two columns, with the given titles, holds the via nodes.
func viaColumn(s config.Source, titles [2]string) (int, error) {
	if len(s.Via) == 0 {
		return 1, nil
	}
	// The titles may differ in letter case alone, so an exact match comes first.
	if column := slices.Index(titles[:], s.Via[0]); column >= 0 {
		return column, nil
	}
	for position, name := range slices.Concat(titles[:], untitledColumns[:]) {
		if strings.EqualFold(name, s.Via[0]) {
			return position % len(titles), nil
		}
	}
	return 0, setting.Errorf("--via", "--via is %q, and with --file it names a column; give %q or %q",
		s.Via[0], titles[0], titles[1])
}

// setViaColumnAside makes via nodes of one side of a file that was read as bipartite.
func (r *run) setViaColumnAside(ctx context.Context, p *adapter.Projection) error {
	if len(p.Keys) == 0 {
		p.NodeLabels = nil
		return nil
	}
	titles := [2]string{p.NodeLabels[0], p.NodeLabels[len(p.Keys)-1]}
	column, err := viaColumn(r.Source, titles)
	if err != nil {
		return err
	}

	var members, others []uint32
	for u, title := range p.NodeLabels {
		if title == titles[column] {
			others = append(others, uint32(u))
		} else {
			members = append(members, uint32(u))
		}
	}
	if p.Directed() {
		p.Graph = p.Undirected()
	}
	if err := p.Renumber(ctx, members, others); err != nil {
		return err
	}
	p.NodeLabels = nil // The members are one set of names.
	if p.Via != nil {
		p.Via.Label = titles[column]
	}
	return nil
}

func (r *run) viaOptions() via.Options {
	return via.Options{
		Similarity:   r.Source.Similarity,
		TopK:         r.Source.TopK,
		Workers:      r.Algorithm.Workers,
		Connectivity: r.algorithm.Name == componentsAlgorithm,
	}
}

// planVia makes the graph to cluster, if p has via nodes. It gives p the graph of the members alone.
func (r *run) planVia(ctx context.Context, p *adapter.Projection) (err error) {
	if p.Via == nil {
		return nil
	}
	read := p.Via.Graph
	viaNodes := read.NodeCount() - len(p.Keys)
	size := adapter.Size{
		Nodes: int64(read.NodeCount()), Via: int64(viaNodes), Edges: read.EdgeCount(), Weighted: read.Weighted(),
	}
	if err := r.admitSize(size); err != nil {
		return err
	}
	phase := progress.Start(ctx, "finding shared neighbours", 0)
	defer phase.End()

	options := r.viaOptions()
	options.Name = func(u uint32) string { return r.namesInMessage(ctx, p, []uint32{u})[0] }
	r.plan, err = via.Prepare(ctx, read, len(p.Keys), options)
	if err != nil {
		return err
	}
	r.warn(r.plan.Warnings...)
	r.via = &ViaSummary{
		NodeCount: viaNodes, RelationshipCount: read.EdgeCount(), TotalWeight: totalWeight(read), Method: r.plan.Method,
	}
	p.Graph = r.plan.Among
	p.Via.Graph = nil // Nothing needs it any more, and it may be the largest of the three.
	r.viaBytes = viaBytes{kept: graphBytes(sizeOf(r.plan.Shared))}
	return nil
}

// clustered returns the graph that the algorithm runs on. The nodes of p have the same numbers in it.
func (r *run) clustered(p *adapter.Projection) *graph.Graph {
	if r.plan != nil {
		return r.plan.Graph
	}
	return p.Graph
}

// extended returns a cover of the members, which may be nil, as one of the clustered graph.
func (r *run) extended(c *cover.Cover) *cover.Cover {
	if r.plan == nil || c == nil {
		return c
	}
	return r.plan.Extend(c)
}

// ofMembers returns what the algorithm found in the clustered graph as a cover of the members.
func (r *run) ofMembers(result engine.Result) *cover.Cover {
	found := result.Cover
	if r.plan == nil {
		return found
	}
	if r.algorithm.Name == engine.Default { // The others must give just what their method defines.
		found = r.plan.Complete(found, result.Revisited)
	}
	return r.plan.Members(found, r.searchMinSize())
}

// conductances measures each community of c on the clustered graph.
func (r *run) conductances(p *adapter.Projection, c *cover.Cover) []float64 {
	extended := r.extended(c)
	measured := metric.Conductances(r.clustered(p), extended)
	if extended == c {
		return measured
	}

	// The two covers number their communities differently, and have the same labels.
	byLabel := make(map[int64]float64, len(measured))
	for community, conductance := range measured {
		byLabel[extended.Label(uint32(community))] = conductance
	}
	conductances := make([]float64, c.CommunityCount())
	for community := range conductances {
		conductances[community] = byLabel[c.Label(uint32(community))]
	}
	return conductances
}
