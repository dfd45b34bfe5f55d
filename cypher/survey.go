package cypher

import (
	"fmt"
	"strings"
)

// The statements of a survey ask many questions at once, since a database may be far away and have
// hundreds of types.

// SampleSize is the most relationships that a sample holds.
const SampleSize = 1000

// weightsOfSeen lists the properties that are a number of 0 or more on each relationship in the list seen.
const weightsOfSeen = "[k IN keys(seen[0]) WHERE none(r IN seen WHERE NOT " +
	"CASE WHEN r[k] IS :: INTEGER NOT NULL | FLOAT NOT NULL THEN r[k] >= 0 ELSE false END)]"

// Pattern selects the relationships of a type. From or To, if not empty, is a label that the start or
// the end must have.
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

// CountEach returns a row for each label and each pattern, of which there must be at least one. A row has
// the position among the labels followed by the patterns, and the number of such nodes or relationships.
// The server answers from its statistics, unless a pattern has a label at both ends.
func CountEach(labels []string, patterns []Pattern) Statement {
	var matches []string
	for _, label := range labels {
		matches = append(matches, "(:"+Quote(label)+")")
	}
	for _, pattern := range patterns {
		matches = append(matches, pattern.between("", "", ""))
	}

	counts := make([]string, len(matches))
	for i, match := range matches {
		counts[i] = fmt.Sprintf("MATCH %s WITH count(*) AS n RETURN %d AS i, n", match, i)
	}
	return Statement{Text: unionAll(counts)}
}

// SampleEach describes all the relationships of wholeTypes, and up to [SampleSize] of each pattern. There
// must be at least one type or pattern.
//
// It groups them by pattern, type and the labels at their ends. A row has the position of the pattern (-1
// for a whole type), the type, the labels of the start, the labels of the end, the size of the group, the
// numbers of distinct starts and ends, and the properties that could serve as a weight.
func SampleEach(wholeTypes []string, patterns []Pattern) Statement {
	var samples []string
	if len(wholeTypes) > 0 {
		// One scan for all of them is much quicker to plan than a scan for each.
		samples = append(samples, "MATCH (a)-[r"+anyOf(wholeTypes)+"]->(b) RETURN -1 AS i, a, r, b")
	}
	for i, pattern := range patterns {
		samples = append(samples,
			fmt.Sprintf("MATCH %s RETURN %d AS i, a, r, b LIMIT %d", pattern.between("a", "r", "b"), i, SampleSize))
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
