package adapter

import (
	"context"
	"fmt"
	"strings"

	"github.com/venngraph/venn/cypher"
	"github.com/venngraph/venn/internal/progress"
)

// CheckProperty returns a usage error if the database has never had the property that a flag names.
func (db *DB) CheckProperty(ctx context.Context, flag, property string) error {
	_, err := db.checkNames(ctx, cypher.Property, flag, property)
	return err
}

// eachValue reads a property of the stored nodes of p, and calls use for each value, or
// each item of a list. Blank text and NaN count as no value.
func (db *DB) eachValue(ctx context.Context, p *Projection, property string, use func(u uint32, text string)) error {
	ids := p.Stored()
	phase := progress.Start(ctx, fmt.Sprintf("reading %q", property), int64(len(ids)))
	defer phase.End()
	return db.Pages(ctx, phase, cypher.Values(property), ids, int64(len(ids)), func(page Lists) error {
		for i, id := range page[0] {
			if key, isValue := keyOf(page[1][i]); isValue && strings.TrimSpace(key.Text) != "" {
				u, _ := p.Node(id.(int64))
				use(u, key.Text)
			}
		}
		return nil
	})
}

// Groups calls add for each value of a property, or each item of a list, with a number
// that is the same for equal values. flag names the property in errors.
func (db *DB) Groups(ctx context.Context, p *Projection, flag, property string, add func(u uint32, group int64)) error {
	if err := db.CheckProperty(ctx, flag, property); err != nil {
		return err
	}
	groups := map[string]int64{}
	return db.eachValue(ctx, p, property, func(u uint32, text string) {
		if _, met := groups[text]; !met {
			groups[text] = int64(len(groups))
		}
		add(u, groups[text])
	})
}

// Texts returns each node's value of a property, or nothing. Of a list it takes the item that sorts first.
func (db *DB) Texts(ctx context.Context, p *Projection, property string) ([]string, error) {
	texts := make([]string, len(p.Keys))
	return texts, db.eachValue(ctx, p, property, func(u uint32, text string) {
		if texts[u] == "" || text < texts[u] {
			texts[u] = text
		}
	})
}
