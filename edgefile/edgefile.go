package edgefile

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"slices"

	"github.com/venngraph/venn/edgefile/internal/columns"
	"github.com/venngraph/venn/edgefile/internal/parquetfile"
	"github.com/venngraph/venn/edgefile/internal/published"
	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/internal/collector"
	"github.com/venngraph/venn/internal/hugepage"
	"github.com/venngraph/venn/internal/progress"
	"github.com/venngraph/venn/internal/textfile"
	"github.com/venngraph/venn/internal/usage"
)

const (
	// maxEdgeLine is the most bytes in a line of an edge list.
	maxEdgeLine = 1 << 20
	// checkEvery is the number of edges between two checks for cancellation and, in an edge list, of Options.Admit.
	checkEvery = 1 << 14
)

// Options say how to read a graph. The zero value reads an edge list as undirected and unweighted, and the other
// formats as they describe themselves.
type Options struct {
	// Rules say whether the graph is directed and weighted, and how parallel edges merge. The graph also becomes
	// directed or weighted if the file says so, as GML, GraphML, Pajek and Matrix Market can.
	Rules graph.Rules
	// Undirected and Unweighted ignore what the file says. They do not overrule Rules.
	Undirected, Unweighted bool
	// Encoding is the code page of a file that is not Unicode, such as "windows-1251". If it is empty, Western European
	// text is read as Windows-1252, and text in other scripts is refused.
	Encoding string
	// SourceColumn, TargetColumn and WeightColumn choose the columns of an edge list or a Parquet file, by title or by
	// number, from 1. WeightColumn may also be an attribute of the edges in GML, GraphML and NetworkX's edge lists.
	SourceColumn, TargetColumn, WeightColumn string
	// NoHeader says that the first row of an edge list is an edge.
	NoHeader bool
	// NodeName is the attribute that names the nodes in GML, GraphML, Pajek and APOC's CSV, or "id" for their ids. If
	// it is empty, the format decides.
	NodeName string
	// Bipartite takes the source column and the target column as separate sets of names, so that the row "7 7" links
	// two nodes. It also applies to the rows and columns of a Matrix Market matrix, and to a two-mode Pajek network.
	// An edge list that declares two id spaces is read so without it, if some name is in both.
	Bipartite bool
	// Title, if not empty, may be the title of the source or the target column. A first row that has it in one of those
	// places, in any letter case, is a header, even if it looks like the edges below it.
	Title string
	// DefaultWeight, if not nil, is the weight of an edge that has none.
	DefaultWeight *float64
	// Workers is the most goroutines to use, and 0 counts as 1. It never changes the result.
	Workers int
	// Admit, if not nil, is called with the size so far, at intervals and at the end. An error from it stops the read,
	// so a caller can refuse a graph before it fills the memory.
	Admit func(nodes, edges int64, weighted bool) error
	// AdmitText, if not nil, is like Admit for the memory that the size of a graph does not account for, such as that
	// of very long lines or names. The most bytes that it has been called with are what the read needs.
	AdmitText func(bytes int64) error
	// Warn, if not nil, receives the warnings about rows that may not have been read as they were meant.
	Warn func(warning string)
}

func (opt Options) choice() columns.Choice {
	return columns.Choice{
		Source: opt.SourceColumn, Target: opt.TargetColumn, Weight: opt.WeightColumn,
		NoHeader: opt.NoHeader, Title: opt.Title, Weighted: opt.Rules.Weighted,
	}
}

func (opt Options) warn(ctx context.Context, warning string) {
	if opt.Warn == nil {
		progress.Log(ctx).Warn(warning)
		return
	}
	opt.Warn(warning)
}

// edgeVisitor receives an edge from node u to node v. An error from it stops the read. It may be called from
// another goroutine, but never from two at once.
type edgeVisitor func(u, v uint32, weight float64) error

// edgeSource yields the edges of a file. It numbers nodes from 0, in an order of its own.
type edgeSource interface {
	// rules returns Options.Rules, amended by what the file says of itself.
	rules() graph.Rules
	// eachEdge visits every edge, and can be called only once. Weights are 1 unless the rules are weighted.
	eachEdge(ctx context.Context, visit edgeVisitor) error
	// keys returns the key of each node. It must be called after eachEdge.
	keys() []graph.Key
	// sides says which column each node is from, or is nil for one set of names. It must be called after eachEdge.
	sides() *sides
}

// weightPolicy says when the weights of an edge list are read.
type weightPolicy int

const (
	weightsOnRequest weightPolicy = iota // only if Options.Rules are weighted
	weightsIfPresent                     // also if the file has a weight column, unless Options.Unweighted is set
)

// withSource opens a file in any format, and calls use with its edges. It logs any warnings about the encoding.
func withSource(ctx context.Context, path string, opt Options, policy weightPolicy, use func(edgeSource) error) error {
	if info, err := os.Stat(path); path != "-" && err == nil && info.IsDir() {
		return withParquet(ctx, path, opt, policy, use)
	}
	f, err := textfile.Open(ctx, path, maxEdgeLine)
	if err != nil {
		return err
	}
	defer f.Close()
	if err := f.SetEncoding(opt.Encoding); err != nil {
		return err
	}

	if parquetfile.Begins(f.Head()) {
		return withParquet(ctx, path, opt, policy, use)
	}

	f.AdmitLine = opt.AdmitText
	source, err := openText(ctx, f, opt, policy)
	if err == nil {
		err = use(source)
	}

	for _, warning := range f.Warnings() {
		progress.Log(ctx).Warn(warning)
	}
	return err
}

func openText(ctx context.Context, f *textfile.File, opt Options, policy weightPolicy) (edgeSource, error) {
	if format, found := published.Detect(f.Head()); found {
		return readDocument(ctx, f, format, opt)
	}
	if !opt.choice().Overrules() {
		if err := checkForeign(f); err != nil {
			return nil, err
		}
	}
	return openEdgeList(ctx, f, opt, policy)
}

// sortKeys returns a source's keys in the order of a graph's nodes, and the new number of each of the source's nodes.
// It marks the keys as numbers if all are plain integers.
func sortKeys(unsorted []graph.Key) (keys []graph.Key, numbering []uint32) {
	keys = make([]graph.Key, len(unsorted))
	numbering = hugepage.Make[uint32](len(unsorted))
	for position, u := range graph.Order(unsorted) {
		keys[position] = unsorted[u]
		numbering[u] = uint32(position)
	}

	if len(keys) > 0 {
		_, allIntegers := keys[len(keys)-1].Integer() // any other key would sort after the integers
		for i := range keys {
			keys[i].Number = allIntegers
		}
	}
	return keys, numbering
}

// Read returns the graph in a file, with the name of each node. It drops self-loops and edges of weight 0 and merges
// parallel edges; the result's Dropped counts them.
//
// With [Options.Bipartite], the nodes of the source column come before those of the target column, and the result's
// NodeLabels has the label of each node's [Side].
func Read(ctx context.Context, path string, opt Options) (*graph.Keyed, error) {
	var builder *graph.Builder
	var keys []graph.Key
	var labels []string
	var numbering []uint32
	err := withSource(ctx, path, opt, weightsOnRequest, func(source edgeSource) error {
		builder = graph.NewBuilder(source.rules())
		builder.Workers = opt.Workers
		if err := source.eachEdge(ctx, builder.Add); err != nil {
			return err
		}
		if sides := source.sides(); sides != nil {
			keys, labels, numbering = sides.sortKeys(source.keys())
		} else {
			keys, numbering = sortKeys(source.keys())
		}
		return nil
	})
	if err != nil {
		return nil, err
	}

	collector.Release() // of what numbered and sorted the names
	g, dropped, err := builder.Build(ctx, len(keys), numbering)
	if err != nil {
		return nil, err
	}
	return &graph.Keyed{Graph: g, Keys: keys, Dropped: dropped, NodeLabels: labels}, nil
}

// Count returns the number of nodes in a file, the number of its edges before any are dropped or merged, and the rules
// that Read would apply. For an edge list, it needs memory only for the names of the nodes.
func Count(ctx context.Context, path string, opt Options) (nodes, edges int64, rules graph.Rules, err error) {
	err = withSource(ctx, path, opt, weightsOnRequest, func(source edgeSource) error {
		edges, err = countEdges(ctx, source)
		nodes = int64(len(source.keys()))
		rules = source.rules()
		return err
	})
	return nodes, edges, rules, err
}

func countEdges(ctx context.Context, source edgeSource) (edges int64, err error) {
	err = source.eachEdge(ctx, func(_, _ uint32, _ float64) error {
		edges++
		return nil
	})
	return edges, err
}

// ReadList returns the edges of a file as they are written, sorted by source and then target. Unlike Read, it keeps
// their direction, self-loops and zero weights, and it reads weights whenever the file has them, unless opt.Unweighted
// is set. Only edges with the same source and the same target merge, by opt.Rules.Aggregation. A list has one set of
// names, so opt.Bipartite is an error.
func ReadList(ctx context.Context, path string, opt Options) (*graph.List, error) {
	if opt.Bipartite {
		return nil, usage.Errorf("an import gives all nodes one label, so it cannot keep the two columns apart; " +
			"leave out --bipartite, or load the file with LOAD CSV")
	}

	var edges []graph.Edge
	var unsorted []graph.Key
	var weighted bool
	err := withSource(ctx, path, opt, weightsIfPresent, func(source edgeSource) error {
		err := source.eachEdge(ctx, func(u, v uint32, weight float64) error {
			edges = append(edges, graph.Edge{From: u, To: v, Weight: weight})
			return nil
		})
		if sides := source.sides(); err == nil && sides != nil {
			return fmt.Errorf("%s has %s, with some ids in both columns, and an import gives all nodes one label; "+
				"load the file with LOAD CSV or neo4j-admin", path, sides.declaredBy)
		}
		unsorted = source.keys()
		weighted = source.rules().Weighted
		return err
	})
	if err != nil {
		return nil, err
	}

	keys, numbering := sortKeys(unsorted)
	for i, e := range edges {
		edges[i].From, edges[i].To = numbering[e.From], numbering[e.To]
	}

	merged, err := mergeParallel(edges, keys, opt.Rules.Aggregation)
	if err != nil {
		return nil, err
	}
	parallel := int64(len(edges) - len(merged))
	return &graph.List{Keys: keys, Edges: merged, Weighted: weighted, Parallel: parallel}, ctx.Err()
}

// mergeParallel sorts edges and merges those with the same source and target, in place. The keys are for its error.
func mergeParallel(edges []graph.Edge, keys []graph.Key, aggregation graph.Aggregation) ([]graph.Edge, error) {
	// Merge needs the weights of each run of parallel edges in ascending order.
	slices.SortFunc(edges, func(a, b graph.Edge) int {
		return cmp.Or(cmp.Compare(a.From, b.From), cmp.Compare(a.To, b.To), cmp.Compare(a.Weight, b.Weight))
	})

	merged := edges[:0]
	var weights []float64 // of the current run
	for i, e := range edges {
		weights = append(weights, e.Weight)
		runContinues := i+1 < len(edges) && edges[i+1].From == e.From && edges[i+1].To == e.To
		if runContinues {
			continue
		}

		e.Weight = aggregation.Merge(weights)
		if err := graph.CheckWeight(e.Weight); err != nil {
			return nil, fmt.Errorf("the summed weight from %.*q to %.*q %w: scale the weights down, "+
				"or use --aggregation max", maxEcho, keys[e.From].Text, maxEcho, keys[e.To].Text, err)
		}
		merged = append(merged, e)
		weights = weights[:0]
	}
	return merged, nil
}
