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

// document yields the edges of a file in one of the published formats. It is read
// whole, since its last line can still make the graph directed or weighted.
type document struct {
	*textfile.File
	*published.Document
	opt Options
}

func readDocument(ctx context.Context, f *textfile.File, format published.Format, opt Options) (_ *document, err error) {
	if opt.SourceColumn+opt.TargetColumn != "" {
		return nil, usage.Errorf("the file is %s, which has no columns; leave out --source-column and --target-column", format.Name)
	}
	phase := progress.Start(ctx, "reading the file", 0)
	d := &document{File: f, opt: opt}
	d.Document, err = format.Read(ctx, f, published.Options{Name: opt.NodeName, Weight: opt.WeightColumn, Unweighted: opt.Unweighted && !opt.Rules.Weighted, Admit: opt.Admit})
	if phase.End(); err != nil {
		return nil, err
	}
	if opt.Rules.Weighted && !d.Weighted && len(d.Edges) > 0 && opt.DefaultWeight == nil {
		return nil, usage.Errorf("no edge of this %s file has a %q; name another attribute with --weight, or leave out --weight and --weighted", format.Name, cmp.Or(opt.WeightColumn, "weight"))
	}
	rules := &d.opt.Rules
	rules.Directed, rules.Weighted = rules.Directed || (d.Directed && !opt.Undirected), rules.Weighted || d.Weighted
	direction, weights := "undirected", "unweighted"
	if rules.Directed {
		direction = "directed"
	}
	if rules.Weighted {
		weights = "weighted"
	}
	progress.Log(ctx).Info(fmt.Sprintf("the file is %s, read as %s and %s, with nodes named by %s", format.Name, direction, weights, d.NamedBy))
	return d, nil
}

func (d *document) rules() graph.Rules { return d.opt.Rules }

func (d *document) keys() []graph.Key {
	keys := make([]graph.Key, len(d.Names))
	for u, name := range d.Names {
		keys[u].Text = name
	}
	return keys
}

// each gives an undirected edge of a directed graph in both directions.
func (d *document) each(ctx context.Context, edge func(u, v uint32, w float64) error) (err error) {
	usual := d.Usual
	if d.opt.DefaultWeight != nil {
		usual = *d.opt.DefaultWeight
	} else if !d.opt.Rules.Weighted {
		usual = 1
	}
	for i, e := range d.Edges {
		if i%checkEvery == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		if math.IsNaN(e.Weight) {
			e.Weight = usual
		}
		if math.IsNaN(e.Weight) {
			return d.Errorf(int(e.Line), "the edge from %q to %q has no weight, and others have; give it one, set --default-weight, or ignore them with --weighted=false", d.Names[e.From], d.Names[e.To])
		}
		if err = edge(e.From, e.To, e.Weight); err == nil && d.opt.Rules.Directed && !e.Directed && e.From != e.To {
			err = edge(e.To, e.From, e.Weight)
		}
		if err != nil {
			return err
		}
	}
	if d.opt.Admit != nil {
		err = d.opt.Admit(int64(len(d.Names)), int64(len(d.Edges)), d.opt.Rules.Weighted)
	}
	d.Edges = nil
	return err
}
