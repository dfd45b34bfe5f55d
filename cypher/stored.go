package cypher

import (
	"fmt"
	"strings"
)

// retired marks a community node that was emptied, not deleted, because a user's
// relationship ends on it.
const retired = "vennRetired"

// Properties returns the names of the three properties of a prefix.
func Properties(prefix string) (id, ids, coefficients string) {
	return prefix + "Id", prefix + "Ids", prefix + "Coefficients"
}

// onNode returns the three properties of a prefix as expressions on n.
func onNode(prefix string) []string {
	id, ids, coefficients := Properties(prefix)
	return []string{"n." + Quote(id), "n." + Quote(ids), "n." + Quote(coefficients)}
}

func hasAny(properties []string) string {
	return "(" + strings.Join(properties, " IS NOT NULL OR ") + " IS NOT NULL)"
}

// marked is the condition under which a node outside the projection has a job's
// properties. Other tools write an id or a list of ids under the same names, but
// no coefficients, so those two count only on nodes with the job's labels.
func marked(prefix string, labels []string) string {
	properties := onNode(prefix)
	if len(labels) == 0 {
		return hasAny(properties[2:])
	}
	return fmt.Sprintf("(%s OR (n%s AND %s))", hasAny(properties[2:]), anyOf(labels), hasAny(properties[:2]))
}

// MarkedNodes reads the id of each node that has a job's properties. It scans every node.
func MarkedNodes(prefix string, labels []string) Columns {
	return Columns{match: "MATCH (n) WHERE " + marked(prefix, labels), values: []string{"id(n)"}}
}

// StoredProperties reads the id and the three properties of those nodes of a page that have any.
func StoredProperties(prefix string) Columns {
	p := onNode(prefix)
	return Columns{
		match:  fmt.Sprintf("%s WITH i, %s AS first, %s AS ids, %s AS coefficients WHERE %s", eachNode, p[0], p[1], p[2], hasAny([]string{"first", "ids", "coefficients"})),
		values: []string{"i", orMissing("first"), orMissing("ids"), orMissing("coefficients")},
	}
}

// StoredCommunities reads, for a page of community nodes: the node's id, the
// community's id, size and conductance, its labels, whether it was emptied, and
// if so whether a relationship still ends on it.
func StoredCommunities() Columns {
	emptied := "n." + retired + " IS NOT NULL"
	return Columns{match: eachNode, values: []string{"i", orMissing("n.id"), orMissing("n.size"), orMissing("n.conductance"),
		"labels(n)", emptied, "CASE WHEN " + emptied + " THEN COUNT { (n)--() } > 0 ELSE false END"}}
}

// StoredMembers reads, for a page of community nodes, the community's node, the
// member's node and the coefficient of each membership.
func StoredMembers(relType string) Columns {
	return Columns{match: "UNWIND $ids AS i MATCH (c)<-[r:" + Quote(relType) + "]-(n) WHERE id(c) = i", values: []string{"i", "id(n)", orMissing("r.coefficient")}}
}

// StoredOverlaps reads the two ends and the count of each overlap that leaves a page of community nodes.
func StoredOverlaps(relType string) Columns { return Edges([]string{relType}, "shared") }
