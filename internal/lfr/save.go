package lfr

import (
	"bufio"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strconv"
)

// Files names what Save writes.
func Files() []string { return []string{"edges.tsv", "truth.txt", "about.json"} }

// About describes a saved graph.
type About struct {
	NodeCount            int      `json:"nodeCount"` // that have an edge
	RelationshipCount    int      `json:"relationshipCount"`
	CommunityCount       int      `json:"communityCount"`
	OverlappingNodeCount int      `json:"overlappingNodeCount"`
	Directed             bool     `json:"directed"`
	Weighted             bool     `json:"weighted"`
	Degree               float64  `json:"degree"` // these three as they came out
	Mixing               float64  `json:"mixing"`
	WeightMixing         float64  `json:"weightMixing"`
	Params               Params   `json:"params"`
	Warnings             []string `json:"warnings"`
}

// Save writes the graph that p gave into a folder, with nodes numbered from 1. A node
// that got no edge is left out. No file is replaced until all have been written.
func (g *Graph) Save(folder string, p Params) (About, error) {
	linked := make([]bool, len(g.of))
	for _, e := range g.Edges {
		linked[e.From], linked[e.To] = true, true
	}
	about := g.describe(p, linked)
	writers := []func(*bufio.Writer) error{g.writeEdges, func(w *bufio.Writer) error { return g.writeTruth(w, linked) }, func(w *bufio.Writer) error {
		encoder := json.NewEncoder(w)
		encoder.SetIndent("", "  ")
		return encoder.Encode(about)
	}}
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return about, err
	}
	draft, err := os.MkdirTemp(folder, ".venn-")
	if err != nil {
		return about, err
	}
	defer func() { _ = os.RemoveAll(draft) }()
	for i, name := range Files() {
		f, err := os.Create(filepath.Join(draft, name))
		if err != nil {
			return about, err
		}
		w := bufio.NewWriterSize(f, 1<<16)
		if err := errors.Join(writers[i](w), w.Flush(), f.Close()); err != nil {
			return about, err
		}
	}
	for _, name := range Files() {
		if err := os.Rename(filepath.Join(draft, name), filepath.Join(folder, name)); err != nil {
			return about, err
		}
	}
	return about, nil
}

func (g *Graph) describe(p Params, linked []bool) About {
	a := About{RelationshipCount: len(g.Edges), CommunityCount: len(g.Communities), Directed: p.Directed, Weighted: p.Weighted, Params: p, Warnings: []string{}}
	for u, mine := range g.of {
		if linked[u] {
			a.NodeCount++
			a.OverlappingNodeCount += min(len(mine)-1, 1)
		}
	}
	a.Degree = p.Degree * float64(len(g.Edges)) / p.EdgeCount()
	a.Mixing, a.WeightMixing = g.mixing(p.Directed)
	if a.Degree < 0.95*p.Degree || a.Mixing > p.Mixing+0.03 || a.Mixing < p.Mixing-0.03 {
		a.Warnings = append(a.Warnings, fmt.Sprintf("the mean degree came to %.2f and the mixing to %.3f, as some edges had no room; make the communities larger against the degrees, and smaller against the graph", a.Degree, a.Mixing))
	}
	if a.NodeCount < p.Nodes {
		a.Warnings = append(a.Warnings, fmt.Sprintf("nodes that got no edge, and are in neither file: %d", p.Nodes-a.NodeCount))
	}
	return a
}

func (g *Graph) writeEdges(w *bufio.Writer) error {
	for i, e := range g.Edges {
		line := strconv.AppendUint(append(strconv.AppendUint(w.AvailableBuffer(), uint64(e.From)+1, 10), '\t'), uint64(e.To)+1, 10)
		if g.Weights != nil {
			line = strconv.AppendFloat(append(line, '\t'), g.Weights[i], 'g', 6, 64)
		}
		if _, err := w.Write(append(line, '\n')); err != nil {
			return err
		}
	}
	return nil
}

func (g *Graph) writeTruth(w *bufio.Writer, linked []bool) error {
	var line []byte
	for _, members := range g.Communities {
		line = line[:0]
		for _, u := range members {
			if linked[u] {
				line = append(strconv.AppendUint(line, uint64(u)+1, 10), ' ')
			}
		}
		if len(line) == 0 {
			continue
		}
		if _, err := w.Write(append(line[:len(line)-1], '\n')); err != nil {
			return err
		}
	}
	return nil
}
