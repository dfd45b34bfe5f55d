package edgefile

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/venngraph/venn/edgefile/internal/published"
	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/internal/progress"
	"github.com/venngraph/venn/internal/textfile"
	"github.com/venngraph/venn/internal/usage"
)

// document is the edgeSource for GML, GraphML, Pajek and Matrix Market. Such a file is parsed whole before any edge is
// yielded, because its last line can still make the graph directed or weighted.
type document struct {
	file   *textfile.File
	parsed *published.Document
	opt    Options // its Rules include what the file says
}

// readDocument parses a file, and combines the direction and weights that it states with the options.
func readDocument(ctx context.Context, f *textfile.File, format published.Format, opt Options) (*document, error) {
	if opt.choice().Overrules() {
		return nil, usage.Errorf("the file is %s, which has no columns; "+
			"leave out --source-column, --target-column and --no-header", format.Name)
	}

	phase := progress.Start(ctx, "reading the file", 0)
	parsed, err := format.Read(ctx, f, published.Options{
		Name:       opt.NodeName,
		Weight:     opt.WeightColumn,
		Unweighted: opt.Unweighted && !opt.Rules.Weighted,
		Bipartite:  opt.Bipartite,
		Admit:      opt.Admit,
		AdmitText:  opt.AdmitText,
	})
	phase.End()
	if err != nil {
		return nil, err
	}

	if opt.Bipartite && parsed.FirstSideNodes == 0 && len(parsed.Names) > 0 {
		return nil, usage.Errorf("this %s file has one set of nodes, so it cannot be read as bipartite; "+
			"give an edge list with a column for each kind of node, or leave out --bipartite and --via", format.Name)
	}

	lacksWeights := !parsed.Weighted && len(parsed.Edges) > 0
	if opt.Rules.Weighted && lacksWeights && opt.DefaultWeight == nil {
		return nil, usage.Errorf("no edge of this %s file has a %q; name another attribute with --weight, "+
			"or leave out --weight and --weighted", format.Name, cmp.Or(opt.WeightColumn, "weight"))
	}

	if parsed.Directed && !opt.Undirected {
		opt.Rules.Directed = true
	}
	if parsed.Weighted {
		opt.Rules.Weighted = true
	}
	progress.Log(ctx).Info(fmt.Sprintf("the file is %s, read as %s, with nodes named by %s",
		format.Name, describeRules(opt.Rules), parsed.NamedBy))
	return &document{file: f, parsed: parsed, opt: opt}, nil
}

// describeRules returns a phrase such as "directed and unweighted".
func describeRules(rules graph.Rules) string {
	direction := "undirected"
	if rules.Directed {
		direction = "directed"
	}
	if rules.Weighted {
		return direction + " and weighted"
	}
	return direction + " and unweighted"
}

func (d *document) rules() graph.Rules {
	return d.opt.Rules
}

func (d *document) keys() []graph.Key {
	keys := make([]graph.Key, len(d.parsed.Names))
	for u, name := range d.parsed.Names {
		keys[u].Text = name
	}
	return keys
}

func (d *document) sides() *sides {
	if !d.opt.Bipartite {
		return nil
	}
	of := make([]side, len(d.parsed.Names))
	for u := range of {
		of[u] = d.sideOf(uint32(u))
	}
	return &sides{labels: untitledSides, of: of}
}

func (d *document) sideOf(u uint32) side {
	if int(u) < d.parsed.FirstSideNodes {
		return sourceSide
	}
	return targetSide
}

// defaultWeight returns the weight of an edge that has none in the file, or NaN if such an edge is an error.
func (d *document) defaultWeight() float64 {
	switch {
	case d.opt.DefaultWeight != nil:
		return *d.opt.DefaultWeight
	case !d.opt.Rules.Weighted:
		return 1
	}
	return d.parsed.DefaultWeight
}

// eachEdge visits an undirected edge of a directed graph twice, once in each direction.
func (d *document) eachEdge(ctx context.Context, visit edgeVisitor) error {
	names := d.parsed.Names
	defaultWeight := d.defaultWeight()

	for i, e := range d.parsed.Edges {
		if i%checkEvery == 0 && ctx.Err() != nil {
			return ctx.Err()
		}

		if d.opt.Bipartite && d.sideOf(e.From) == d.sideOf(e.To) {
			return d.file.Errorf(int(e.Line), "the edge from %.60q to %.60q links two nodes of one kind; "+
				"remove it, or leave out --bipartite and --via", names[e.From], names[e.To])
		}
		if math.IsNaN(e.Weight) {
			e.Weight = defaultWeight
		}
		if math.IsNaN(e.Weight) {
			return d.file.Errorf(int(e.Line), "the edge from %.60q to %.60q has no weight, and others have; "+
				"give it one, set --default-weight, or ignore them with --weighted=false", names[e.From], names[e.To])
		}

		if err := visit(e.From, e.To, e.Weight); err != nil {
			return err
		}
		if d.opt.Rules.Directed && !e.Directed && e.From != e.To {
			if err := visit(e.To, e.From, e.Weight); err != nil {
				return err
			}
		}
	}

	edgeCount := len(d.parsed.Edges)
	d.parsed.Edges = nil // the caller has its own copy, so this one can be freed
	if d.opt.Admit == nil {
		return nil
	}
	return d.opt.Admit(int64(len(names)), int64(edgeCount), d.opt.Rules.Weighted)
}
