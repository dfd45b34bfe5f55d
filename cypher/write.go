package cypher

import (
	"fmt"
	"slices"
	"strings"
)

// Names are what a job writes under. An empty name is not written.
type Names struct {
	Prefix, CommunityLabel, MembershipType, OverlapType string
}

// Owned are all the names under which a job may have something stored.
type Owned struct {
	Prefixes, CommunityLabels, MembershipTypes, OverlapTypes []string
}

// Target builds the statements that change one job's result. None of them
// scans, and each is safe to repeat unless it is told that nothing is there yet.
type Target struct {
	Job   string
	Names Names
	Owned Owned // includes Names
	// A node takes its memberships only if it has one of Labels and the expected Key.
	Labels []string
	Key    string
}

func eachOf(list string) string { return "UNWIND range(0, size($" + list + ") - 1) AS i" }

// community matches one of the job's community nodes by id.
func (t Target) community(variable, id string) string {
	return fmt.Sprintf("MATCH (%[1]s) WHERE id(%[1]s) = %[2]s AND %[1]s%[3]s AND %[1]s.job = $job", variable, id, anyOf(t.Owned.CommunityLabels))
}

func verb(mayExist bool) string {
	if mayExist {
		return "MERGE"
	}
	return "CREATE"
}

// SetProperties locks the nodes, replaces their properties, and removes those of
// former prefixes. An empty list removes all three. It returns the positions of
// the nodes that are still the ones that were read.
func (t Target) SetProperties(nodes []int64, keys []any, ids [][]int64, coefficients [][]float64) Statement {
	s := Statement{Params: Params{"nodes": nodes}}
	match := "MATCH (n) WHERE id(n) = $nodes[i]"
	if len(t.Labels) > 0 {
		match += " AND n" + anyOf(t.Labels)
	} else {
		match += " AND NOT n" + anyOf(append(OwnLabels(), t.Owned.CommunityLabels...))
	}
	if t.Key != "" {
		match += fmt.Sprintf(" AND (n.%[1]s = $keys[i] OR toStringOrNull(n.%[1]s) = $keys[i])", Quote(t.Key))
		s.Params["keys"] = keys
	}
	set := "SET n._vennLock = true REMOVE n._vennLock"
	if t.Names.Prefix != "" {
		p := onNode(t.Names.Prefix)
		set = fmt.Sprintf("SET %s = $ids[i][0], %s = nullIf($ids[i], []), %s = nullIf($coefficients[i], [])", p[0], p[1], p[2])
		s.Params["ids"], s.Params["coefficients"] = ids, coefficients
	}
	for _, prefix := range t.Owned.Prefixes {
		if prefix != t.Names.Prefix {
			set += " REMOVE " + strings.Join(onNode(prefix), ", ")
		}
	}
	s.Text = lines(eachOf("nodes"), match, set, "RETURN collect(i)")
	return s
}

// RemoveProperties takes a prefix's properties off those of the nodes that
// MarkedNodes would return.
func RemoveProperties(prefix string, labels []string, nodes []int64) Statement {
	return Statement{lines(eachNode+" AND "+marked(prefix, labels), "REMOVE "+strings.Join(onNode(prefix), ", ")), Params{"ids": nodes}}
}

// PruneMemberships deletes the job's relationships from each node, except one of
// the present type to each of the community nodes to keep.
func (t Target) PruneMemberships(nodes []int64, keep [][]int64) Statement {
	return Statement{lines(eachOf("nodes"),
		fmt.Sprintf("MATCH (n)-[r%s]->(c) WHERE id(n) = $nodes[i] AND c%s AND c.job = $job", anyOf(t.Owned.MembershipTypes), anyOf(t.Owned.CommunityLabels)),
		"WITH i, c, type(r) = $type AND id(c) IN $keep[i] AS wanted, collect(r) AS found",
		"UNWIND CASE WHEN wanted THEN tail(found) ELSE found END AS r DELETE r",
	), Params{"job": t.Job, "nodes": nodes, "keep": keep, "type": t.Names.MembershipType}}
}

// Link gives each community node a relationship from each of its listed members,
// which this transaction must have locked. It returns how many there are.
func (t Target) Link(communities []int64, members [][]int64, coefficients [][]float64, mayExist bool) Statement {
	link := "CREATE (n)-[:%s {coefficient: coefficients[k]}]->(c)"
	if mayExist {
		link = "MERGE (n)-[r:%s]->(c) SET r.coefficient = coefficients[k]"
	}
	return Statement{lines(eachOf("communities"), t.community("c", "$communities[i]"),
		"WITH c, $members[i] AS members, $coefficients[i] AS coefficients",
		"UNWIND range(0, size(members) - 1) AS k MATCH (n) WHERE id(n) = members[k]",
		fmt.Sprintf(link, Quote(t.Names.MembershipType)), "RETURN count(*)",
	), Params{"job": t.Job, "communities": communities, "members": members, "coefficients": coefficients}}
}

// AddCommunities makes a node for each community id, and returns the nodes' ids in order.
func (t Target) AddCommunities(ids, sizes []int64, conductances []float64, mayExist bool) Statement {
	return Statement{lines(eachOf("ids"),
		fmt.Sprintf("%s (c:%s {job: $job, id: $ids[i]})", verb(mayExist), Quote(t.Names.CommunityLabel)),
		"SET c.size = $sizes[i], c.conductance = $conductances[i] RETURN collect(id(c))",
	), Params{"job": t.Job, "ids": ids, "sizes": sizes, "conductances": conductances}}
}

// UpdateCommunities sets the figures of community nodes, and moves them to the present label.
func (t Target) UpdateCommunities(nodes, sizes []int64, conductances []float64) Statement {
	remove := "REMOVE c." + retired
	for _, label := range t.Owned.CommunityLabels {
		if label != t.Names.CommunityLabel {
			remove += ", c:" + Quote(label)
		}
	}
	return Statement{lines(eachOf("nodes"), t.community("c", "$nodes[i]"),
		"SET c:"+Quote(t.Names.CommunityLabel)+", c.size = $sizes[i], c.conductance = $conductances[i]", remove,
	), Params{"job": t.Job, "nodes": nodes, "sizes": sizes, "conductances": conductances}}
}

// RetireCommunities deletes community nodes, but only empties one on which a
// relationship still ends. It returns how many it emptied.
func (t Target) RetireCommunities(nodes []int64) Statement {
	return Statement{lines("UNWIND $nodes AS i", t.community("c", "i"),
		"SET c.size = 0, c."+retired+" = true REMOVE c.conductance",
		"WITH c, COUNT { (c)--() } > 0 AS attached",
		"FOREACH (_ IN CASE WHEN attached THEN [] ELSE [1] END | DELETE c)",
		"RETURN count(CASE WHEN attached THEN 1 END)",
	), Params{"job": t.Job, "nodes": nodes}}
}

func (t Target) pairs() string {
	return lines(eachOf("from"), t.community("a", "$from[i]"), t.community("b", "$to[i]"))
}

// DeleteOverlaps deletes the job's relationships between pairs of community nodes.
func (t Target) DeleteOverlaps(from, to []int64) Statement {
	return Statement{lines(t.pairs(), "WITH a, b MATCH (a)-[r"+anyOf(t.Owned.OverlapTypes)+"]->(b) DELETE r"), Params{"job": t.Job, "from": from, "to": to}}
}

// PutOverlaps records how many members pairs of community nodes share, and returns how many pairs it found.
func (t Target) PutOverlaps(from, to, shared []int64, mayExist bool) Statement {
	return Statement{lines(t.pairs(), fmt.Sprintf("%s (a)-[r:%s]->(b) SET r.shared = $shared[i] RETURN count(*)", verb(mayExist), Quote(t.Names.OverlapType))),
		Params{"job": t.Job, "from": from, "to": to, "shared": shared}}
}

// With returns the owned names with n added.
func (o Owned) With(n Names) Owned {
	add := func(names []string, name string) []string {
		if name == "" || slices.Contains(names, name) {
			return names
		}
		return append(slices.Clone(names), name)
	}
	return Owned{add(o.Prefixes, n.Prefix), add(o.CommunityLabels, n.CommunityLabel), add(o.MembershipTypes, n.MembershipType), add(o.OverlapTypes, n.OverlapType)}
}
