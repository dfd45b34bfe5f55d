package cypher

import (
	"fmt"
	"strings"
)

// retiredProperty marks a community node that was emptied instead of deleted, because
// a user's relationship is attached to it.
const retiredProperty = "vennRetired"

// Properties returns the names of the three properties that a job writes under a prefix:
// a node's strongest community, all of its communities, and their coefficients.
func Properties(prefix string) (id, ids, coefficients string) {
	return prefix + "Id", prefix + "Ids", prefix + "Coefficients"
}

// propertiesOfNode returns the three properties of a prefix as expressions on node n.
func propertiesOfNode(prefix string) (id, ids, coefficients string) {
	id, ids, coefficients = Properties(prefix)
	return "n." + Quote(id), "n." + Quote(ids), "n." + Quote(coefficients)
}

// removeProperties returns the clause that takes the three properties of a prefix off node n.
func removeProperties(prefix string) string {
	id, ids, coefficients := propertiesOfNode(prefix)
	return "REMOVE " + id + ", " + ids + ", " + coefficients
}

// anyNotNull returns the condition that at least one of the expressions has a value.
func anyNotNull(expressions ...string) string {
	return "(" + strings.Join(expressions, " IS NOT NULL OR ") + " IS NOT NULL)"
}

// hasJobProperties returns the condition under which the properties of a prefix count
// as the job's on a node n that is outside the projection. Other tools write an id or a
// list of ids under the same names, but no coefficients. So the coefficients count on
// any node, and the other two only on nodes with one of the labels.
func hasJobProperties(prefix string, labels []string) string {
	id, ids, coefficients := propertiesOfNode(prefix)
	if len(labels) == 0 {
		return anyNotNull(coefficients)
	}
	return fmt.Sprintf("(%s OR (n%s AND %s))", anyNotNull(coefficients), anyOf(labels), anyNotNull(id, ids))
}

// MarkedNodes reads the id of each node that has a job's properties: any node with the
// coefficients of the prefix, and any node with one of the labels and either of the
// other two properties. It scans every node.
func MarkedNodes(prefix string, labels []string) Columns {
	return Columns{match: "MATCH (n) WHERE " + hasJobProperties(prefix, labels), values: []string{"id(n)"}}
}

// StoredProperties reads those nodes of a page that have any of the properties of a
// prefix. The columns are the node's id and the three properties, in the order of
// [Properties].
func StoredProperties(prefix string) Columns {
	id, ids, coefficients := propertiesOfNode(prefix)
	return Columns{
		match: lines(
			eachNode,
			"WITH i, "+id+" AS first, "+ids+" AS ids, "+coefficients+" AS coefficients",
			"WHERE "+anyNotNull("first", "ids", "coefficients"),
		),
		values: []string{"i", orMissing("first"), orMissing("ids"), orMissing("coefficients")},
	}
}

// StoredCommunities reads a page of community nodes. The columns are the node's id; the
// community's id, size and conductance; the node's labels; whether it was emptied; and
// whether it was emptied and still has a relationship.
func StoredCommunities() Columns {
	const emptied = "n." + retiredProperty + " IS NOT NULL"
	return Columns{
		match: eachNode,
		values: []string{
			"i",
			orMissing("n.id"),
			orMissing("n.size"),
			orMissing("n.conductance"),
			"labels(n)",
			emptied,
			"CASE WHEN " + emptied + " THEN COUNT { (n)--() } > 0 ELSE false END",
		},
	}
}

// CommunityTitles reads the id and the title of those of a job's communities that the
// user has given a title.
func CommunityTitles(job string, labels []string) Statement {
	text := lines(
		"MATCH (c"+anyOf(labels)+") WHERE c.job = $job AND c.id IS :: INTEGER NOT NULL",
		"WITH c.id AS id, toStringOrNull(c.title) AS title WHERE title IS NOT NULL",
		"RETURN id, title ORDER BY title",
	)
	return Statement{Text: text, Params: Params{"job": job}}
}

// StoredMembers reads the memberships of a page of community nodes. The columns are the
// id of the community's node, the id of the member's node, and the coefficient.
func StoredMembers(relType string) Columns {
	return Columns{
		match:  lines(eachID, "MATCH (c)<-[r:"+Quote(relType)+"]-(n) WHERE id(c) = i"),
		values: []string{"i", "id(n)", orMissing("r.coefficient")},
	}
}

// StoredOverlaps reads the overlaps that leave a page of community nodes. The columns
// are the node ids of the two ends, and the number of members that they share.
func StoredOverlaps(relType string) Columns {
	return Edges([]string{relType}, "shared")
}
