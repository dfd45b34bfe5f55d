package job

import (
	"encoding/json"
	"maps"
	"slices"

	"github.com/venngraph/venn/adapter"
	"github.com/venngraph/venn/engine/cover"
)

// qualityMeasures returns the names of the measures in a description without a ground truth, in order.
func qualityMeasures(directed bool) []string {
	names := []string{
		"conductance", "contraction", "coverage", "eq", "extendedModularity", "intraDensity",
		"logisticModularity", "overlapRate", "qavg", "thetaModularity",
	}
	if directed {
		names = append(names, "stationaryModularity")
	}
	slices.Sort(names)
	return names
}

// restoreMeasures copies the counts and measures of an unchanged result from its stored summary, and reports
// whether it could. Measuring takes such a run about as long as reading its graph.
//
// No digest covers a ground truth, so a run with one measures again, and so does the run after it. That
// also happens if the summary is damaged, or is from a release that had other measures.
func (r *run) restoreMeasures(p *adapter.Projection, h *cover.Hierarchy) bool {
	var stored struct {
		Description
		Levels    []LevelSummary
		MainLevel *int
	}
	if r.summary.Start != Unchanged || r.truth != nil || json.Unmarshal(r.storedSummary, &stored) != nil {
		return false
	}

	g := r.clustered(p)
	levelCount := 0
	if r.hasLevels() {
		levelCount = len(h.Levels)
	}
	fits := stored.NodeCount == p.NodeCount() && stored.RelationshipCount == g.EdgeCount() &&
		stored.CommunityCount == h.Levels[h.Main].CommunityCount() && len(stored.Levels) == levelCount &&
		slices.Equal(slices.Sorted(maps.Keys(stored.Metrics)), qualityMeasures(g.Directed()))
	if !fits {
		return false
	}

	// These describe what was read, which can change while the clustered graph stays the same.
	stored.Dropped = p.Dropped
	stored.Via = r.via
	stored.TotalWeight = totalWeight(g) // which the first release did not store

	r.summary.Description = stored.Description
	r.summary.Levels = stored.Levels
	r.summary.MainLevel = stored.MainLevel
	return true
}
