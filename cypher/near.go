package cypher

import (
	"fmt"
	"maps"
	"slices"
)

// Own gives, for each label of community nodes, the jobs that write it. With it, a
// statement can leave out Venn's own nodes without a list of their ids.
type Own map[string][]string

// exclude returns the condition that a node is not a job, a request, a run or a
// community node. It adds the parameters of the condition to params.
func (own Own) exclude(variable string, params Params) string {
	condition := "NOT " + variable + anyOf(OwnLabels())
	for i, label := range slices.Sorted(maps.Keys(own)) {
		jobs := fmt.Sprint("jobs", i)
		params[jobs] = own[label]
		// Without coalesce, a user's node with this label and no job would give null, and be left out.
		isCommunity := fmt.Sprintf("%[1]s:%[2]s AND coalesce(%[1]s.job IN $%[3]s, false)", variable, Quote(label), jobs)
		condition += " AND NOT (" + isCommunity + ")"
	}
	return condition
}

// FindNode returns the ids of the user's nodes that have the label and one of the
// values as their key. It stops at two, which is enough to show that the key is not
// unique. An empty label matches every node, and an empty key means the element id.
//
// With seek, it tells the planner to use the index of the key, whatever the server's
// statistics say.
func FindNode(label, key string, values []any, own Own, seek bool) Statement {
	return Selection{}.FindNode(LabelKey{Label: label, Property: key}, values, own, seek)
}

// FindNode is like the function [FindNode], and finds only selected nodes.
func (s Selection) FindNode(by LabelKey, values []any, own Own, seek bool) Statement {
	label, key := by.Label, by.Property
	match := "MATCH (n)"
	if label != "" {
		match = "MATCH (n:" + Quote(label) + ")"
	}
	if seek {
		match += " USING INDEX SEEK n:" + Quote(label) + "(" + Quote(key) + ")"
	}
	identity := "elementId(n)"
	if key != "" {
		identity = "n." + Quote(key)
	}

	params := Params{"values": values}
	text := lines(
		"UNWIND $values AS value", // With IN $values instead, the planner scans the whole index.
		match+where(identity+" = value", own.exclude("n", params),
			hasAnyOf("n", s.Labels), hasNoneOf("n", s.ExcludeLabels)),
		"RETURN id(n) LIMIT 2",
	)
	return Statement{Text: text, Params: params}
}

// EdgesAt reads the relationships at a page of nodes, in both directions. The columns
// are the node's id, the id of the other end, the weight (1 if weight is empty), and
// whether the relationship leaves the node.
func EdgesAt(labels, types []string, weight string, own Own) Columns {
	return Selection{Labels: labels, Types: types, Weight: weight}.EdgesAt(own, 0)
}

// CountEdgesAt counts the relationships of the types that leave the nodes with a
// label, or that enter them. With a label at only one end, the server answers from
// its statistics, without a scan.
func CountEdgesAt(label string, types []string, leaving bool) Statement {
	pattern := "()-[r" + anyOf(types) + "]->(:" + Quote(label) + ")"
	if leaving {
		pattern = "(:" + Quote(label) + ")-[r" + anyOf(types) + "]->()"
	}
	return Statement{Text: "MATCH " + pattern + " RETURN count(r)"}
}
