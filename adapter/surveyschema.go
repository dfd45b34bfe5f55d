package adapter

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/venngraph/venn/cypher"
)

// maxSamples is how many types get a sample of their own. Each takes the server tens of milliseconds to plan.
const maxSamples = 16

// Schema says which kinds of node the user's relationships join. It leaves out the labels and types that
// Venn writes, the relationships of nodes with those labels, and the names that no statement can hold.
type Schema struct {
	Links     []Link           // the largest first
	Nodes     map[string]int64 // the number of nodes with each label
	Unsampled []string         // the types that no sample has reached, in a large graph with many types
	OwnTypes  []string         // the types that Venn's jobs write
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

// Schema surveys the database in about ten statements, from counts and samples. Their cost is bounded by the
// number of names, however large the graph is. The types of interest are sampled before any others.
func (db *DB) Schema(ctx context.Context, typesOfInterest ...string) (Schema, error) {
	outputs, err := db.jobOutputs(ctx)
	if err != nil {
		return Schema{}, err
	}
	nodes, sizes, err := db.countNames(ctx)
	if err != nil {
		return Schema{}, err
	}
	schema := Schema{Nodes: nodes, OwnTypes: ownTypes(outputs)}
	own := slices.AppendSeq(cypher.OwnLabels(), maps.Keys(ownLabels(outputs)))
	isOwn := func(label string) bool { return slices.Contains(own, label) }
	maps.DeleteFunc(nodes, func(label string, _ int64) bool { return isOwn(label) })
	maps.DeleteFunc(sizes, func(relType string, _ int64) bool { return slices.Contains(schema.OwnTypes, relType) })

	sampled, err := db.sampleTypes(ctx, sizes, typesOfInterest)
	if err != nil {
		return Schema{}, err
	}
	missed, err := db.findMissedLinks(ctx, sampled, nodes, sizes)
	if err != nil {
		return Schema{}, err
	}

	sampleSizes := sampledByType(sampled)
	schema.Unsampled = slices.DeleteFunc(largestFirst(sizes), func(name string) bool { return sampleSizes[name] > 0 })
	schema.Links = slices.DeleteFunc(withMissedLinks(sampled, missed, sizes), func(link Link) bool {
		return slices.ContainsFunc(link.From, isOwn) || slices.ContainsFunc(link.To, isOwn)
	})
	slices.SortFunc(schema.Links, func(a, b Link) int {
		return cmp.Or(cmp.Compare(b.Relationships, a.Relationships), compareLinkNames(a, b))
	})
	return schema, nil
}

func compareLinkNames(a, b Link) int {
	return cmp.Or(cmp.Compare(a.Type, b.Type), slices.Compare(a.From, b.From), slices.Compare(a.To, b.To))
}

// sampleTypes returns the links in samples of the types, whose sizes are given. The small types are sampled
// together. So are the large ones beyond maxSamples, apart, since they would crowd the small ones out.
func (db *DB) sampleTypes(ctx context.Context, sizes map[string]int64, typesOfInterest []string) ([]Link, error) {
	var patterns []cypher.Pattern
	var small, large []string
	for _, relType := range largestFirst(sizes) {
		isLarge := sizes[relType] > cypher.SampleSize
		switch {
		case slices.Contains(typesOfInterest, relType), isLarge && len(patterns) < maxSamples:
			patterns = append(patterns, cypher.Pattern{Type: relType})
		case isLarge:
			large = append(large, relType)
		default:
			small = append(small, relType)
		}
	}
	pools := slices.DeleteFunc([][]string{small, large}, func(pool []string) bool { return len(pool) == 0 })
	samples, err := db.sampleEach(ctx, patterns, pools)
	return slices.Concat(samples...), err
}

// sampleEach returns the links in a sample of each pattern, and then of each pool of types. They do not have
// their number of Relationships yet.
func (db *DB) sampleEach(ctx context.Context, patterns []cypher.Pattern, pools [][]string) ([][]Link, error) {
	samples := make([][]Link, len(patterns)+len(pools))
	if len(samples) == 0 {
		return nil, nil
	}
	rows, err := db.Query(ctx, cypher.SampleEach(patterns, pools))
	for _, row := range rows {
		i := row[0].(int64)
		samples[i] = append(samples[i], Link{
			Type:    row[1].(string),
			From:    usableNames(row[2]),
			To:      usableNames(row[3]),
			Sampled: row[4].(int64),
			Starts:  row[5].(int64),
			Ends:    row[6].(int64),
			Weights: usableNames(row[7]),
		})
	}
	return samples, err
}

// sampledByType returns how many relationships of each type the links were sampled from.
func sampledByType(links []Link) map[string]int64 {
	sampled := map[string]int64{}
	for _, link := range links {
		sampled[link.Type] += link.Sampled
	}
	return sampled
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
