package adapter

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/venngraph/venn/cypher"
)

// Each question costs the server a few milliseconds of planning. These limits bound the search for the
// labels that a sample has missed at 10 x 2 x 30 questions, however large the schema is.
const (
	maxSearchedTypes  = 10
	maxSearchedLabels = 30
)

// Schema says which kinds of node the user's relationships join. It leaves out the types that Venn
// writes, the relationships of nodes with Venn's labels, and the names that no statement can hold.
type Schema struct {
	Links    []Link           // the largest first
	Nodes    map[string]int64 // the number of nodes with each label
	OwnTypes []string         // the types that Venn's jobs write
}

// Link is the relationships of one type whose starts have the same labels, as do their ends.
type Link struct {
	Type          string
	From, To      []string // sorted; empty for nodes with no label
	Relationships int64    // estimated, if the type has more than a sample holds

	// Sampled relationships were looked at, and they had this many distinct Starts and Ends.
	Sampled, Starts, Ends int64
	Weights               []string // the properties that look like weights, sorted
}

// Schema surveys the database in at most eight statements. It reads the server's statistics and a sample
// of each type, so its cost does not grow with the graph.
func (db *DB) Schema(ctx context.Context) (Schema, error) {
	outputs, err := db.jobOutputs(ctx)
	if err != nil {
		return Schema{}, err
	}
	schema := Schema{OwnTypes: ownTypes(outputs)}
	var sizes map[string]int64
	schema.Nodes, sizes, err = db.countNames(ctx, schema.OwnTypes)
	if err != nil {
		return Schema{}, err
	}
	links, err := db.sampleTypes(ctx, sizes)
	if err != nil {
		return Schema{}, err
	}
	missed, err := db.findMissedLinks(ctx, links, schema.Nodes, sizes)
	if err != nil {
		return Schema{}, err
	}

	own := slices.AppendSeq(cypher.OwnLabels(), maps.Keys(ownLabels(outputs)))
	schema.Links = slices.DeleteFunc(withMissedLinks(links, missed, sizes), func(link Link) bool {
		return slices.ContainsFunc(own, func(label string) bool {
			return slices.Contains(link.From, label) || slices.Contains(link.To, label)
		})
	})
	slices.SortFunc(schema.Links, func(a, b Link) int {
		return cmp.Or(cmp.Compare(b.Relationships, a.Relationships), compareLinkNames(a, b))
	})
	return schema, nil
}

func compareLinkNames(a, b Link) int {
	return cmp.Or(cmp.Compare(a.Type, b.Type), slices.Compare(a.From, b.From), slices.Compare(a.To, b.To))
}

// countNames returns the number of nodes with each label, and of relationships of each type that is
// not one of skippedTypes.
func (db *DB) countNames(ctx context.Context, skippedTypes []string) (nodes, sizes map[string]int64, err error) {
	labels, err := db.InUse(ctx, cypher.Label)
	if err != nil {
		return nil, nil, err
	}
	labels = slices.DeleteFunc(labels, isInvalidName)
	types, err := db.InUse(ctx, cypher.Type)
	if err != nil {
		return nil, nil, err
	}
	var patterns []cypher.Pattern
	for _, relType := range types {
		if !isInvalidName(relType) && !slices.Contains(skippedTypes, relType) {
			patterns = append(patterns, cypher.Pattern{Type: relType})
		}
	}

	counts, err := db.countEach(ctx, labels, patterns)
	if err != nil {
		return nil, nil, err
	}
	nodes, sizes = map[string]int64{}, map[string]int64{}
	for i, label := range labels {
		nodes[label] = counts[i]
	}
	for i, pattern := range patterns {
		sizes[pattern.Type] = counts[len(labels)+i]
	}
	return nodes, sizes, nil
}

// countEach returns the counts of the labels, followed by those of the patterns.
func (db *DB) countEach(ctx context.Context, labels []string, patterns []cypher.Pattern) ([]int64, error) {
	counts := make([]int64, len(labels)+len(patterns))
	if len(counts) == 0 {
		return nil, nil
	}
	rows, err := db.Query(ctx, cypher.CountEach(labels, patterns))
	for _, row := range rows {
		counts[row[0].(int64)] = row[1].(int64)
	}
	return counts, err
}

// sampleTypes returns the links in a sample of each type, whose size is given.
func (db *DB) sampleTypes(ctx context.Context, sizes map[string]int64) ([]Link, error) {
	var small []string
	var large []cypher.Pattern
	for _, relType := range largestFirst(sizes) {
		if sizes[relType] <= cypher.SampleSize {
			small = append(small, relType)
		} else {
			large = append(large, cypher.Pattern{Type: relType})
		}
	}
	samples, err := db.sampleEach(ctx, small, large)
	return slices.Concat(samples...), err
}

// sampleEach returns the links of the whole types, followed by those in a sample of each pattern. The
// links count only the relationships that were looked at.
func (db *DB) sampleEach(ctx context.Context, wholeTypes []string, patterns []cypher.Pattern) ([][]Link, error) {
	samples := make([][]Link, 1+len(patterns))
	if len(wholeTypes)+len(patterns) == 0 {
		return samples, nil
	}
	rows, err := db.Query(ctx, cypher.SampleEach(wholeTypes, patterns))
	for _, row := range rows {
		i := 1 + row[0].(int64)
		samples[i] = append(samples[i], Link{
			Type:          row[1].(string),
			From:          usableNames(row[2]),
			To:            usableNames(row[3]),
			Relationships: row[4].(int64),
			Sampled:       row[4].(int64),
			Starts:        row[5].(int64),
			Ends:          row[6].(int64),
			Weights:       usableNames(row[7]),
		})
	}
	return samples, err
}

// usableNames returns the names in a list value that a statement can hold, sorted.
func usableNames(value any) []string {
	names := slices.DeleteFunc(Strings(value), isInvalidName)
	slices.Sort(names)
	return names
}

// largestFirst returns the names in descending order of their counts, and then by name.
func largestFirst(counts map[string]int64) []string {
	return slices.SortedFunc(maps.Keys(counts), func(a, b string) int {
		return cmp.Or(cmp.Compare(counts[b], counts[a]), cmp.Compare(a, b))
	})
}
