package columns

import (
	"fmt"
	"math"
	"slices"
	"unicode/utf8"

	"github.com/venngraph/venn/edgefile/internal/cell"
)

// FirstRow is a row that only the rest of the file can tell from an edge. It may give the numbers of nodes and edges,
// or be a header whose words look like names.
type FirstRow struct {
	Source, Target string // what it would be as an edge

	counts     *counts // nil unless it may give them
	standsOut  bool    // it is spelled unlike the rows below it
	overruled  bool    // the user has chosen the columns
	preview    [][]string
	by         ends
	appearance []appearance // by node, if it may be a header
}

// counts are the sizes that a line of counts declares.
type counts struct {
	nodes, edges float64
	isNoEdge     bool // it has another number of fields than the rows below it
}

// holdFirstRow returns the first row of a table without a header, if there is cause to hold it back.
func holdFirstRow(t Table, by ends, c Choice) *FirstRow {
	if len(t.Rows) <= minRows {
		return nil
	}
	top, below := t.Rows[0], t.Rows[1:]
	held := &FirstRow{
		Source: cell.At(top, by.source), Target: cell.At(top, by.target),
		overruled: c.Overrules(), preview: t.Rows[:previewRows], by: by,
	}
	if held.counts = parseCounts(top, below); held.counts != nil {
		return held
	}

	e := newEvidence(below)
	sources, targets := e.column(by.source), e.column(by.target)
	if !mayBeTitle(held.Source, sources) || !mayBeTitle(held.Target, targets) ||
		recurs([]string{held.Source, held.Target}, below) {
		return nil
	}
	held.standsOut = sources.isUnlike(held.Source) && targets.isUnlike(held.Target)
	return held
}

// parseCounts reads a row as "nodes edges", perhaps with a flag after it, as "rows columns entries", or as one of the
// two counts. It returns nil if the row cannot be that, or if it goes on into the next as the first edge of a path or a
// star does.
func parseCounts(top []string, below [][]string) *counts {
	if !cell.All(top, cell.IsDigits) || len(top) > 3 {
		return nil
	}
	c := &counts{nodes: number(top[0]), edges: number(top[0])}
	c.isNoEdge = cell.All(below, func(row []string) bool { return len(row) != len(top) })
	switch {
	case len(top) == 1:
		return c
	case len(top) == 3 && top[0] == top[1] && number(top[2]) >= minRows:
		c.edges, c.isNoEdge = number(top[2]), true
	default:
		c.edges = number(top[1])
	}

	isInNextRow := func(value string) bool { return slices.Contains(below[0], value) }
	goesOn := c.edges <= c.nodes && slices.ContainsFunc(top, isInNextRow)
	if max(2*c.edges, c.nodes) < float64(len(below)) || (goesOn && !c.isNoEdge) {
		return nil
	}
	return c
}

// mayBeTitle reports whether a value is words, and not an id or an address like those in its column.
func mayBeTitle(value string, c *column) bool {
	const marks = hasDigit | hasAddressMark
	found := traitsOf(value)
	return value != "" && utf8.RuneCountInString(value) <= maxTitle && found&numeric == 0 &&
		found&c.anyTraits&marks == 0 && !cell.IsMissing(value)
}

// appearance says how a node has appeared in the edges so far.
type appearance struct {
	times    uint8 // up to 2
	isSource bool  // the first time
	partner  uint32
}

// NeedsEdges reports whether Judge needs to have seen each of the other edges.
func (f *FirstRow) NeedsEdges() bool { return f.counts == nil }

// See notes an edge. The nodes must be numbered from 0 without large gaps.
func (f *FirstRow) See(u, v uint32) {
	for int(max(u, v)) >= len(f.appearance) {
		f.appearance = append(f.appearance, appearance{})
	}
	f.appearance[u] = appearance{times: min(f.appearance[u].times+1, 2), isSource: true, partner: v}
	f.appearance[v] = appearance{times: min(f.appearance[v].times+1, 2), partner: u}
}

// Rest describes all the rows of a file but the first.
type Rest struct {
	Edges, Nodes int64
	HasName      func(name string) bool
	// LargestID returns the largest name, if all of them are integers, and otherwise infinity.
	LargestID func() float64
}

// Verdict is what a first row turned out to be.
type Verdict struct {
	IsEdge  bool
	Warning string // if not empty, why it may be none after all
}

// Judge decides what the row is. Its error is a *Doubt.
func (f *FirstRow) Judge(rest Rest) (Verdict, error) {
	if f.counts != nil {
		return f.counts.judge(rest), nil
	}

	// A header's words never come again. That is evidence only if few edges of this file are as alone.
	const rare = 0.02
	chance := f.chanceOfLoneEdge(rest.Edges)
	if f.standsOut {
		chance /= float64(rest.Edges + 1)
	}
	if rest.HasName(f.Source) || rest.HasName(f.Target) || chance >= rare {
		return Verdict{IsEdge: true}, nil
	}

	doubt := &Doubt{
		Reason: "this may be a header, since its values never come again",
		Advice: fmt.Sprintf("if it is a header, pass --source-column %.*q --target-column %.*q, "+
			"and if it is an edge, pass --no-header", maxTitle, f.Source, maxTitle, f.Target),
	}
	if f.overruled {
		return Verdict{IsEdge: true, Warning: doubt.Error()}, nil
	}
	doubt.show(f.preview, f.by)
	return Verdict{}, doubt
}

// chanceOfLoneEdge estimates how likely an edge is to share neither end with another. It is the share of such edges,
// or what the shares of single sources and of single targets lead one to expect, if that is more.
func (f *FirstRow) chanceOfLoneEdge(edges int64) float64 {
	var sources, targets, lone float64
	for _, node := range f.appearance {
		switch {
		case node.times != 1:
		case !node.isSource:
			targets++
		case f.appearance[node.partner].times == 1:
			sources++
			lone++
		default:
			sources++
		}
	}
	share := func(count float64) float64 { return (count + 1) / float64(edges+2) } // Laplace's rule of succession
	return max(lone/float64(edges+1), share(sources)*share(targets))
}

// judge takes a row for counts if the rest of the file bears them out.
func (c *counts) judge(rest Rest) Verdict {
	// In a small graph with no more edges than nodes, the two numbers could also be nodes by chance.
	const fewestForChance = 100
	edges, nodes := float64(rest.Edges), float64(rest.Nodes)

	edgesFit := edges == c.edges || edges == 2*c.edges // which lists both directions
	largestID := math.Inf(1)
	areSwapped := edges == c.nodes && nodes == c.edges
	if edgesFit || areSwapped {
		largestID = rest.LargestID()
	}
	nodesFit := nodes == c.nodes || largestID <= c.nodes // some nodes may have no edge

	switch {
	case c.isNoEdge && c.nodes == c.edges && (edgesFit || nodes == c.nodes):
		return Verdict{}
	case areSwapped && c.nodes > largestID+1:
		return Verdict{}
	case !edgesFit || !nodesFit:
		return Verdict{IsEdge: true}
	case c.isNoEdge || c.edges > c.nodes+1 || edges >= fewestForChance || math.IsInf(largestID, 1):
		return Verdict{}
	case nodes != c.nodes || edges != c.edges:
		return Verdict{IsEdge: true}
	}
	return Verdict{IsEdge: true, Warning: "this was read as an edge, but it also gives the counts of the nodes and " +
		`edges below it; if it is a line of counts, put "# " before it, and if not, pass --no-header`}
}
