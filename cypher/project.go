package cypher

import (
	"fmt"
	"strings"
)

const eachNode = "UNWIND $ids AS i MATCH (n) WHERE id(n) = i"

// keyValue keeps a number and turns anything else into text, as the driver
// cannot decode every type. A list gives null.
func keyValue(value string) string {
	return fmt.Sprintf("CASE WHEN %[1]s IS :: INTEGER | FLOAT THEN %[1]s ELSE toStringOrNull(%[1]s) END", value)
}

// NodeIDs reads the id of each node with one of the labels, or of every node.
func NodeIDs(labels []string) Columns {
	return Columns{match: "MATCH (n" + anyOf(labels) + ")", values: []string{"id(n)"}}
}

// Keys reads the id and the key of a page of nodes, if they still have one of
// the labels. With no key property it reads their element id.
func Keys(labels []string, key string) Columns {
	c := Columns{match: eachNode, values: []string{"i", "elementId(n)"}}
	if len(labels) > 0 {
		c.match += " AND n" + anyOf(labels)
	}
	if key != "" {
		c.match += " WITH i, n." + Quote(key) + " AS key"
		c.values[1] = orMissing(keyValue("key"))
	}
	return c
}

// KeyOf returns the key of the node with an element id, if there is one.
func KeyOf(elementID, key string) Statement {
	return Statement{"MATCH (n) WHERE elementId(n) = $id WITH n." + Quote(key) + " AS key RETURN " + keyValue("key"), Params{"id": elementID}}
}

// SampleType looks at some relationships of a type. For each pair of label lists at their
// ends, it returns the two, how many it saw, and the properties that are a usable weight on all.
func SampleType(relType string) Statement {
	return Statement{Text: lines("MATCH (a)-[r:"+Quote(relType)+"]->(b) WITH a, r, b LIMIT 1000",
		"WITH labels(a) AS from, labels(b) AS to, collect(r) AS seen",
		"RETURN from, to, size(seen), [k IN keys(seen[0]) WHERE none(r IN seen WHERE NOT CASE WHEN r[k] IS :: INTEGER NOT NULL | FLOAT NOT NULL THEN r[k] >= 0 ELSE false END)]")}
}

// Values reads the id of each of a page of nodes with the value of a property, in
// key form, or with each value if it is a list.
func Values(property string) Columns {
	return Columns{match: eachNode + " UNWIND n." + Quote(property) + " AS value WITH i, value", values: []string{"i", orMissing(keyValue("value"))}}
}

// Edges reads the two ends, and any weight, of the relationships that leave a page of nodes.
func Edges(types []string, weight string) Columns {
	c := Columns{match: "UNWIND $ids AS i MATCH (a)-[r" + anyOf(types) + "]->(b) WHERE id(a) = i", values: []string{"i", "id(b)"}}
	if weight != "" {
		c.values = append(c.values, orMissing("r."+Quote(weight)))
	}
	return c
}

// UserQuery reads the source, the target and any weight column of a user's
// query. A node comes as its id, and any other value as a list of its key form.
func UserQuery(query string, params Params, weight string) Columns {
	// Passing through a list of mixed types hides a column's type from the
	// compiler, which would refuse id() of a string even in a branch not taken.
	c := Columns{params: params, match: lines("CALL () {", strings.TrimRight(query, "; \t\r\n"), "}")}
	with := "WITH head([source, 0, '']) AS vennSource, head([target, 0, '']) AS vennTarget"
	for _, end := range []string{"vennSource", "vennTarget"} {
		c.values = append(c.values, fmt.Sprintf("CASE WHEN %[1]s IS NULL THEN [] WHEN %[1]s IS :: NODE THEN id(%[1]s) ELSE [%s] END", end, keyValue(end)))
	}
	if weight != "" {
		with += ", head([" + Quote(weight) + ", 0, '']) AS vennWeight"
		c.values = append(c.values, orMissing("vennWeight"))
	}
	c.match = lines(c.match, with)
	return c
}

// CountNodes counts the nodes with one of the labels, or all nodes.
func CountNodes(labels []string) Statement {
	return Statement{Text: "MATCH (n" + anyOf(labels) + ") RETURN count(n)"}
}

// CountEdges counts the relationships of the types between nodes of the labels.
// With no labels the server answers from its statistics, at once.
func CountEdges(labels, types []string) Statement {
	return Statement{Text: fmt.Sprintf("MATCH (%[1]s)-[r%s]->(%[1]s) RETURN count(r)", anyOf(labels), anyOf(types))}
}

// Kind is one of the three kinds of name.
type Kind string

// The kinds, as messages call them.
const (
	Label    Kind = "label"
	Type     Kind = "relationship type"
	Property Kind = "property"
)

// InUse lists the names of a kind, one a row.
func InUse(kind Kind) Statement {
	return Statement{Text: map[Kind]string{Label: "CALL db.labels()", Type: "CALL db.relationshipTypes()", Property: "CALL db.propertyKeys()"}[kind]}
}

// Mention plans a query that names a label or type. The server adds a warning
// if the database has never had it.
func Mention(kind Kind, name string) Statement {
	if kind == Label {
		return Explain(CountNodes([]string{name}))
	}
	return Explain(CountEdges(nil, []string{name}))
}

// UniqueKeys lists the label and property of each single-property uniqueness constraint.
func UniqueKeys() Statement {
	return Statement{Text: `SHOW CONSTRAINTS YIELD type, entityType, labelsOrTypes, properties
WHERE entityType = 'NODE' AND size(properties) = 1 AND (type CONTAINS 'UNIQUE' OR type CONTAINS 'KEY')
RETURN labelsOrTypes[0], properties[0]`}
}

// Ping is the cheapest statement that needs a database.
func Ping() Statement { return Statement{Text: "RETURN 1"} }

// Terminate stops the transactions whose metadata has the given client id.
func Terminate(client string) Statement {
	return Statement{`SHOW TRANSACTIONS YIELD transactionId AS id, metaData WHERE metaData.client = $client
TERMINATE TRANSACTIONS id YIELD message RETURN message`, Params{"client": client}}
}
