package render

import (
	"encoding/json"
	"fmt"
	"io"
	"strconv"
	"strings"
	"time"

	"github.com/venngraph/venn/internal/planted"
	"github.com/venngraph/venn/job"
	"github.com/venngraph/venn/writeback"
)

// Estimation prints the size of a graph, and the memory that a run on it needs.
func Estimation(w io.Writer, e job.Estimation) error {
	var t table
	t.add("nodes", number(e.NodeCount))
	if e.ViaNodeCount > 0 {
		t.add("via nodes", number(e.ViaNodeCount))
	}
	t.add("relationships", number(e.RelationshipCount))
	t.add("memory", fmt.Sprintf("%s (program %s, graph %s, %s %s, write-back %s)",
		e.MemoryBytes, e.Parts.Program, e.Parts.Graph, e.Algorithm, e.Parts.Algorithm, e.Parts.WriteBack))
	t.add("limit", e.LimitBytes.String())
	t.add("fits", strconv.FormatBool(e.Fits))
	if e.Refusal != "" {
		t.add("refused", e.Refusal)
	}
	return Table(w, t)
}

// Imported prints what an import loaded.
func Imported(w io.Writer, imported job.Imported) error {
	var t table
	t.add("nodes", number(imported.NodeCount))
	t.add("relationships", number(imported.RelationshipCount))
	t.add("weighted", strconv.FormatBool(imported.Weighted))
	if imported.Weighted {
		t.addTotalWeight("total weight", imported.TotalWeight, int64(imported.RelationshipCount))
	}
	if imported.Merged > 0 {
		t.add("repeated rows merged", number(imported.Merged))
	}
	return Table(w, t)
}

// Generated prints the description of a generated graph, and the folder that it was saved in.
func Generated[P any](w io.Writer, folder string, about planted.About[P]) error {
	mixing := fmt.Sprintf("%.3f", about.Mixing)
	if about.Weighted {
		mixing += fmt.Sprintf(", of weight %.3f", about.WeightMixing)
	}

	var t table
	t.add("graph", graphSize(about.NodeCount, int64(about.RelationshipCount)))
	t.add("communities", number(about.CommunityCount))
	t.add("overlapping", quantity(about.OverlappingNodeCount, "node"))
	t.add("mean degree", fmt.Sprintf("%.2f", about.Degree))
	t.add("mixing", mixing)
	if coarse := about.Coarse; coarse != nil {
		t.add("coarse communities", number(coarse.CommunityCount))
		t.add("coarse overlapping", quantity(coarse.OverlappingNodeCount, "node"))
		t.add("coarse mixing", fmt.Sprintf("%.3f", coarse.Mixing))
	}
	t.add("files", strings.Join(planted.Files(about.Coarse != nil), ", ")+" in "+folder)
	return Table(w, t)
}

// Status prints one row for each job that has written to a database.
func Status(w io.Writer, jobs []writeback.Record) error {
	if len(jobs) == 0 {
		return Table(w, table{{"no job has written to this database"}})
	}

	t := table{{"job", "state", "last run", "communities", "nodes changed", "writes", "source"}}
	for _, j := range jobs {
		lastRun := "never"
		if !j.LastRun.IsZero() {
			lastRun = j.LastRun.UTC().Format(time.RFC3339)
		}

		// The counts stay blank if the job has no summary yet, or a damaged one.
		var communities, nodesChanged string
		var summary job.Summary
		if err := json.Unmarshal(j.Summary, &summary); err == nil {
			communities = number(summary.CommunityCount)
			nodesChanged = number(summary.NodesChanged)
		}

		t.add(j.Name, jobState(j), lastRun, communities, nodesChanged, strings.Join(j.Writes, " "), j.Source)
	}
	return Table(w, t)
}

// jobState returns a job's stored state, with what the user should know about it.
func jobState(j writeback.Record) string {
	switch {
	case j.Readable() != nil:
		return fmt.Sprintf("formatVersion %d needs a newer Venn", j.FormatVersion)
	case j.HeldBy != "":
		return j.State + ", held by " + j.HeldBy
	case j.State == "writing": // No run holds the job, so the one that was writing has stopped.
		return j.State + ", interrupted: run it again"
	default:
		return j.State
	}
}
