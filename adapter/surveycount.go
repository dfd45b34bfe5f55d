package adapter

import (
	"context"
	"maps"
	"slices"

	"github.com/venngraph/venn/cypher"
)

// itemsPerCount is about how many nodes or relationships the server can scan in the time that it takes to plan
// one count from its statistics: some ten milliseconds, at a million a second.
const itemsPerCount = 10_000

// maxCountsPerStatement keeps a statement within what the planner handles with ease.
const maxCountsPerStatement = 200

// countNames returns the number of nodes with each label, and the number of relationships of each type.
func (db *DB) countNames(ctx context.Context) (nodes, sizes map[string]int64, err error) {
	totals, err := db.Query(ctx, cypher.CountAll())
	if err != nil {
		return nil, nil, err
	}
	nodes, err = db.countByName(ctx, cypher.Label, totals[0][0].(int64))
	if err != nil {
		return nil, nil, err
	}
	sizes, err = db.countByName(ctx, cypher.Type, totals[0][1].(int64))
	return nodes, sizes, err
}

// countByName counts the total nodes by label, or the total relationships by type. Where there are many names
// with few items each, as in a knowledge graph, one scan is quicker than asking the statistics about each.
func (db *DB) countByName(ctx context.Context, kind cypher.Kind, total int64) (map[string]int64, error) {
	names, err := db.InUse(ctx, kind)
	if err != nil {
		return nil, err
	}
	if total <= itemsPerCount*int64(len(names)) {
		return db.countByScan(ctx, kind)
	}

	names = slices.DeleteFunc(names, isInvalidName)
	patterns := make([]cypher.Pattern, len(names))
	for i, name := range names {
		patterns[i] = cypher.Pattern{Type: name}
		if kind == cypher.Label {
			patterns[i] = cypher.Pattern{From: name}
		}
	}
	counts, err := db.countEach(ctx, patterns)
	if err != nil {
		return nil, err
	}
	byName := map[string]int64{}
	for i, name := range names {
		byName[name] = counts[i]
	}
	return byName, nil
}

func (db *DB) countByScan(ctx context.Context, kind cypher.Kind) (map[string]int64, error) {
	rows, err := db.Query(ctx, cypher.CountByScan(kind))
	byName := map[string]int64{}
	for _, row := range rows {
		byName[row[0].(string)] = row[1].(int64)
	}
	maps.DeleteFunc(byName, func(name string, _ int64) bool { return isInvalidName(name) })
	return byName, err
}

// countEach returns the count of each pattern, from the server's statistics.
func (db *DB) countEach(ctx context.Context, patterns []cypher.Pattern) ([]int64, error) {
	var all []int64
	for batch := range slices.Chunk(patterns, maxCountsPerStatement) {
		rows, err := db.Query(ctx, cypher.CountEach(batch))
		if err != nil {
			return nil, err
		}
		counts := make([]int64, len(batch))
		for _, row := range rows {
			counts[row[0].(int64)] = row[1].(int64)
		}
		all = append(all, counts...)
	}
	return all, nil
}
