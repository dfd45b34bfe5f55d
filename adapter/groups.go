package adapter

import (
	"context"
	"fmt"
	"strings"

	"github.com/venngraph/venn/cypher"
	"github.com/venngraph/venn/internal/progress"
)

// Groups reads a property of the stored nodes of p, and calls add for each value,
// or each item of a list, with a number that is the same for equal values. Blank
// text and NaN count as no value. flag names the property in errors.
func (db *DB) Groups(ctx context.Context, p *Projection, flag, property string, add func(u uint32, group int64)) error {
	if _, err := db.checkNames(ctx, cypher.Property, flag, property); err != nil {
		return err
	}
	ids, groups := p.Stored(), map[string]int64{}
	phase := progress.Start(ctx, fmt.Sprintf("reading %q", property), int64(len(ids)))
	defer phase.End()
	return db.Pages(ctx, phase, cypher.Values(property), ids, int64(len(ids)), func(page Lists) error {
		for i, id := range page[0] {
			key, isValue := keyOf(page[1][i])
			if !isValue || strings.TrimSpace(key.Text) == "" {
				continue
			}
			if _, met := groups[key.Text]; !met {
				groups[key.Text] = int64(len(groups))
			}
			u, _ := p.Node(id.(int64))
			add(u, groups[key.Text])
		}
		return nil
	})
}
