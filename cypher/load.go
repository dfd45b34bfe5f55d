package cypher

import "fmt"

// MergeNodes makes sure of a node for each key, and returns their ids in order.
func MergeNodes(label, key string, keys []any) Statement {
	return Statement{fmt.Sprintf("UNWIND $keys AS key MERGE (n:%s {%s: key}) RETURN collect(id(n))", Quote(label), Quote(key)), Params{"keys": keys}}
}

// MergeEdges makes sure of a relationship between each pair of nodes, given by id,
// and sets its weight unless weights is nil. It returns how many pairs it found.
func MergeEdges(label, relType string, from, to []int64, weights []float64) Statement {
	s := Statement{Params: Params{"from": from, "to": to}}
	set := ""
	if weights != nil {
		set, s.Params["weights"] = "SET r.weight = $weights[i]", weights
	}
	s.Text = lines("UNWIND range(0, size($from) - 1) AS i",
		"MATCH (a) WHERE id(a) = $from[i] AND a:"+Quote(label),
		"MATCH (b) WHERE id(b) = $to[i] AND b:"+Quote(label),
		"MERGE (a)-[r:"+Quote(relType)+"]->(b)", set, "RETURN count(DISTINCT i)")
	return s
}
