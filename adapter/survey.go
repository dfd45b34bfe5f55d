package adapter

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/venngraph/venn/cypher"
)

// Candidate is a graph that a job could read: one type, and the labels at its ends.
type Candidate struct {
	Type          string
	Relationships int64
	Labels        []string // none if some ends have no label
	Key           string   // from a uniqueness constraint, if there is one
	Weights       []string // the properties that look like weights
}

// Survey returns up to limit candidates among the user's types, the largest first, and
// how many there are in all. Labels and weights are those of a sample of each type.
func (db *DB) Survey(ctx context.Context, limit int) (found []Candidate, total int, err error) {
	jobs, err := db.Query(ctx, cypher.Jobs())
	if err != nil {
		return nil, 0, err
	}
	var own []string
	for _, row := range jobs {
		job, _ := row[0].(cypher.Params)
		own = slices.Concat(own, Strings(job["membershipTypes"]), Strings(job["overlapTypes"]))
	}
	types, err := db.InUse(ctx, cypher.Type)
	if err != nil {
		return nil, 0, err
	}
	for _, name := range types {
		if slices.Contains(own, name) || cypher.CheckName(name) != nil {
			continue
		}
		count, err := db.count(ctx, cypher.CountEdges(nil, []string{name}))
		if err != nil {
			return nil, 0, err
		}
		found = append(found, Candidate{Type: name, Relationships: count})
	}
	slices.SortFunc(found, func(a, b Candidate) int {
		return cmp.Or(cmp.Compare(b.Relationships, a.Relationships), cmp.Compare(a.Type, b.Type))
	})
	total, found = len(found), found[:min(len(found), limit)]
	for i := range found {
		if err := db.sample(ctx, &found[i]); err != nil {
			return nil, 0, err
		}
	}
	return found, total, nil
}

func (db *DB) sample(ctx context.Context, c *Candidate) error {
	rows, err := db.Query(ctx, cypher.SampleType(c.Type))
	if err != nil {
		return err
	}
	var ends [][]string
	seen := map[string]int64{}
	for i, row := range rows {
		for _, labels := range row[:2] {
			usable := slices.DeleteFunc(Strings(labels), func(l string) bool { return cypher.CheckName(l) != nil })
			ends = append(ends, usable)
			for _, label := range usable {
				seen[label] += row[2].(int64)
			}
		}
		if i == 0 {
			c.Weights = slices.Sorted(slices.Values(Strings(row[3])))
		}
		c.Weights = slices.DeleteFunc(c.Weights, func(w string) bool { return !slices.Contains(Strings(row[3]), w) })
	}
	// The commonest labels that, between them, are on every end.
	byUse := slices.SortedFunc(maps.Keys(seen), func(a, b string) int { return cmp.Or(cmp.Compare(seen[b], seen[a]), cmp.Compare(a, b)) })
	for _, label := range byUse {
		before := len(ends)
		if ends = slices.DeleteFunc(ends, func(labels []string) bool { return slices.Contains(labels, label) }); len(ends) < before {
			c.Labels = append(c.Labels, label)
		}
	}
	if len(ends) > 0 {
		c.Labels = nil
	}
	// A constraint does not keep a key unique across two labels.
	if len(c.Labels) == 1 {
		c.Key, err = db.uniqueKey(ctx, c.Labels)
	}
	return err
}
