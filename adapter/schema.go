package adapter

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/venngraph/venn/cypher"
)

// index is a range index on nodes. That of a constraint has the constraint's name.
type index struct {
	cypher.Constraint
	unfinished bool
}

func (db *DB) indexes(ctx context.Context) ([]index, error) {
	rows, err := db.Query(ctx, cypher.Indexes())
	all := make([]index, len(rows))
	for i, r := range rows {
		all[i] = index{cypher.Constraint{Name: r[0].(string), Label: r[1].(string), Properties: Strings(r[2])}, r[3].(bool)}
	}
	return all, err
}

func (db *DB) changeSchema(ctx context.Context, s cypher.Statement) error {
	return db.Write(ctx, 0, func(tx *Tx) error { return tx.Each(s, nil) })
}

// Ensure creates each constraint unless an index on its label and properties is
// there. Without the right to, it returns the statements for an administrator.
func (db *DB) Ensure(ctx context.Context, constraints ...cypher.Constraint) error {
	const attempts = 4 // runs that start together trip over each other's half-made constraints
	for attempt := 1; ; attempt++ {
		existing, err := db.indexes(ctx)
		if forbidden(err) {
			return forAdministrator(err, "GRANT SHOW INDEX ON DATABASE "+cypher.Quote(db.conn.Database)+" TO <the role of this user>", constraints)
		}
		if err != nil {
			return err
		}
		missing := slices.DeleteFunc(slices.Clone(constraints), func(c cypher.Constraint) bool {
			return slices.ContainsFunc(existing, func(i index) bool {
				return i.Label == c.Label && slices.Equal(i.Properties, c.Properties) && !i.unfinished
			})
		})
		for _, c := range missing {
			if err = db.changeSchema(ctx, c.Create()); err == nil {
				continue
			}
			if attempt == attempts-1 && slices.ContainsFunc(existing, func(i index) bool { return i.Name == c.Name && i.unfinished }) {
				_ = db.changeSchema(ctx, c.DropIndex()) // if this fails, so does the last attempt
			}
			break
		}
		if forbidden(err) {
			return forAdministrator(err, "", missing)
		}
		if err == nil || readOnly(err) || disconnected(err) || ctx.Err() != nil || attempt == attempts {
			return err
		}
	}
}

func forAdministrator(cause error, grant string, constraints []cypher.Constraint) error {
	var script strings.Builder
	for _, c := range constraints {
		script.WriteString("\n  " + c.Create().Text + ";")
	}
	if grant != "" {
		script.WriteString("\n  " + grant + ";")
	}
	return explained{"this user may not manage the schema, and nothing was written; ask an administrator to run:" + script.String(), cause}
}

// Drop removes the constraints that unused picks, and what a crash left of them.
// It returns a warning for each that this user may not remove.
func (db *DB) Drop(ctx context.Context, unused func(cypher.Constraint) bool) (warnings []string, err error) {
	existing, err := db.indexes(ctx)
	if err != nil {
		return nil, err
	}
	for _, i := range existing {
		if !unused(i.Constraint) {
			continue
		}
		drop := i.Drop()
		if i.unfinished {
			drop = i.DropIndex()
		}
		if err := db.changeSchema(ctx, drop); forbidden(err) {
			warnings = append(warnings, fmt.Sprintf("this user may not manage the schema; ask an administrator to run: %s;", drop.Text))
		} else if err != nil {
			return warnings, err
		}
	}
	return warnings, nil
}
