package cypher

import (
	"fmt"
	"strings"
)

// The statements of a survey ask many questions at once, since a database may be far away and have
// hundreds of types.

// SampleSize is the most relationships that a sample of one type holds.
const SampleSize = 1000

// weightsOfSeen lists the properties that are a number of 0 or more on each relationship in the list seen.
const weightsOfSeen = "[k IN keys(seen[0]) WHERE none(r IN seen WHERE NOT " +
	"CASE WHEN r[k] IS :: INTEGER NOT NULL | FLOAT NOT NULL THEN r[k] >= 0 ELSE false END)]"

// Pattern selects the relationships of a type. From or To, if not empty, is a label that the start or
// the end must have. In [CountEach], a pattern with no type selects the nodes with the label From.
type Pattern struct{ From, Type, To string }

func (p Pattern) between(start, relationship, end string) string {
	return fmt.Sprintf("(%s%s)-[%s:%s]->(%s%s)",
		start, optionalLabel(p.From), relationship, Quote(p.Type), end, optionalLabel(p.To))
}

func optionalLabel(label string) string {
	if label == "" {
		return ""
	}
	return ":" + Quote(label)
}

// CountEach returns the position and the count of each pattern, of which there must be at least one. The
// server answers from its statistics, unless a pattern has a label at both ends.
func CountEach(patterns []Pattern) Statement {
	counts := make([]string, len(patterns))
	for i, pattern := range patterns {
		match := pattern.between("", "", "")
		if pattern.Type == "" {
			match = "(:" + Quote(pattern.From) + ")"
		}
		counts[i] = fmt.Sprintf("MATCH %s WITH count(*) AS n RETURN %d AS i, n", match, i)
	}
	return Statement{Text: unionAll(counts)}
}

// CountAll returns the number of nodes and the number of relationships, from the server's statistics.
func CountAll() Statement {
	return Statement{Text: "RETURN COUNT { () }, COUNT { ()-[]->() }"}
}

// CountByScan returns each label or each type in use, with its count. It reads every node or relationship.
func CountByScan(kind Kind) Statement {
	if kind == Label {
		return Statement{Text: "MATCH (n) UNWIND labels(n) AS label RETURN label, count(*)"}
	}
	return Statement{Text: "MATCH ()-[r]->() RETURN type(r), count(*)"}
}

// SampleEach describes up to [SampleSize] relationships of each pattern, and ten times as many of each pool
// of types. A pool takes about as long to plan as one pattern, but some of its types may be left out. There
// must be a pattern or a pool, and no pool may be empty.
//
// It groups the relationships by sample, type and the labels at their ends. A row has the position among the
// patterns followed by the pools, the type, the labels of the start, the labels of the end, the size of the
// group, the numbers of distinct starts and ends, and the properties that could serve as a weight.
func SampleEach(patterns []Pattern, pools [][]string) Statement {
	var samples []string
	add := func(match string, limit int) {
		samples = append(samples, fmt.Sprintf("MATCH %s RETURN %d AS i, a, r, b LIMIT %d", match, len(samples), limit))
	}
	for _, pattern := range patterns {
		add(pattern.between("a", "r", "b"), SampleSize)
	}
	for _, types := range pools {
		add("(a)-[r"+anyOf(types)+"]->(b)", 10*SampleSize)
	}
	return Statement{Text: lines(
		"CALL () {", unionAll(samples), "}",
		"WITH i, type(r) AS type, labels(a) AS from, labels(b) AS to,",
		"  collect(r) AS seen, count(DISTINCT a) AS starts, count(DISTINCT b) AS ends",
		"RETURN i, type, from, to, size(seen), starts, ends, "+weightsOfSeen,
	)}
}

// SampleType describes up to [SampleSize] relationships of a type, grouped by the labels at
// their ends. A row has the labels of the start, the labels of the end, the size of the
// group, and the properties that are a number of 0 or more throughout the group, and so
// could serve as a weight.
func SampleType(relType string) Statement {
	return Statement{Text: lines(
		"MATCH (a)-[r:"+Quote(relType)+"]->(b)",
		fmt.Sprintf("WITH a, r, b LIMIT %d", SampleSize),
		"WITH labels(a) AS from, labels(b) AS to, collect(r) AS seen",
		"RETURN from, to, size(seen), "+weightsOfSeen,
	)}
}

func unionAll(queries []string) string {
	return strings.Join(queries, "\nUNION ALL\n")
}
