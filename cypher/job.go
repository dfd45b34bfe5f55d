package cypher

import (
	"fmt"
	"time"
)

// The labels of Venn's own bookkeeping.
const (
	JobLabel     = "VennJob"
	RequestLabel = "VennRequest"
	RunLabel     = "VennRun"
)

// OwnLabels returns the three.
func OwnLabels() []string { return []string{JobLabel, RequestLabel, RunLabel} }

// now is not timestamp(), which is fixed for a whole query and so stale after a wait for a lock.
const now = "datetime.realtime().epochMillis"

// lockJob takes the node's write lock before its lease is read. Without it, two
// runs can both see the lease as free.
const lockJob = "SET j._lock = true REMOVE j._lock WITH j"

const matchJob = "MATCH (j:" + JobLabel + " {name: $job})"

// Jobs lists the properties of each job, with the milliseconds left of its lease.
func Jobs() Statement {
	return Statement{Text: "MATCH (j:" + JobLabel + ") RETURN properties(j), coalesce(j.leaseUntil - " + now + ", 0) ORDER BY j.name"}
}

// OwnNodes reads the id of every job, request and run.
func OwnNodes() Columns { return NodeIDs(OwnLabels()) }

// CommunityNodes reads the id of each of a job's community nodes.
func CommunityNodes(job string, labels []string) Columns {
	return Columns{match: "MATCH (n" + anyOf(labels) + ") WHERE n.job = $job", values: []string{"id(n)"}, params: Params{"job": job}}
}

// Lease is one run's claim on a job. Token is random and never used again, so it
// fences off a run that has lost the job.
type Lease struct {
	Job, Token string
	Length     time.Duration
}

func (l Lease) params() Params {
	return Params{"job": l.Job, "token": l.Token, "millis": l.Length.Milliseconds()}
}

// Acquire returns a row if it took the lease. A job that is not there is made from initial.
func (l Lease) Acquire(holder string, initial Params) Statement {
	p := l.params()
	p["holder"], p["initial"] = holder, initial
	return Statement{lines("MERGE (j:"+JobLabel+" {name: $job}) ON CREATE SET j += $initial", lockJob,
		"WHERE j.lease IS NULL OR j.lease = $token OR coalesce(j.leaseUntil, 0) < "+now,
		"SET j.lease = $token, j.leaseHolder = $holder, j.leaseUntil = "+now+" + $millis RETURN 1"), p}
}

// Renew returns a row if the lease is still held, extends it, and sets properties
// on the job's node, which stays locked until the transaction ends. A lease that
// has run out is lost, unless this transaction has renewed it before and so has
// kept everyone else out since.
func (l Lease) Renew(lockedAlready bool, set Params) Statement {
	p := l.params()
	p["locked"], p["set"] = lockedAlready, set
	if set == nil {
		p["set"] = Params{}
	}
	return Statement{lines(matchJob, lockJob, "WHERE j.lease = $token AND ($locked OR j.leaseUntil >= "+now+")",
		"SET j += $set, j.leaseUntil = "+now+" + $millis RETURN 1"), p}
}

// Release gives up the lease, and deletes the job's node if it is in the given state
// and no schedule counts on it.
func (l Lease) Release(deleteInState string) Statement {
	p := l.params()
	p["state"] = deleteInState
	return Statement{lines(matchJob, lockJob, "WHERE j.lease = $token", "REMOVE j.lease, j.leaseHolder, j.leaseUntil",
		"WITH j WHERE j.state = $state AND j.tick IS NULL AND NOT EXISTS { (j)--() } DELETE j"), p}
}

// ProbeWrite fails where nothing can be written. The caller rolls it back.
func ProbeWrite() Statement { return Statement{Text: "CREATE (n) DELETE n"} }

// LabelUsers lists the job property of the nodes with a label, null included.
// Emptied communities are left out, since they outlive their job.
func LabelUsers(label string) Statement {
	return Statement{Text: fmt.Sprintf("MATCH (c:%s) WHERE c.%s IS NULL RETURN DISTINCT toStringOrNull(c.job) LIMIT 10000", Quote(label), retired)}
}

// TypeUsers lists the job property of the nodes at which a type ends, null included.
func TypeUsers(relType string) Statement {
	return Statement{Text: "MATCH ()-[:" + Quote(relType) + "]->(c) RETURN DISTINCT toStringOrNull(c.job) LIMIT 10000"}
}

// PropertyUser returns the labels of a node that has the property, if one does.
func PropertyUser(property string) Statement {
	return Statement{Text: "MATCH (n) WHERE n." + Quote(property) + " IS NOT NULL RETURN labels(n) LIMIT 1"}
}
