package adapter

import (
	"context"
	"errors"
	"fmt"

	"github.com/venngraph/venn/cypher"
	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/internal/progress"
	"github.com/venngraph/venn/internal/usage"
)

// Source says which graph to read: by Labels and Types, where none means all,
// or by Query, for which Labels only help to find the key.
type Source struct {
	Labels, Types []string
	Query         string
	Params        cypher.Params
	Key           string

	// Rules.Weighted is not read: a graph is weighted if Weight names a property or
	// column, or if a query returns a column named weight.
	Rules         graph.Rules
	Weight        string
	DefaultWeight *float64

	// Lenient makes a label or type that the database never had a warning.
	Lenient bool
	// Admit, if not nil, is told the size before or during the read, and stops it with an error.
	Admit func(nodes, edges int64, weighted bool) error
}

func (s Source) admit(nodes, edges int64) error {
	if nodes > graph.MaxNodes {
		return fmt.Errorf("the graph has %d nodes and the limit is %d; project a part of it", nodes, graph.MaxNodes)
	}
	if s.Admit == nil {
		return nil
	}
	return s.Admit(nodes, edges, s.Weight != "")
}

func (s Source) builder() *graph.Builder {
	s.Rules.Weighted = s.Weight != ""
	return graph.NewBuilder(s.Rules)
}

// add records an edge whose weight is a value from Lists, or nil if there are no weights.
func (s Source) add(b *graph.Builder, u, v uint32, weight any) error {
	w := 1.0
	switch value := weight.(type) {
	case nil:
	case int64:
		w = float64(value)
	case float64:
		w = value
	case string:
		return fmt.Errorf("is the text %q; store it as a number, or convert it with toFloat in a --query", value)
	default:
		if !Missing(value) {
			return errors.New("is not a number; store a number there")
		}
		if s.DefaultWeight == nil {
			return errors.New("is missing; set it, or give --default-weight")
		}
		w = *s.DefaultWeight
	}
	if err := b.Add(u, v, w); err != nil {
		return fmt.Errorf("%w (%v); a weight must be a finite number of 0 or more, so correct it, or leave it out with a --query", err, w)
	}
	return nil
}

// weightAt returns the i-th weight of a page, or nil if it has none.
func weightAt(page Lists, i int) any {
	if len(page) < 3 {
		return nil
	}
	return page[2][i]
}

func (db *DB) checkSource(ctx context.Context, s Source) (warnings []string, err error) {
	type check struct {
		kind    cypher.Kind
		flag    string
		names   []string
		lenient bool
	}
	checks := []check{{cypher.Label, "--label", s.Labels, s.Lenient}, {cypher.Type, "--type", s.Types, s.Lenient}, {cypher.Property, "--key", []string{s.Key}, s.Lenient}}
	if s.Query == "" {
		checks = append(checks, check{cypher.Property, "--weight", []string{s.Weight}, s.Lenient || s.DefaultWeight != nil})
	}
	for _, c := range checks {
		more, err := db.checkNames(ctx, c.kind, c.flag, c.names...)
		if usage.Is(err) && c.lenient {
			more = []string{err.Error()}
		} else if err != nil {
			return nil, err
		}
		warnings = append(warnings, more...)
	}
	return warnings, nil
}

func (db *DB) count(ctx context.Context, s cypher.Statement) (int64, error) {
	rows, err := db.Query(ctx, s)
	if err != nil {
		return 0, err
	}
	return rows[0][0].(int64), nil
}

// Size is how large a source is, before parallel edges merge.
type Size struct {
	Nodes, Edges int64
	Weighted     bool
}

// Count returns the size of a source without keeping its edges. It runs a query to its end.
func (db *DB) Count(ctx context.Context, s Source) (size Size, err error) {
	if _, err := db.checkSource(ctx, s); err != nil {
		return size, err
	}
	if s.Query != "" {
		return db.countQuery(ctx, s)
	}
	size.Weighted = s.Weight != ""
	if size.Nodes, err = db.count(ctx, cypher.CountNodes(s.Labels)); err != nil {
		return size, err
	}
	own, err := db.ownNodes(ctx, s.Labels)
	if err != nil {
		return size, err
	}
	size.Nodes = max(size.Nodes-int64(len(own)), 0)
	size.Edges, err = db.count(ctx, cypher.CountEdges(s.Labels, s.Types))
	return size, err
}

// admitStored returns a bound on the edges. It counts them exactly, which takes a
// scan, only if the bound from the server's statistics is too large.
func (db *DB) admitStored(ctx context.Context, s Source) (edges int64, err error) {
	nodes, err := db.count(ctx, cypher.CountNodes(s.Labels))
	if err != nil {
		return 0, err
	}
	if edges, err = db.count(ctx, cypher.CountEdges(nil, s.Types)); err != nil || s.admit(nodes, edges) == nil {
		return edges, err
	}
	if edges, err = db.count(ctx, cypher.CountEdges(s.Labels, s.Types)); err != nil {
		return 0, err
	}
	return edges, s.admit(nodes, edges)
}

// Project reads a graph. It never holds Venn's own nodes, nor an edge that ends
// on one. The read spans several transactions, so it is no snapshot of a graph
// that changes meanwhile.
func (db *DB) Project(ctx context.Context, s Source) (*Projection, error) {
	warnings, err := db.checkSource(ctx, s)
	if err != nil {
		return nil, err
	}
	p := &Projection{Key: s.Key, Warnings: warnings}
	if s.Query != "" {
		return p, db.projectQuery(ctx, s, p)
	}
	edges, err := db.admitStored(ctx, s)
	if err != nil {
		return nil, err
	}
	ids, err := db.userNodes(ctx, s.Labels)
	if err != nil {
		return nil, err
	}
	p.Labels = s.Labels
	if err := db.identify(ctx, p, ids, s.Labels); err != nil {
		return nil, err
	}
	return p, db.readEdges(ctx, s, p, ids, edges)
}

// ProjectAmong reads the relationships of the source's types among the given nodes. Its
// labels and its key are used only if they hold for all of those.
func (db *DB) ProjectAmong(ctx context.Context, ids []int64, s Source) (*Projection, error) {
	edges, err := db.admitStored(ctx, s)
	if err != nil {
		return nil, err
	}
	p := &Projection{Labels: s.Labels, Key: s.Key}
	err = db.identify(ctx, p, ids, s.Labels)
	if err == nil && len(p.Keys) < len(ids) && len(s.Labels) > 0 {
		p = &Projection{Key: s.Key}
		err = db.identify(ctx, p, ids, nil)
	}
	if bad, ok := errors.AsType[badKey](err); ok {
		p = &Projection{Warnings: []string{"nodes go by element id, because " + bad.problem}}
		err = db.numberNodes(ctx, p, ids)
	}
	if err != nil {
		return nil, err
	}
	return p, db.readEdges(ctx, s, p, ids, edges)
}

// readEdges builds the graph of p, whose nodes are numbered already.
func (db *DB) readEdges(ctx context.Context, s Source, p *Projection, ids []int64, edges int64) error {
	phase := progress.Start(ctx, "reading relationships", int64(len(ids)))
	defer phase.End()
	b := s.builder()
	err := db.Pages(ctx, phase, cypher.Edges(s.Types, s.Weight), ids, edges, func(page Lists) error {
		for i := range page[0] {
			u, hasFrom := p.Node(page[0][i].(int64))
			v, hasTo := p.Node(page[1][i].(int64))
			if !hasFrom || !hasTo {
				continue
			}
			if err := s.add(b, u, v, weightAt(page, i)); err != nil {
				return fmt.Errorf("the weight %q of the relationship from %q to %q %w", s.Weight, p.Keys[u].Text, p.Keys[v].Text, err)
			}
		}
		return nil
	})
	if err == nil {
		p.Graph, p.Dropped, err = b.Build(ctx, len(p.Keys), nil)
	}
	return err
}
