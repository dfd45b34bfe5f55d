package cypher

// The labels of the nodes on which Venn keeps its own records.
const (
	JobLabel     = "VennJob"
	RequestLabel = "VennRequest"
	RunLabel     = "VennRun"
)

// OwnLabels returns the labels of jobs, requests and runs.
func OwnLabels() []string {
	return []string{JobLabel, RequestLabel, RunLabel}
}

// The clauses that bind j to the node of the job named $job. mergeJob creates a
// missing node with the properties $initial, and the constraint on the name keeps
// two runs from both doing so.
const (
	matchJob = "MATCH (j:" + JobLabel + " {name: $job})"
	mergeJob = "MERGE (j:" + JobLabel + " {name: $job}) ON CREATE SET j += $initial"
)

// Jobs lists the jobs in order of name. A row has the properties of the job's node
// and the milliseconds left of its lease, which are 0 or less if the job is free.
// The lists of [JobTree] and the [JobMemo] are null, since they can be long.
func Jobs() Statement {
	return Statement{Text: lines(
		"MATCH (j:"+JobLabel+")",
		"RETURN j {.*, treeCommunities: null, treeLevels: null, treeParents: null, treeSizes: null, memo: null},",
		"coalesce(j.leaseUntil - "+nowMillis+", 0)",
		"ORDER BY j.name",
	)}
}

// JobMemo reads the text that a job keeps for its next run.
func JobMemo(job string) Statement {
	return Statement{Text: lines(matchJob, "RETURN j.memo"), Params: Params{"job": job}}
}

// JobTree reads how the communities of a job with levels nest. Its one row has the main
// level, and four parallel lists: the communities' ids, levels, parents and sizes.
func JobTree(job string) Statement {
	text := lines(matchJob, "RETURN j.mainLevel, j.treeCommunities, j.treeLevels, j.treeParents, j.treeSizes")
	return Statement{Text: text, Params: Params{"job": job}}
}

// OwnNodes reads the node id of every job, request and run.
func OwnNodes() Columns {
	return NodeIDs(OwnLabels())
}

// CommunityNodes reads the node id of each of a job's community nodes that has one
// of the labels. Jobs may share a label, so it goes by the job property too.
func CommunityNodes(job string, labels []string) Columns {
	return Columns{
		match:  "MATCH (n" + anyOf(labels) + ") WHERE n.job = $job",
		values: []string{"id(n)"},
		params: Params{"job": job},
	}
}

// ProbeWrite fails if the database is read-only or the user may not create a job's node.
// The caller rolls it back.
//
// The node has a label, since privileges are granted by label. It has no property, since
// the server would list that name for ever, whereas it lists only the labels in use.
func ProbeWrite() Statement {
	return Statement{Text: "CREATE (j:" + JobLabel + ") DELETE j"}
}

// returnJobNames lists the distinct values of the job property of the nodes c. A
// node without one gives null, which shows that it is the user's.
const returnJobNames = "RETURN DISTINCT toStringOrNull(c.job) LIMIT 10000"

// LabelUsers lists the job property of the nodes with a label, null included, so that
// a job can tell whether the label is free. Emptied community nodes are left out,
// since they outlive their job.
func LabelUsers(label string) Statement {
	return Statement{Text: lines(
		"MATCH (c:"+Quote(label)+") WHERE c."+retiredProperty+" IS NULL",
		returnJobNames,
	)}
}

// TypeUsers lists the job property of the nodes at which a relationship type ends,
// null included, so that a job can tell whether the type is free.
func TypeUsers(relType string) Statement {
	return Statement{Text: lines(
		"MATCH ()-[:"+Quote(relType)+"]->(c)",
		returnJobNames,
	)}
}

// PropertyUser returns the labels of one node that has the property, or no row if
// the property is free. It may scan every node.
func PropertyUser(property string) Statement {
	return userOfAny([]string{property}, "labels(n)")
}

// UserOfAnyProperty is like [PropertyUser], for a node that has at least one of the
// properties. The second column has the names of all the properties of that node.
func UserOfAnyProperty(properties []string) Statement {
	return userOfAny(properties, "labels(n), keys(n)")
}

func userOfAny(properties []string, columns string) Statement {
	return Statement{Text: lines(
		"MATCH (n) WHERE "+anyNotNull(propertiesOn("n", properties)...),
		"RETURN "+columns+" LIMIT 1",
	)}
}
