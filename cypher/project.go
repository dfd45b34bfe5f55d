package cypher

import (
	"fmt"
	"strings"
)

// asKey converts an expression to the form in which keys are read. A number stays as
// it is, and any other single value becomes text, because the driver cannot decode
// every type. A list gives null.
func asKey(expression string) string {
	return fmt.Sprintf("CASE WHEN %[1]s IS :: INTEGER | FLOAT THEN %[1]s ELSE toStringOrNull(%[1]s) END", expression)
}

// NodeIDs reads the id of each node with one of the labels, or of every node if
// there are no labels.
func NodeIDs(labels []string) Columns {
	return Selection{Labels: labels}.NodeIDs()
}

// Keys reads the id and the key of those nodes of a page that still have one of the
// labels. If key is empty, it reads their element id instead.
func Keys(labels []string, key string) Columns {
	match := eachNode
	if len(labels) > 0 {
		match += " AND n" + anyOf(labels)
	}
	if key == "" {
		return Columns{match: match, values: []string{"i", "elementId(n)"}}
	}
	return Columns{
		match:  lines(match, "WITH i, n."+Quote(key)+" AS key"),
		values: []string{"i", orMissing(asKey("key"))},
	}
}

// KeyOf returns the key of the node with an element id. There is no row if the node
// does not exist, and the value is null if it has no key.
func KeyOf(elementID, key string) Statement {
	text := lines(
		"MATCH (n) WHERE elementId(n) = $id",
		"WITH n."+Quote(key)+" AS key",
		"RETURN "+asKey("key"),
	)
	return Statement{Text: text, Params: Params{"id": elementID}}
}

// Values reads a property of a page of nodes. The columns are the node's id and the
// value, as a number or as text. A node whose value is a list comes once for each item.
func Values(property string) Columns {
	return Columns{
		match:  lines(eachNode, "UNWIND n."+Quote(property)+" AS value", "WITH i, value"),
		values: []string{"i", orMissing(asKey("value"))},
	}
}

// Edges reads the relationships that leave a page of nodes. The columns are the ids
// of the two ends and, unless weight is empty, that property.
func Edges(types []string, weight string) Columns {
	return Selection{Types: types, Weight: weight}.Edges()
}

// UserQuery wraps a user's query in a bulk read. The columns are the source, the
// target and, unless weight is empty, the column of that name.
//
// A source or target arrives as an id if it is a node, as an empty list if it is null,
// and otherwise as a list that holds its value, so that the key 7 differs from node 7.
func UserQuery(query string, params Params, weight string) Columns {
	return wrapQuery(query, params, "target", weight)
}

// UserViaQuery is [UserQuery] for a query that returns via in place of target.
func UserViaQuery(query string, params Params, weight string) Columns {
	return wrapQuery(query, params, "via", weight)
}

func wrapQuery(query string, params Params, target, weight string) Columns {
	with := "WITH " + untyped("source") + " AS vennSource, " + untyped(target) + " AS vennTarget"
	values := []string{asEndpoint("vennSource"), asEndpoint("vennTarget")}
	if weight != "" {
		with += ", " + untyped(Quote(weight)) + " AS vennWeight"
		values = append(values, orMissing("vennWeight"))
	}

	// The brace has its own line in case the query ends with a comment.
	subquery := lines("CALL () {", strings.TrimRight(query, "; \t\r\n"), "}")
	return Columns{match: lines(subquery, with), values: values, params: params}
}

// untyped hides the type of a column from the compiler, by passing the value through
// a list of mixed types. The compiler would otherwise refuse id() of a string, even in
// a branch that is never taken.
func untyped(column string) string {
	return "head([" + column + ", 0, ''])"
}

// asEndpoint encodes a source or a target in the way that UserQuery describes.
func asEndpoint(variable string) string {
	const format = "CASE WHEN %[1]s IS NULL THEN [] WHEN %[1]s IS :: NODE THEN id(%[1]s) ELSE [%[2]s] END"
	return fmt.Sprintf(format, variable, asKey(variable))
}

// CountNodes counts the nodes with one of the labels, or all nodes if there are no labels.
func CountNodes(labels []string) Statement {
	return Selection{Labels: labels}.CountNodes()
}

// CountEdges counts the relationships of the types between nodes with the labels.
// With no labels, the server answers from its statistics, without a scan.
func CountEdges(labels, types []string) Statement {
	return Selection{Labels: labels, Types: types}.CountEdges()
}
