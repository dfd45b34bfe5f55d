package cypher

import "fmt"

// Selection picks the nodes and relationships of a graph by their labels and types.
type Selection struct {
	// A node must have one of Labels, unless that is empty, and none of ExcludeLabels.
	Labels, ExcludeLabels []string
	// The same goes for the type of a relationship.
	Types, ExcludeTypes []string
	// Weight is the property that holds the weights, or is empty.
	Weight string
	// TypeWeights has the factors of the types whose weights are to be multiplied.
	TypeWeights map[string]float64
}

// where returns the WHERE clause for the conditions that are not empty, or "" if all are.
func where(conditions ...string) string {
	clause := ""
	for _, condition := range conditions {
		switch {
		case condition == "":
		case clause == "":
			clause = " WHERE " + condition
		default:
			clause += " AND " + condition
		}
	}
	return clause
}

// hasAnyOf returns the condition that a variable has one of the labels or types, or "" for no names.
func hasAnyOf(variable string, names []string) string {
	if len(names) == 0 {
		return ""
	}
	return variable + anyOf(names)
}

// hasNoneOf returns the condition that a variable has none of the labels or types, or "" for no names.
func hasNoneOf(variable string, names []string) string {
	if len(names) == 0 {
		return ""
	}
	return "NOT " + variable + anyOf(names)
}

func (s Selection) matchNodes() string {
	return "MATCH (n" + anyOf(s.Labels) + ")" + where(hasNoneOf("n", s.ExcludeLabels))
}

// NodeIDs reads the id of each selected node.
func (s Selection) NodeIDs() Columns {
	return Columns{match: s.matchNodes(), values: []string{"id(n)"}}
}

// CountNodes counts the selected nodes.
func (s Selection) CountNodes() Statement {
	return Statement{Text: s.matchNodes() + " RETURN count(n)"}
}

// CountEdges counts the selected relationships between selected nodes. If only Types is
// set, the server answers from its statistics, without a scan.
func (s Selection) CountEdges() Statement {
	labels := anyOf(s.Labels)
	conditions := where(
		hasNoneOf("a", s.ExcludeLabels),
		hasNoneOf("b", s.ExcludeLabels),
		hasNoneOf("r", s.ExcludeTypes),
	)
	pattern := "(a" + labels + ")-[r" + anyOf(s.Types) + "]->(b" + labels + ")"
	return Statement{Text: "MATCH " + pattern + conditions + " RETURN count(r)"}
}

// Edges reads the selected relationships that leave a page of nodes, wherever they end.
// The columns are the ids of the two ends. With a Weight or TypeWeights, the weight
// follows, and with TypeWeights then the factor.
func (s Selection) Edges() Columns {
	match := "MATCH (a)-[r" + anyOf(s.Types) + "]->(b)" + where("id(a) = i", hasNoneOf("r", s.ExcludeTypes))
	read := Columns{match: lines(eachID, match), values: []string{"i", "id(b)"}, params: Params{}}
	if s.Weight != "" || len(s.TypeWeights) > 0 {
		read.values = append(read.values, s.weight())
	}
	return s.withFactor(read)
}

// weight returns the expression for the weight of r, which is 1 if there is no such property.
func (s Selection) weight() string {
	if s.Weight == "" {
		return "1"
	}
	return orMissing("r." + Quote(s.Weight))
}

// withFactor adds the factor of r's type as a read's last column, if any type has one.
func (s Selection) withFactor(read Columns) Columns {
	if len(s.TypeWeights) > 0 {
		read.values = append(read.values, "coalesce($factors[type(r)], 1.0)")
		read.params["factors"] = s.TypeWeights
	}
	return read
}

// EdgesAt reads the selected relationships at a page of nodes, in both directions. The
// columns are the node's id, the id of the other end, the weight, whether the relationship
// leaves the node, and with TypeWeights the factor.
//
// Unless maxDegree is 0, it leaves out the other ends that have more neighbours than that.
func (s Selection) EdgesAt(own Own, maxDegree int) Columns {
	params := Params{}
	leadsToSelected := func(relationship, node string, more ...string) string {
		return where(append(more,
			own.exclude(node, params),
			hasAnyOf(node, s.Labels),
			hasNoneOf(node, s.ExcludeLabels),
			hasNoneOf(relationship, s.ExcludeTypes),
		)...)
	}
	types := anyOf(s.Types)
	match := lines(eachID, "MATCH (a)-[r"+types+"]-(b)"+leadsToSelected("r", "b", "id(a) = i"))
	if maxDegree > 0 {
		// The server knows a node's number of relationships, so only a hub's neighbours are counted, and only once.
		neighbours := fmt.Sprintf("COUNT { MATCH (b)-[q%s]-(c)%s WITH DISTINCT c LIMIT $maxDegree + 1 RETURN c }",
			types, leadsToSelected("q", "c", "c <> b"))
		match = lines(match,
			"WITH b, collect([a, r]) AS arrivals",
			"WHERE COUNT { (b)-["+types+"]-() } <= $maxDegree OR "+neighbours+" <= $maxDegree",
			"UNWIND arrivals AS arrival",
			"WITH id(arrival[0]) AS i, arrival[0] AS a, arrival[1] AS r, b",
		)
		params["maxDegree"] = maxDegree
	}
	values := []string{"i", "id(b)", s.weight(), "startNode(r) = a"}
	return s.withFactor(Columns{match: match, values: values, params: params})
}
