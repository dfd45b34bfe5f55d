package render

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/venngraph/venn/job"
	"github.com/venngraph/venn/writeback"
)

// metricOrder lists the keys of job.Description.Metrics in the order of a summary: the modularities, the other
// measures of quality, and the comparisons with a ground truth.
var metricOrder = []string{
	"eq", "qavg", "extendedModularity", "logisticModularity", "thetaModularity", "stationaryModularity",
	"conductance", "intraDensity", "contraction", "overlapRate", "coverage",
	"onmi", "onmiLfk", "omega", "f1", "overlapF1", "nmi",
}

// Summary prints what a run found, and for a write what it changed.
func Summary(w io.Writer, s job.Summary) error {
	var t table
	t.add("job", s.Job)
	t.add("algorithm", fmt.Sprintf("%s (%s seed=%d)", s.Algorithm, s.Params, s.Seed))
	if !s.Chosen.IsZero() {
		t.add("auto chose", s.Chosen.String())
	}
	t.addDescription(s.Description)
	t.add("converged", strconv.FormatBool(s.DidConverge))
	if s.Significant != nil {
		t.add("significant", strconv.FormatBool(*s.Significant))
	}

	times := fmt.Sprintf("read %s, compute %s", duration(s.ReadMillis), duration(s.ComputeMillis))
	if s.Changes == nil {
		t.add("time", times)
		return printTables(w, t, levelTable(s))
	}
	t.add("time", times+", write "+duration(s.WriteMillis))
	t.add("start", string(s.Start))
	t.addChanges(*s.Changes, s.DryRun)
	return printTables(w, t, levelTable(s), sampleTable(*s.Changes))
}

// levelTable has a row for each level of a result, or none if that is flat.
func levelTable(s job.Summary) table {
	if len(s.Levels) == 0 {
		return nil
	}
	measures := slices.DeleteFunc([]string{"eq", "conductance", "onmi"}, func(name string) bool {
		_, measured := s.Levels[0].Metrics[name]
		return !measured
	})

	var t table
	t.add()
	t.add(append([]string{"level", "communities", "members", "median", "overlapping"}, measures...)...)
	for _, level := range s.Levels {
		name := strconv.Itoa(level.Level)
		if s.MainLevel != nil && level.Level == *s.MainLevel {
			name += " (main)"
		}
		sizes := level.CommunityDistribution
		row := []string{
			name, number(level.CommunityCount), number(sizes.Min) + " to " + number(sizes.Max), number(sizes.P50),
			number(level.OverlappingNodeCount),
		}
		for _, measure := range measures {
			row = append(row, fmt.Sprintf("%.4f", level.Metrics[measure]))
		}
		t.add(row...)
	}
	return t
}

// Evaluation prints the measures of a cover.
func Evaluation(w io.Writer, e job.Evaluation) error {
	var t table
	t.addDescription(e.Description)
	return Table(w, t)
}

// Cleaned prints what was removed with the named job.
func Cleaned(w io.Writer, name string, changes writeback.Changes, dryRun bool) error {
	t := table{{"job", name}}
	t.addChanges(changes, dryRun)
	return printTables(w, t, sampleTable(changes))
}

// addDescription adds the size of a graph, the sizes of its communities, and the measures that were taken.
func (t *table) addDescription(d job.Description) {
	t.add("graph", graphSize(d.NodeCount, d.RelationshipCount))
	t.addTotalWeight("total weight", d.TotalWeight, d.RelationshipCount)
	if via := d.Via; via != nil {
		t.add("via", graphSize(via.NodeCount, via.RelationshipCount)+" read; "+via.Method)
		t.addTotalWeight("weight read", via.TotalWeight, via.RelationshipCount)
	}
	if dropped := d.Dropped; dropped.SelfLoops > 0 || dropped.ZeroWeights > 0 || dropped.Parallel > 0 {
		t.add("left out", fmt.Sprintf("%s self-loops, %s zero weights; %s parallel edges merged",
			number(dropped.SelfLoops), number(dropped.ZeroWeights), number(dropped.Parallel)))
	}

	sizes := d.CommunityDistribution
	t.add("communities", fmt.Sprintf("%s, of %s to %s members (median %s)",
		number(d.CommunityCount), number(sizes.Min), number(sizes.Max), number(sizes.P50)))
	t.add("overlapping", quantity(d.OverlappingNodeCount, "node"))
	t.add("unassigned", fmt.Sprintf("%s (%s isolated)",
		quantity(d.UnassignedNodeCount, "node"), number(d.IsolatedNodeCount)))

	for _, name := range metricOrder {
		if value, measured := d.Metrics[name]; measured {
			t.add(name, fmt.Sprintf("%.4f", value))
		}
	}
}

// addTotalWeight adds the sum of the weights, unless that only repeats the number of relationships.
func (t *table) addTotalWeight(title string, total float64, relationships int64) {
	if total != float64(relationships) {
		t.add(title, fmt.Sprintf("%.12g", total))
	}
}

func graphSize(nodes int, relationships int64) string {
	return quantity(nodes, "node") + ", " + quantity(relationships, "relationship")
}

// addChanges adds the counts of what a write changed.
func (t *table) addChanges(c writeback.Changes, dryRun bool) {
	verb := "changed"
	if dryRun {
		verb = "would change"
	}
	t.add("ids", fmt.Sprintf("%s kept (%s changed), %s born, %s retired; %s merged, %s split",
		number(c.Kept), number(c.Changed), number(c.Born), number(c.Retired), number(c.Merged), number(c.Split)))
	counts := []string{
		quantity(c.Nodes, "node"), quantity(c.Communities, "community node"), quantity(c.Overlaps, "overlap"),
	}
	if c.Parents > 0 {
		counts = append(counts, quantity(c.Parents, "parent relationship"))
	}
	t.add(verb, strings.Join(counts, ", "))
	if c.Adds != nil {
		t.add("would add", graphSize(c.Adds.Nodes, int64(c.Adds.Relationships)))
	}
}

// sampleTable shows, for a few nodes, the memberships that they have and those that a write would give them.
// Only a dry run has such a sample.
func sampleTable(c writeback.Changes) table {
	if len(c.Sample) == 0 {
		return nil
	}
	var t table
	t.add()
	t.add("node", "now in", "would be in")
	for _, node := range c.Sample {
		before := membershipList(node.Before, node.BeforeCoefficients)
		after := membershipList(node.After, node.AfterCoefficients)
		t.add(sampleName(node), before, after)
	}
	if more := c.Nodes - len(c.Sample); more > 0 {
		t.add("and " + number(more) + " more")
	}
	return t
}

// sampleName names a node by its key, as venn around takes it.
func sampleName(node writeback.NodeChange) string {
	if node.Label == "" {
		return cmp.Or(node.Key, node.Node)
	}
	return node.Label + "=" + node.Key
}

// membershipList formats a node's communities with their coefficients, as in "3 (0.75), 8 (0.25)".
func membershipList(ids []int64, coefficients []float64) string {
	if len(ids) == 0 {
		return "none"
	}
	parts := make([]string, len(ids))
	for i, id := range ids {
		parts[i] = fmt.Sprintf("%d (%g)", id, coefficients[i])
	}
	return strings.Join(parts, ", ")
}
