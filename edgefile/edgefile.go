// Package edgefile reads edge lists, and reads and writes covers. A path of "-"
// is standard input, and any file may be gzipped.
package edgefile

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/internal/progress"
)

// Options say how to read an edge list.
type Options struct {
	Rules graph.Rules
	// The names of columns, where the header does not use the usual ones.
	// WeightColumn may also be a number, from 1.
	SourceColumn, TargetColumn, WeightColumn string
	// DefaultWeight, if not nil, stands in for a missing weight.
	DefaultWeight *float64
	// Admit, if not nil, is told the size so far, and stops the read with an error.
	Admit func(nodes, edges int64) error
}

// Read returns the graph in an edge list.
func Read(ctx context.Context, path string, opt Options) (*graph.Keyed, error) {
	s, err := openScanner(ctx, path, opt)
	if err != nil {
		return nil, err
	}
	defer s.Close()
	if s.weight >= 0 && !opt.Rules.Weighted {
		progress.Log(ctx).Info(fmt.Sprintf("column %d is ignored; --weighted uses it as the weight", s.weight+1))
	}
	b := graph.NewBuilder(opt.Rules)
	if err := s.each(ctx, b.Add); err != nil {
		return nil, err
	}
	keys, numbering := s.sorted()
	g, dropped, err := b.Build(ctx, len(keys), numbering)
	if err != nil {
		return nil, err
	}
	return &graph.Keyed{Graph: g, Keys: keys, Dropped: dropped}, nil
}

// Count returns the number of nodes and of rows in an edge list, without keeping the rows.
func Count(ctx context.Context, path string, opt Options) (nodes, edges int64, err error) {
	s, err := openScanner(ctx, path, opt)
	if err != nil {
		return 0, 0, err
	}
	defer s.Close()
	err = s.each(ctx, func(_, _ uint32, _ float64) error { edges++; return nil })
	return int64(len(s.keys)), edges, err
}

// ReadList returns the edges of a file as they are written, with their
// direction, self-loops and zero weights, and with weights if the file has
// them. Only rows with the same source and target merge.
func ReadList(ctx context.Context, path string, opt Options) (*graph.List, error) {
	s, err := openScanner(ctx, path, opt)
	if err != nil {
		return nil, err
	}
	defer s.Close()
	s.opt.Rules.Weighted = s.weight >= 0
	var rows []graph.Edge
	err = s.each(ctx, func(u, v uint32, w float64) error {
		rows = append(rows, graph.Edge{From: u, To: v, Weight: w})
		return nil
	})
	if err != nil {
		return nil, err
	}
	keys, numbering := s.sorted()
	for i, e := range rows {
		rows[i].From, rows[i].To = numbering[e.From], numbering[e.To]
	}
	slices.SortFunc(rows, func(a, b graph.Edge) int {
		return cmp.Or(cmp.Compare(a.From, b.From), cmp.Compare(a.To, b.To), cmp.Compare(a.Weight, b.Weight))
	})

	list := &graph.List{Keys: keys, Edges: rows[:0], Weighted: s.weight >= 0}
	var run []float64
	for i, e := range rows {
		run = append(run, e.Weight)
		if i+1 < len(rows) && rows[i+1].From == e.From && rows[i+1].To == e.To {
			list.Parallel++
			continue
		}
		e.Weight, run = opt.Rules.Aggregation.Merge(run), run[:0]
		if err := graph.CheckWeight(e.Weight); err != nil {
			return nil, fmt.Errorf("the summed weight from %q to %q %w: scale the weights down, or use --aggregation max", keys[e.From].Text, keys[e.To].Text, err)
		}
		list.Edges = append(list.Edges, e)
	}
	return list, ctx.Err()
}
