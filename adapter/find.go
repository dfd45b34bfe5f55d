package adapter

import (
	"cmp"
	"context"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/neo4j/neo4j-go-driver/v5/neo4j"

	"github.com/venngraph/venn/cypher"
	"github.com/venngraph/venn/engine/graph"
)

// This file finds the node that a [Near] is around.

var elementIDPattern = regexp.MustCompile(`^\d+:[0-9a-f-]{36}:\d+$`)

// lookup is one place where a node may be found. An empty label means any, and an empty property the element id.
type lookup struct {
	cypher.LabelKey
	value string
}

// findNode returns the database id of the one node of the source that a name means.
func (n *Near) findNode(ctx context.Context, name string) (int64, error) {
	for _, lookups := range n.readings(name) {
		found, labels, err := n.lookUp(ctx, lookups)
		switch {
		case err != nil:
			return 0, err
		case len(found) == 1:
			return found[0], nil
		case len(labels) > 1 && (n.scheme != nil || n.sharesConstraint):
			return 0, fmt.Errorf("the labels %q each have a node %q; say which you mean, as in %q",
				labels, name, labels[0]+"="+name)
		case len(found) > 1:
			return 0, duplicateKeyError(lookups[0].Property, graph.Key{Text: name})
		}
	}

	switch {
	case n.scheme != nil:
		return 0, fmt.Errorf("the graph has no node whose key is %q; check the value, --key and --label", name)
	case n.source.Key == "":
		return 0, fmt.Errorf("the graph has no node with the element id %q; "+
			"say with --key which property holds that value", name)
	}
	return 0, fmt.Errorf("the graph has no node whose %q is %q; check the value, --key and --label", n.source.Key, name)
}

// readings returns the ways to read a name, in the order in which to try them: as an element id, as
// LABEL=VALUE, and as a key. The first two need keys that go by label.
func (n *Near) readings(name string) [][]lookup {
	labels := n.source.Labels
	if len(labels) == 0 {
		labels = []string{""}
	}
	onEachLabel := func(property string) (lookups []lookup) {
		for _, label := range labels {
			lookups = append(lookups, lookup{cypher.LabelKey{Label: label, Property: property}, name})
		}
		return lookups
	}
	keys := onEachLabel(n.source.Key)
	if n.scheme == nil && !n.sharesConstraint {
		return [][]lookup{keys}
	}

	var byElementID, labelled []lookup
	if elementIDPattern.MatchString(name) {
		byElementID = onEachLabel("")
	}
	if n.scheme != nil {
		keys = n.scheme.lookups(name, labels)
	}
	for _, key := range keys {
		if value, hasLabel := strings.CutPrefix(name, key.Label+"="); hasLabel && key.Label != "" {
			labelled = append(labelled, lookup{key.LabelKey, value})
		}
	}
	return [][]lookup{byElementID, labelled, keys}
}

// lookups returns where a node with a key may be, in a source with the labels. "" stands for any label.
func (s keyScheme) lookups(name string, labels []string) []lookup {
	var lookups []lookup
	for _, key := range s.ranked {
		if key.Property != "" {
			lookups = append(lookups, lookup{key, name})
		}
	}
	if s.otherwise == "" || labels[0] != "" {
		return lookups
	}
	if label, _, hasLabel := strings.Cut(name, "="); hasLabel && !s.ranks(label) && cypher.CheckName(label) == nil {
		lookups = append(lookups, lookup{cypher.LabelKey{Label: label, Property: s.otherwise}, name})
	}
	return append(lookups, lookup{cypher.LabelKey{Property: s.otherwise}, name})
}

// lookUp returns the nodes of the source that any of the lookups finds, each once, and the labels under which
// it first found them.
func (n *Near) lookUp(ctx context.Context, lookups []lookup) (found []int64, labels []string, err error) {
	for _, l := range lookups {
		rows, err := n.db.Query(ctx, n.findStatement(ctx, l))
		if err != nil {
			return nil, nil, err
		}
		for _, row := range rows {
			if id := row[0].(int64); !slices.Contains(found, id) {
				found = append(found, id)
				labels = append(labels, l.Label)
			}
		}
	}
	return found, slices.Compact(labels), nil
}

// findStatement returns the statement for a lookup. It adds a warning if no index can serve that.
func (n *Near) findStatement(ctx context.Context, l lookup) cypher.Statement {
	members := n.source.members()
	if l.Property == "" {
		return members.FindNode(l.LabelKey, []any{l.value}, n.own, false)
	}

	values := valuesSpelled(l.value)
	if l.Label != "" {
		seek := members.FindNode(l.LabelKey, values, n.own, true)
		if n.db.plansWithoutScan(ctx, seek) {
			return seek
		}
	}
	n.Warnings = append(n.Warnings, fmt.Sprintf("finding the node takes a scan, which grows with the graph; "+
		"give --label, and index it: CREATE INDEX FOR (n:%s) ON (n.%s)",
		cypher.Quote(cmp.Or(l.Label, "Label")), cypher.Quote(l.Property)))
	return members.FindNode(l.LabelKey, values, n.own, false)
}

// valuesSpelled returns the property values whose key has the given text: the text itself, and
// the number that is spelled exactly so, if there is one.
func valuesSpelled(text string) []any {
	key := graph.Key{Text: text}
	if integer, ok := key.Integer(); ok {
		return []any{text, integer}
	}
	if number, err := strconv.ParseFloat(text, 64); err == nil && formatFloatKey(number) == text {
		return []any{text, number}
	}
	return []any{text}
}

// plansWithoutScan reports whether the server would run a statement without a scan. An error
// counts as no, since the server may be set to refuse an index hint that it cannot follow.
func (db *DB) plansWithoutScan(ctx context.Context, s cypher.Statement) bool {
	_, summary, err := db.plan(ctx, cypher.Explain(s))
	scans := func(p neo4j.Plan) bool { return strings.Contains(p.Operator(), "Scan") }
	return err == nil && !anyOperator(summary.Plan(), scans)
}
