package cypher

import (
	"fmt"
	"maps"
	"strings"
)

// Columns is a read whose every row is a few parallel lists. The driver spends
// about the same on a row whatever it holds, so lists move ten times faster.
// Since collect drops nulls, a missing value comes as an empty list.
type Columns struct {
	match  string
	values []string
	params Params
}

func orMissing(value string) string { return "coalesce(" + value + ", [])" }

func (c Columns) each(format string) string {
	parts := make([]string, len(c.values))
	for i, v := range c.values {
		parts[i] = strings.NewReplacer("VALUE", v, "NAME", fmt.Sprint("c", i)).Replace(format)
	}
	return strings.Join(parts, ", ")
}

// For returns the read for one page of node ids.
func (c Columns) For(ids []int64) Columns {
	c.params = maps.Collect(maps.All(c.params))
	c.params["ids"] = ids
	return c
}

// Page returns one row of at most limit values a list.
func (c Columns) Page(limit int) Statement {
	return Statement{lines(c.match, fmt.Sprintf("WITH * LIMIT %d", limit), "RETURN "+c.each("collect(VALUE) AS NAME")), c.params}
}

// Blocks returns everything, dealt at random into a few hundred rows. The server
// holds all of it in the transaction's memory.
func (c Columns) Blocks() Statement {
	return Statement{lines(c.match,
		"WITH toInteger(rand() * 256) AS block, "+c.each("VALUE AS NAME"),
		"WITH block, "+c.each("collect(NAME) AS NAME"), "RETURN "+c.each("NAME")), c.params}
}

// Rows returns everything in lists of one value, which is slow but needs no
// memory on the server.
func (c Columns) Rows() Statement {
	return Statement{lines(c.match, "RETURN "+c.each("[VALUE] AS NAME")), c.params}
}
