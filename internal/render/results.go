package render

import (
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/dustin/go-humanize"

	"github.com/venngraph/venn/engine"
	"github.com/venngraph/venn/job"
	"github.com/venngraph/venn/writeback"
)

func count[T int | int64](n T) string { return humanize.Comma(int64(n)) }

func millis(n int64) time.Duration { return time.Duration(n) * time.Millisecond }

// Summary prints what a run reports.
func Summary(w io.Writer, s job.Summary) error {
	d := s.CommunityDistribution
	rows := [][]string{
		{"job", s.Job},
		{"algorithm", fmt.Sprintf("%s (%s seed=%d)", s.Algorithm, s.Params, s.Seed)},
		{"graph", fmt.Sprintf("%s nodes, %s relationships", count(s.NodeCount), count(s.RelationshipCount))},
	}
	if x := s.Dropped; x.Parallel+x.SelfLoops+x.ZeroWeights > 0 {
		rows = append(rows, []string{"left out", fmt.Sprintf("%s self-loops, %s zero weights; %s parallel edges merged", count(x.SelfLoops), count(x.ZeroWeights), count(x.Parallel))})
	}
	rows = append(rows,
		[]string{"communities", fmt.Sprintf("%s, of %s to %s members (median %s)", count(s.CommunityCount), count(d.Min), count(d.Max), count(d.P50))},
		[]string{"overlapping", count(s.OverlappingNodeCount) + " nodes"},
		[]string{"unassigned", fmt.Sprintf("%s nodes (%s isolated)", count(s.UnassignedNodeCount), count(s.IsolatedNodeCount))},
		[]string{"converged", strconv.FormatBool(s.DidConverge)})
	for _, name := range slices.Sorted(maps.Keys(s.Metrics)) {
		rows = append(rows, []string{name, fmt.Sprintf("%.4f", s.Metrics[name])})
	}
	times := fmt.Sprintf("read %s, compute %s", millis(s.ReadMillis), millis(s.ComputeMillis))
	if s.Changes == nil {
		return Table(w, append(rows, []string{"time", times}))
	}
	rows = append(rows, []string{"time", times + ", write " + millis(s.WriteMillis).String()}, []string{"start", string(s.Start)})
	return changes(w, rows, *s.Changes, s.DryRun)
}

// Cleaned prints what a clean removed.
func Cleaned(w io.Writer, name string, c writeback.Changes, dryRun bool) error {
	return changes(w, [][]string{{"job", name}}, c, dryRun)
}

func changes(w io.Writer, rows [][]string, c writeback.Changes, dryRun bool) error {
	verb := "changed"
	if dryRun {
		verb = "would change"
	}
	rows = append(rows,
		[]string{"ids", fmt.Sprintf("%s kept, %s born, %s retired; %s merged, %s split", count(c.Kept), count(c.Born), count(c.Retired), count(c.Merged), count(c.Split))},
		[]string{verb, fmt.Sprintf("%s nodes, %s community nodes, %s overlaps", count(c.Nodes), count(c.Communities), count(c.Overlaps))})
	if err := Table(w, rows); err != nil || len(c.Sample) == 0 {
		return err
	}
	memberships := func(ids []int64, coefficients []float64) string {
		if len(ids) == 0 {
			return "none"
		}
		parts := make([]string, len(ids))
		for i, id := range ids {
			parts[i] = fmt.Sprintf("%d (%g)", id, coefficients[i])
		}
		return strings.Join(parts, ", ")
	}
	rows = [][]string{{}, {"node", "now in", "would be in"}}
	for _, n := range c.Sample {
		rows = append(rows, []string{n.Node, memberships(n.Before, n.BeforeCoefficients), memberships(n.After, n.AfterCoefficients)})
	}
	if more := c.Nodes - len(c.Sample); more > 0 {
		rows = append(rows, []string{"and " + count(more) + " more"})
	}
	return Table(w, rows)
}

// Memberships prints one row a membership.
func Memberships(w io.Writer, r *job.Result) error {
	rows := [][]string{{"node", "community", "coefficient"}}
	for u, key := range r.Graph.Keys {
		for _, m := range r.Cover.Of(uint32(u)) {
			rows = append(rows, []string{key.Text, strconv.Itoa(int(m.Community)), strconv.FormatFloat(m.Coefficient, 'g', 4, 64)})
		}
	}
	return Table(w, rows)
}

// Estimation prints the size of a graph and the memory that it needs.
func Estimation(w io.Writer, e job.Estimation) error {
	p := e.Parts
	return Table(w, [][]string{
		{"nodes", count(e.NodeCount)}, {"relationships", count(e.RelationshipCount)},
		{"memory", fmt.Sprintf("%s (program %s, graph %s, %s %s, write-back %s)", e.MemoryBytes, p.Program, p.Graph, e.Algorithm, p.Algorithm, p.WriteBack)},
		{"limit", e.LimitBytes.String()}, {"fits", strconv.FormatBool(e.Fits)},
	})
}

// Imported prints what an import loaded.
func Imported(w io.Writer, i job.Imported) error {
	rows := [][]string{{"nodes", count(i.NodeCount)}, {"relationships", count(i.RelationshipCount)}, {"weighted", strconv.FormatBool(i.Weighted)}}
	if i.Merged > 0 {
		rows = append(rows, []string{"repeated rows merged", count(i.Merged)})
	}
	return Table(w, rows)
}

// Status prints one row a job.
func Status(w io.Writer, jobs []writeback.Record) error {
	if len(jobs) == 0 {
		return Table(w, [][]string{{"no job has written to this database"}})
	}
	rows := [][]string{{"job", "state", "last run", "communities", "nodes changed", "writes", "source"}}
	for _, j := range jobs {
		row := []string{j.Name, j.State, "never", "", "", strings.Join(j.Writes, " "), j.Source}
		switch {
		case j.Readable() != nil:
			row[1] = fmt.Sprintf("formatVersion %d needs a newer Venn", j.FormatVersion)
		case j.HeldBy != "":
			row[1] += ", held by " + j.HeldBy
		case j.State == "writing":
			row[1] += ", interrupted: run it again"
		}
		if !j.LastRun.IsZero() {
			row[2] = j.LastRun.UTC().Format(time.RFC3339)
		}
		var s job.Summary
		if json.Unmarshal(j.Summary, &s) == nil {
			row[3], row[4] = count(s.CommunityCount), count(s.NodesChanged)
		}
		rows = append(rows, row)
	}
	return Table(w, rows)
}

func takes(a engine.Algorithm) string {
	traits := []string{"disjoint"}
	if a.Overlapping {
		traits[0] = "overlapping"
	}
	if a.Weighted {
		traits = append(traits, "weighted")
	}
	if a.Directed {
		traits = append(traits, "directed")
	}
	return strings.Join(traits, ", ")
}

// Catalogue prints one row an algorithm.
func Catalogue(w io.Writer, all []engine.Algorithm) error {
	rows := [][]string{{"algorithm", "kind", "what it does"}}
	for _, a := range all {
		if a.Name == engine.Default {
			a.Name += " (default)"
		}
		rows = append(rows, []string{a.Name, takes(a), a.Summary})
	}
	return Table(w, rows)
}

// Algorithm prints one algorithm and its parameters.
func Algorithm(w io.Writer, a engine.Algorithm) error {
	if _, err := fmt.Fprintf(w, "%s (%s): %s\n\n", a.Name, takes(a), a.Summary); err != nil {
		return err
	}
	rows := [][]string{{"parameter", "default", "range", "meaning"}}
	for _, p := range a.Params {
		rows = append(rows, []string{p.Name, fmt.Sprint(p.Default), p.Range(), p.Help})
	}
	return Table(w, rows)
}
