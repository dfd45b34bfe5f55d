package adapter

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"slices"
	"strings"

	"github.com/neo4j/neo4j-go-driver/v5/neo4j"

	"github.com/venngraph/venn/cypher"
	"github.com/venngraph/venn/engine/graph"
	"github.com/venngraph/venn/internal/progress"
	"github.com/venngraph/venn/internal/usage"
)

// admitEvery is the number of rows between looks at memory.
const admitEvery = 1 << 14

// queryRows collects the rows of a user's query, numbering nodes as they appear.
type queryRows struct {
	userQuery
	own       []int64
	countOnly bool

	edges      *graph.Builder
	rows, kept int64
	ids        []int64     // if the query returns nodes
	keys       []graph.Key // if it returns values
	byID       map[int64]uint32
	byText     map[string]uint32
}

func (r *queryRows) reset() {
	r.edges, r.rows, r.kept, r.ids, r.keys = r.builder(), 0, 0, nil, nil
	r.byID, r.byText = map[int64]uint32{}, map[string]uint32{}
}

func (r *queryRows) nodes() int64 { return int64(len(r.ids) + len(r.keys)) }

// node takes an end as cypher.UserQuery encodes it.
func (r *queryRows) node(column string, end any) (uint32, error) {
	var u uint32
	var known bool
	if id, isNode := end.(int64); isNode {
		if u, known = r.byID[id]; !known {
			u = uint32(len(r.ids))
			r.byID[id], r.ids = u, append(r.ids, id)
		}
	} else {
		if Missing(end) {
			return 0, fmt.Errorf("--query returned a row whose %s is null; leave such rows out with WHERE", column)
		}
		key, ok := keyOf(end.([]any)[0])
		if !ok {
			return 0, usage.Errorf("--query returned a %s that is neither a node nor a single value; return the node itself, or its key", column)
		}
		if u, known = r.byText[key.Text]; !known {
			u = uint32(len(r.keys))
			r.byText[key.Text], r.keys = u, append(r.keys, key)
		}
		// If both 1 and "1" turn up, the outcome must not depend on which came first.
		r.keys[u].Number = r.keys[u].Number && key.Number
	}
	if len(r.ids) > 0 && len(r.keys) > 0 {
		return 0, usage.Errorf("--query returns both nodes and values as source and target; return only nodes, or only keys")
	}
	return u, nil
}

func (r *queryRows) isOwn(end any) bool {
	id, isNode := end.(int64)
	return isNode && contains(r.own, id)
}

// badWeight is the problem with the weight between two nodes, as queryRows numbers them.
type badWeight struct {
	error
	from, to uint32
}

func (r *queryRows) use(page Lists) error {
	for i, source := range page[0] {
		target := page[1][i]
		if r.isOwn(source) || r.isOwn(target) {
			continue
		}
		if r.rows++; r.rows%admitEvery == 0 {
			if err := r.admit(r.nodes(), r.kept); err != nil {
				return err
			}
		}
		u, err := r.node("source", source)
		if err != nil {
			return err
		}
		if Missing(target) {
			continue
		}
		v, err := r.node("target", target)
		if err != nil {
			return err
		}
		if r.kept++; !r.countOnly {
			if err := r.add(r.edges, u, v, weightAt(page, i)); err != nil {
				return badWeight{err, u, v}
			}
		}
	}
	return nil
}

// encode gives a row of the bare query the form that cypher.UserQuery would.
func (r *queryRows) encode(row Row) Lists {
	page := make(Lists, len(r.columns))
	for i, at := range r.columns {
		value := row[at]
		switch node, isNode := value.(neo4j.Node); {
		case value == nil:
			value = []any{}
		case i == 2:
		case isNode:
			value = node.Id //nolint:staticcheck // the same number as id()
		default:
			value = []any{value}
		}
		page[i] = []any{value}
	}
	return page
}

func (db *DB) runQuery(ctx context.Context, s Source, countOnly bool) (r *queryRows, err error) {
	r = &queryRows{countOnly: countOnly}
	if r.userQuery, err = db.inspect(ctx, s); err != nil {
		return nil, err
	}
	if r.own, err = db.ownNodes(ctx, nil); err != nil {
		return nil, err
	}
	phase := progress.Start(ctx, "running the query", 0)
	defer phase.End()
	use := func(page Lists) error {
		phase.Add(len(page[0]))
		return r.use(page)
	}
	if r.wraps {
		err = db.stream(ctx, cypher.UserQuery(s.Query, s.Params, r.Weight), r.reset, use)
	} else {
		err = db.Read(ctx, 0, func(tx *Tx) error {
			r.reset()
			return tx.Each(cypher.Statement{Text: s.Query, Params: s.Params}, func(row Row) error { return use(r.encode(row)) })
		})
	}
	switch {
	case err == nil && r.kept == 0 && len(r.unknown) > 0 && !s.Lenient:
		return nil, usage.Errorf("%s", strings.Join(r.unknown, "\n"))
	case err == nil:
		return r, r.admit(r.nodes(), r.kept)
	case serverError(err).Code != "":
		return nil, fmt.Errorf("--query failed: %w", err)
	}
	if bad, ok := errors.AsType[badWeight](err); ok {
		err = fmt.Errorf("the weight %q of the row from %q to %q %w", r.Weight, db.describe(ctx, r, bad.from), db.describe(ctx, r, bad.to), bad.error)
	}
	return nil, err
}

// describe names a node for a message: by its key if it can, or else by its element id.
func (db *DB) describe(ctx context.Context, r *queryRows, u uint32) string {
	if len(r.keys) > 0 {
		return r.keys[u].Text
	}
	quiet := progress.With(ctx, slog.New(slog.DiscardHandler), nil)
	p := &Projection{Key: r.Key}
	if err := db.identify(quiet, p, r.ids[u:u+1], r.Labels); err != nil || len(p.Keys) == 0 {
		return fmt.Sprintf("id(n) = %d", r.ids[u])
	}
	return p.Keys[0].Text
}

func (db *DB) countQuery(ctx context.Context, s Source) (Size, error) {
	r, err := db.runQuery(ctx, s, true)
	if err != nil {
		return Size{}, err
	}
	return Size{r.nodes(), r.kept, r.Weight != ""}, nil
}

func (db *DB) projectQuery(ctx context.Context, s Source, p *Projection) error {
	r, err := db.runQuery(ctx, s, false)
	if err != nil {
		return err
	}
	p.Warnings = slices.Concat(p.Warnings, r.unknown, r.warnings)
	numbering := make([]uint32, r.nodes())
	if len(r.keys) > 0 {
		for u, at := range graph.Order(r.keys) {
			p.Keys, numbering[at] = append(p.Keys, r.keys[at]), uint32(u)
		}
	} else {
		own, err := db.ownNodes(ctx, nil) // another job may have written while the query ran
		if err != nil {
			return err
		}
		ids := slices.DeleteFunc(slices.Sorted(slices.Values(r.ids)), func(id int64) bool { return contains(own, id) })
		if err := db.identify(ctx, p, ids, s.Labels); err != nil {
			return err
		}
		for at, id := range r.ids {
			u, found := p.Node(id)
			if !found {
				u = graph.Absent
			}
			numbering[at] = u
		}
	}
	p.Graph, p.Dropped, err = r.edges.Build(ctx, len(p.Keys), numbering)
	return err
}
