package cypher

import (
	"fmt"
	"slices"
	"strconv"
)

// Names are the names that a job writes under. If Prefix is empty, the job writes no
// properties. If the other three are, it writes no community nodes or relationships.
type Names struct {
	Prefix, CommunityLabel, MembershipType, OverlapType string
}

// Owned are all the names under which a job may have something stored. While a result
// moves to new names, the job owns both the former and the current ones.
type Owned struct {
	Prefixes, CommunityLabels, MembershipTypes, OverlapTypes []string
}

// With returns the owned names with n added. A name that is new comes last in its list.
func (o Owned) With(n Names) Owned {
	return Owned{
		Prefixes:        withName(o.Prefixes, n.Prefix),
		CommunityLabels: withName(o.CommunityLabels, n.CommunityLabel),
		MembershipTypes: withName(o.MembershipTypes, n.MembershipType),
		OverlapTypes:    withName(o.OverlapTypes, n.OverlapType),
	}
}

// withName adds a name unless it is empty or already there. It never modifies names.
func withName(names []string, name string) []string {
	if name == "" || slices.Contains(names, name) {
		return names
	}
	return append(slices.Clone(names), name)
}

// Target builds the statements that change one job's result. Each takes a batch as
// parallel slices, and none of them scans the database.
//
// Every statement is safe to repeat, except those that are called with mayExist false.
// They use CREATE, which is faster than MERGE but would make duplicates.
type Target struct {
	Job   string
	Names Names
	Owned Owned // includes Names
	// A node receives its memberships only if it has one of Labels, and the expected
	// value of the property Key. Either may be empty.
	Labels []string
	Key    string
	// ExcludeLabels are labels that it must not have.
	ExcludeLabels []string
	// NodeKeys takes the place of Key if keys go by label. It has an entry for each node of a batch.
	NodeKeys []LabelKey
}

// matchCommunity returns the clause that binds a variable to the node with an id,
// provided that it is still one of the job's community nodes. The node may have been
// deleted since it was read, and its id given to one of the user's.
func (t Target) matchCommunity(variable, nodeID string) string {
	const format = "MATCH (%[1]s) WHERE id(%[1]s) = %[2]s AND %[1]s%[3]s AND %[1]s.job = $job"
	return fmt.Sprintf(format, variable, nodeID, anyOf(t.Owned.CommunityLabels))
}

func createOrMerge(mayExist bool) string {
	if mayExist {
		return "MERGE"
	}
	return "CREATE"
}

// SetProperties gives node nodes[i] the communities ids[i] with their coefficients, and
// removes the properties of former prefixes. Empty lists remove all three properties.
//
// It skips a node that no longer has one of the labels or the key keys[i], and returns
// one list with the positions i that it did not skip. Those nodes stay locked until the
// transaction ends, even if the job writes no properties, so nobody can delete them
// before their relationships are written.
func (t Target) SetProperties(nodes []int64, keys []any, ids [][]int64, coefficients [][]float64) Statement {
	params := Params{"nodes": nodes}
	clauses := []string{eachIndexOf("nodes"), "MATCH (n) WHERE id(n) = $nodes[i]"}

	if len(t.Labels) > 0 {
		clauses = append(clauses, "AND n"+anyOf(t.Labels))
	} else {
		// Any of the user's nodes will do, but one of Venn's own may have been given the id.
		clauses = append(clauses, "AND NOT n"+anyOf(append(OwnLabels(), t.Owned.CommunityLabels...)))
	}
	if len(t.ExcludeLabels) > 0 {
		clauses = append(clauses, "AND "+hasNoneOf("n", t.ExcludeLabels))
	}
	clauses = append(clauses, t.checkKey(keys, params))

	if t.Names.Prefix == "" {
		// There is no property to set, so a dummy property takes the lock.
		clauses = append(clauses, "SET n._vennLock = true REMOVE n._vennLock")
	} else {
		idProperty, idsProperty, coefficientsProperty := propertiesOfNode(t.Names.Prefix)
		clauses = append(clauses,
			"SET "+idProperty+" = $ids[i][0],",
			idsProperty+" = nullIf($ids[i], []),",
			coefficientsProperty+" = nullIf($coefficients[i], [])",
		)
		params["ids"] = ids
		params["coefficients"] = coefficients
	}
	for _, prefix := range t.Owned.Prefixes {
		if prefix != t.Names.Prefix {
			clauses = append(clauses, removeProperties(prefix))
		}
	}

	clauses = append(clauses, "RETURN collect(i)")
	return Statement{Text: lines(clauses...), Params: params}
}

// checkKey returns the conditions under which node n has the key keys[i], and adds their
// parameters. It returns "" if the nodes go by element id.
func (t Target) checkKey(keys []any, params Params) string {
	// A key that is neither a number nor text, such as a date, was read as text.
	isKey := func(value string) string { return value + " = $keys[i] OR toStringOrNull(" + value + ") = $keys[i]" }
	switch {
	case t.NodeKeys != nil:
		labels := make([]string, len(t.NodeKeys))
		properties := make([]string, len(t.NodeKeys))
		for i, key := range t.NodeKeys {
			labels[i], properties[i] = key.Label, key.Property
		}
		params["keys"], params["labels"], params["properties"] = keys, labels, properties
		return lines(
			"AND ($labels[i] = '' OR $labels[i] IN labels(n))",
			"AND ($properties[i] = '' OR "+isKey("n[toString($properties[i])]")+")",
		)
	case t.Key != "":
		params["keys"] = keys
		return "AND (" + isKey("n."+Quote(t.Key)) + ")"
	}
	return ""
}

// RemoveProperties takes the properties of a prefix off nodes that are outside the
// projection. It changes only those that [MarkedNodes] would return.
func RemoveProperties(prefix string, labels []string, nodes []int64) Statement {
	text := lines(
		eachNode,
		"AND "+hasJobProperties(prefix, labels),
		removeProperties(prefix),
	)
	return Statement{Text: text, Params: Params{"ids": nodes}}
}

// PruneMemberships deletes the job's membership relationships from node nodes[i], except
// for one of the current type to each of the community nodes in keep[i]. Duplicates and
// relationships of former types are therefore deleted too.
func (t Target) PruneMemberships(nodes []int64, keep [][]int64) Statement {
	text := lines(
		eachIndexOf("nodes"),
		"MATCH (n)-[r"+anyOf(t.Owned.MembershipTypes)+"]->(c)",
		"WHERE id(n) = $nodes[i] AND c"+anyOf(t.Owned.CommunityLabels)+" AND c.job = $job",
		"WITH i, c, type(r) = $type AND id(c) IN $keep[i] AS wanted, collect(r) AS found",
		"UNWIND CASE WHEN wanted THEN tail(found) ELSE found END AS r",
		"DELETE r",
	)
	params := Params{"job": t.Job, "nodes": nodes, "keep": keep, "type": t.Names.MembershipType}
	return Statement{Text: text, Params: params}
}

// Link gives community node communities[i] a relationship from each node in members[i].
// It does not check the members, so [Target.SetProperties] must have checked and locked
// them in this transaction. It returns how many relationships it wrote, which is too few
// if a community node has been deleted.
func (t Target) Link(communities []int64, members [][]int64, coefficients [][]float64, mayExist bool) Statement {
	relType := Quote(t.Names.MembershipType)
	link := "CREATE (n)-[:" + relType + " {coefficient: coefficients[k]}]->(c)"
	if mayExist {
		link = "MERGE (n)-[r:" + relType + "]->(c) SET r.coefficient = coefficients[k]"
	}

	text := lines(
		eachIndexOf("communities"),
		t.matchCommunity("c", "$communities[i]"),
		"WITH c, $members[i] AS members, $coefficients[i] AS coefficients",
		"UNWIND range(0, size(members) - 1) AS k",
		"MATCH (n) WHERE id(n) = members[k]",
		link,
		"RETURN count(*)",
	)
	params := Params{"job": t.Job, "communities": communities, "members": members, "coefficients": coefficients}
	return Statement{Text: text, Params: params}
}

// AddCommunities creates a node for each community id. It returns two parallel lists:
// the ids of the nodes, and the position in ids of each.
func (t Target) AddCommunities(ids, sizes []int64, conductances []float64, mayExist bool) Statement {
	text := lines(
		eachIndexOf("ids"),
		createOrMerge(mayExist)+" (c:"+Quote(t.Names.CommunityLabel)+" {job: $job, id: $ids[i]})",
		"SET c.size = $sizes[i], c.conductance = $conductances[i]",
		"RETURN collect(id(c)), collect(i)",
	)
	params := Params{"job": t.Job, "ids": ids, "sizes": sizes, "conductances": conductances}
	return Statement{Text: text, Params: params}
}

// UpdateCommunities sets the size and the conductance of community nodes. It also moves
// them from any former label to the current one, and puts emptied ones back into use.
func (t Target) UpdateCommunities(nodes, sizes []int64, conductances []float64) Statement {
	remove := "REMOVE c." + retiredProperty
	for _, label := range t.Owned.CommunityLabels {
		if label != t.Names.CommunityLabel {
			remove += ", c:" + Quote(label)
		}
	}

	text := lines(
		eachIndexOf("nodes"),
		t.matchCommunity("c", "$nodes[i]"),
		"SET c:"+Quote(t.Names.CommunityLabel)+", c.size = $sizes[i], c.conductance = $conductances[i]",
		remove,
	)
	params := Params{"job": t.Job, "nodes": nodes, "sizes": sizes, "conductances": conductances}
	return Statement{Text: text, Params: params}
}

// RetireCommunities deletes community nodes whose memberships and overlaps are gone. A
// node that still has a relationship, which must be a user's, is emptied instead: it
// stays, with size 0 and a mark. The statement returns how many nodes it emptied.
//
// Every node is emptied first, which locks it before its relationships are counted.
// Cypher 5 has no conditional DELETE, so a FOREACH over no item or one stands in for it.
func (t Target) RetireCommunities(nodes []int64) Statement {
	text := lines(
		"UNWIND $nodes AS i",
		t.matchCommunity("c", "i"),
		"SET c.size = 0, c."+retiredProperty+" = true REMOVE c.conductance",
		"WITH c, COUNT { (c)--() } > 0 AS attached",
		"FOREACH (_ IN CASE WHEN attached THEN [] ELSE [1] END | DELETE c)",
		"RETURN count(CASE WHEN attached THEN 1 END)",
	)
	return Statement{Text: text, Params: Params{"job": t.Job, "nodes": nodes}}
}

// DeleteOverlaps deletes all of the job's overlap relationships, of current and former
// types, from community node from[i] to community node to[i].
//
// To find the relationship between two nodes, the server goes through all those of one of
// them. So the statement takes each run of equal values in from at once, and sorted input
// is fastest.
func (t Target) DeleteOverlaps(from, to []int64) Statement {
	var starts []int64
	var ends []map[string]bool // Cypher has no sets, and the keys of its maps are strings.
	for i, start := range from {
		if i == 0 || start != from[i-1] {
			starts = append(starts, start)
			ends = append(ends, map[string]bool{})
		}
		ends[len(ends)-1][strconv.FormatInt(to[i], 10)] = true
	}

	text := lines(
		eachIndexOf("starts"),
		t.matchCommunity("a", "$starts[i]"),
		"WITH a, $ends[i] AS ends",
		"MATCH (a)-[r"+anyOf(t.Owned.OverlapTypes)+"]->(b)",
		"WITH r, b, ends[toString(id(b))] AS listed",
		"WHERE listed AND b"+anyOf(t.Owned.CommunityLabels)+" AND b.job = $job",
		"DELETE r",
	)
	return Statement{Text: text, Params: Params{"job": t.Job, "starts": starts, "ends": ends}}
}

// PutOverlaps records that community nodes from[i] and to[i] share shared[i] members. It
// returns how many relationships it wrote, which is too few if a node has been deleted.
func (t Target) PutOverlaps(from, to, shared []int64, mayExist bool) Statement {
	text := lines(
		eachIndexOf("from"),
		t.matchCommunity("a", "$from[i]"),
		t.matchCommunity("b", "$to[i]"),
		createOrMerge(mayExist)+" (a)-[r:"+Quote(t.Names.OverlapType)+"]->(b)",
		"SET r.shared = $shared[i]",
		"RETURN count(*)",
	)
	return Statement{Text: text, Params: Params{"job": t.Job, "from": from, "to": to, "shared": shared}}
}
