package cypher

import (
	"fmt"
	"maps"
	"slices"
)

// Own gives, for each label of community nodes, the jobs that write it.
type Own map[string][]string

// notOwn is the condition that a node is none of Venn's.
func (own Own) notOwn(node string, params Params) string {
	condition := "NOT " + node + anyOf(OwnLabels())
	for i, label := range slices.Sorted(maps.Keys(own)) {
		params[fmt.Sprint("jobs", i)] = own[label]
		condition += fmt.Sprintf(" AND NOT (%[1]s:%[2]s AND coalesce(%[1]s.job IN $jobs%[3]d, false))", node, Quote(label), i)
	}
	return condition
}

// FindNode returns the ids of up to two nodes that have the label, if it is not
// empty, and one of the values as their key, or with no key as their element id.
// With seek, it tells the planner to use the index of the key, whatever its statistics say.
func FindNode(label, key string, values []any, own Own, seek bool) Statement {
	params, match, name := Params{"values": values}, "MATCH (n)", "elementId(n)"
	if label != "" {
		match = "MATCH (n:" + Quote(label) + ")"
	}
	if key != "" {
		name = "n." + Quote(key)
	}
	if seek {
		match += " USING INDEX SEEK n:" + Quote(label) + "(" + Quote(key) + ")"
	}
	// With IN, the planner scans the whole index.
	return Statement{"UNWIND $values AS value " + match + " WHERE " + name + " = value AND " + own.notOwn("n", params) + " RETURN id(n) LIMIT 2", params}
}

// EdgesAt reads the relationships at a page of nodes, in both directions: the node,
// the other end, the weight or else 1, and whether it leaves the node.
func EdgesAt(labels, types []string, weight string, own Own) Columns {
	c := Columns{params: Params{}, values: []string{"i", "id(b)", "1", "startNode(r) = a"}}
	c.match = "UNWIND $ids AS i MATCH (a)-[r" + anyOf(types) + "]-(b) WHERE id(a) = i AND " + own.notOwn("b", c.params)
	if len(labels) > 0 {
		c.match += " AND b" + anyOf(labels)
	}
	if weight != "" {
		c.values[2] = orMissing("r." + Quote(weight))
	}
	return c
}

// CountEdgesAt counts the relationships of the types that leave the nodes of a
// label, or that enter them. The server answers from its statistics, at once.
func CountEdgesAt(label string, types []string, leaving bool) Statement {
	from, to := "", anyOf([]string{label})
	if leaving {
		from, to = to, from
	}
	return Statement{Text: fmt.Sprintf("MATCH (%s)-[r%s]->(%s) RETURN count(r)", from, anyOf(types), to)}
}
