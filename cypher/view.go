package cypher

import (
	"fmt"
	"regexp"
	"strings"
)

// View is a result, for queries that a person reads and pastes.
type View struct {
	Labels, Types []string
	Key           string // empty if nodes go by element id
	// Job and Names say where the result is stored. Names is empty if it is not.
	Job   string
	Names Names
}

// Lookups fetch a result. The two parts of a pair go on either side of a literal.
type Lookups struct {
	Overview string
	// Community takes the id if the result is stored, and otherwise a list of the members' keys.
	Community [2]string
	// Node takes a key.
	Node [2]string
}

// hole stands for the literal. No name or job has a control character.
const hole = "\x00"

var simpleName = regexp.MustCompile(`^[A-Za-z]\w*$`)

// readable is Quote, less the backticks that a name does not need.
func readable(name string) string {
	if simpleName.MatchString(name) {
		return name
	}
	return Quote(name)
}

func readableAnyOf(names ...string) (expression string) {
	for _, name := range names {
		expression += "|" + readable(name)
	}
	return strings.Replace(expression, "|", ":", 1)
}

// literal returns text as a Cypher string.
func literal(text string) string {
	return "'" + strings.NewReplacer(`\`, `\\`, `'`, `\'`, hole, `\u0000`).Replace(text) + "'"
}

// Lookups returns the queries for the whole result, for one community and for one node.
func (v View) Lookups() Lookups {
	labels, types, key := readableAnyOf(v.Labels...), readableAnyOf(v.Types...), "elementId(n)"
	if v.Key != "" {
		key = "n." + readable(v.Key)
	}
	var overview, community string
	node := fmt.Sprintf("MATCH (n%s) WHERE %s = %s\n", labels, key, hole)
	switch names := v.Names; {
	case names.CommunityLabel != "":
		c := fmt.Sprintf("(c%s {job: %s", readableAnyOf(names.CommunityLabel), literal(v.Job))
		member := "-[m" + readableAnyOf(names.MembershipType) + "]->"
		overview = lines("MATCH "+c+"}) WITH c ORDER BY c.size DESC LIMIT 600", "OPTIONAL MATCH (c)-[o"+readableAnyOf(names.OverlapType)+"]->(other)", "RETURN c, o, other")
		community = lines("MATCH (n)"+member+c+", id: "+hole+"})", "RETURN n, m.coefficient AS coefficient ORDER BY coefficient DESC")
		node += lines("MATCH (n)"+member+c+"})", "RETURN c.id AS community, m.coefficient AS coefficient ORDER BY coefficient DESC")
	case names.Prefix != "":
		_, ids, coefficients := Properties(names.Prefix)
		ids, coefficients = "n."+readable(ids), "n."+readable(coefficients)
		each := "UNWIND range(0, size(coalesce(" + ids + ", [])) - 1) AS i"
		overview = lines("MATCH (n"+labels+") UNWIND "+ids+" AS community", "RETURN community, count(*) AS size ORDER BY size DESC LIMIT 600")
		community = lines("MATCH (n"+labels+") "+each, "WITH n, i WHERE "+ids+"[i] = "+hole, "RETURN n, "+coefficients+"[i] AS coefficient ORDER BY coefficient DESC")
		node += lines(each, "RETURN "+ids+"[i] AS community, "+coefficients+"[i] AS coefficient")
	default:
		overview = fmt.Sprintf("MATCH (n%[1]s)-[r%[2]s]->(other%[1]s)\nRETURN n, r, other LIMIT 300", labels, types)
		community = lines(fmt.Sprintf("MATCH (n%s) WHERE %s IN %s", labels, key, hole), "WITH collect(n) AS members UNWIND members AS n",
			"OPTIONAL MATCH (n)-[r"+types+"]->(other) WHERE other IN members", "RETURN n, r, other")
		node += lines("OPTIONAL MATCH (n)-[r"+types+"]-(other"+labels+")", "RETURN n, r, other LIMIT 300")
	}
	return Lookups{overview, [2]string(strings.Split(community, hole)), [2]string(strings.Split(node, hole))}
}
