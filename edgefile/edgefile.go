// Package edgefile reads graphs from edge lists, GML, GraphML, Pajek and Matrix Market,
// and reads and writes covers. A file's content tells its format. A path of "-" is
// standard input, and any file may be gzipped.
package edgefile

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/venngraph/venn/edgefile/internal/published"
	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/internal/progress"
	"github.com/venngraph/venn/internal/textfile"
)

// Options say how to read a graph.
type Options struct {
	// Rules become directed or weighted if the file says that it is, as GML, GraphML,
	// Pajek and Matrix Market can. Undirected and Unweighted overrule that.
	Rules                  graph.Rules
	Undirected, Unweighted bool
	// Encoding is the code page of a file that is not Unicode. By default it is
	// Windows-1252, with a warning, and text of other scripts is refused.
	Encoding string
	// The names of columns, where the header does not use the usual ones.
	// WeightColumn may also be a number, from 1, or an attribute of edges.
	SourceColumn, TargetColumn, WeightColumn string
	// NodeName is the attribute that names a node, if not the usual one.
	NodeName string
	// DefaultWeight, if not nil, stands in for a missing weight.
	DefaultWeight *float64
	// Admit, if not nil, is told the size so far, and stops the read with an error.
	Admit func(nodes, edges int64, weighted bool) error
}

// source yields the edges of a file once, with nodes numbered as they first appear.
type source interface {
	rules() graph.Rules
	// each calls edge for every row. Weights are 1 unless the rules are weighted.
	each(ctx context.Context, edge func(u, v uint32, w float64) error) error
	// keys returns the nodes, after each.
	keys() []graph.Key
}

// withSource calls use with the edges of a file. If whole is set, they keep any weights that it has.
func withSource(ctx context.Context, path string, opt Options, whole bool, use func(source) error) (err error) {
	f, err := textfile.Open(path, maxEdgeLine)
	if err != nil {
		return err
	}
	defer f.Close()
	if err := f.Expect(opt.Encoding); err != nil {
		return err
	}
	var s source
	if format, found := published.Detect(f.Head()); found {
		s, err = readDocument(ctx, f, format, opt)
	} else {
		s, err = openScanner(ctx, f, opt, whole)
	}
	if err == nil {
		err = use(s)
	}
	for _, warning := range f.Warnings() {
		progress.Log(ctx).Warn(warning)
	}
	return err
}

// sorted returns the keys in node order, and each node's place among them. The
// keys are numbers if all are plain integers.
func sorted(met []graph.Key) (keys []graph.Key, numbering []uint32) {
	keys, numbering = make([]graph.Key, len(met)), make([]uint32, len(met))
	for place, u := range graph.Order(met) {
		keys[place], numbering[u] = met[u], uint32(place)
	}
	if len(keys) > 0 {
		_, integers := keys[len(keys)-1].Integer() // text sorts last
		for i := range keys {
			keys[i].Number = integers
		}
	}
	return keys, numbering
}

// Read returns the graph in a file.
func Read(ctx context.Context, path string, opt Options) (*graph.Keyed, error) {
	var b *graph.Builder
	var keys []graph.Key
	var numbering []uint32
	err := withSource(ctx, path, opt, false, func(s source) error {
		b = graph.NewBuilder(s.rules())
		if err := s.each(ctx, b.Add); err != nil {
			return err
		}
		keys, numbering = sorted(s.keys())
		return nil
	})
	if err != nil {
		return nil, err
	}
	g, dropped, err := b.Build(ctx, len(keys), numbering)
	if err != nil {
		return nil, err
	}
	return &graph.Keyed{Graph: g, Keys: keys, Dropped: dropped}, nil
}

// Count returns the number of nodes and of rows in a file, and the rules that Read
// would apply. It does not keep the rows of an edge list.
func Count(ctx context.Context, path string, opt Options) (nodes, edges int64, rules graph.Rules, err error) {
	err = withSource(ctx, path, opt, false, func(s source) error {
		err := s.each(ctx, func(_, _ uint32, _ float64) error { edges++; return nil })
		nodes, rules = int64(len(s.keys())), s.rules()
		return err
	})
	return nodes, edges, rules, err
}

// ReadList returns the edges of a file as they are written, with their
// direction, self-loops and zero weights, and with weights if the file has
// them. Only rows with the same source and target merge.
func ReadList(ctx context.Context, path string, opt Options) (*graph.List, error) {
	var rows []graph.Edge
	var met []graph.Key
	var weighted bool
	err := withSource(ctx, path, opt, true, func(s source) error {
		err := s.each(ctx, func(u, v uint32, w float64) error {
			rows = append(rows, graph.Edge{From: u, To: v, Weight: w})
			return nil
		})
		met, weighted = s.keys(), s.rules().Weighted
		return err
	})
	if err != nil {
		return nil, err
	}
	keys, numbering := sorted(met)
	for i, e := range rows {
		rows[i].From, rows[i].To = numbering[e.From], numbering[e.To]
	}
	slices.SortFunc(rows, func(a, b graph.Edge) int {
		return cmp.Or(cmp.Compare(a.From, b.From), cmp.Compare(a.To, b.To), cmp.Compare(a.Weight, b.Weight))
	})

	list := &graph.List{Keys: keys, Edges: rows[:0], Weighted: weighted}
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
