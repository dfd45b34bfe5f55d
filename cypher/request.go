package cypher

import "time"

// openRequest holds for a request that is new, or whose run someone has deleted.
const openRequest = "(q.state IS NULL OR (NOT q.state IN ['done', 'failed'] AND NOT EXISTS { MATCH (r:" + RunLabel + " {id: q.run}) }))"

// lockRequests goes through $rows, each with the element id of a request, and keeps those that are still open.
const lockRequests = "UNWIND $rows AS row MATCH (q:" + RequestLabel + ") WHERE elementId(q) = row.request\n" +
	"SET q._lock = true REMOVE q._lock WITH q, row WHERE " + openRequest

// OpenRequests lists some open requests: the element id, the job if it is text, the
// names of the properties, and whether fresh is true.
func OpenRequests() Statement {
	return Statement{Text: lines("MATCH (q:"+RequestLabel+") WHERE "+openRequest,
		"RETURN elementId(q) AS id, CASE WHEN q.job IS :: STRING THEN q.job END, keys(q), coalesce(q.fresh = true, false) ORDER BY id LIMIT 1000")}
}

// ClaimRequests stores the run of each row, for its request. It returns the ids of the runs that it stored.
func ClaimRequests(rows []Params) Statement {
	return Statement{lines(lockRequests, "AND q.job = row.run.job",
		"SET q.state = 'running', q.run = row.run.id, q.claimedAt = datetime.realtime() REMOVE q.error, q.summary, q.finishedAt, q.communityCount, q.nodesChanged",
		"CREATE (new:"+RunLabel+") SET new += row.run RETURN new.id"), Params{"rows": rows}}
}

// RefuseRequests fails the request of each row with the row's error.
func RefuseRequests(rows []Params) Statement {
	return Statement{lines(lockRequests, "SET q.state = 'failed', q.error = row.error, q.finishedAt = datetime.realtime()"), Params{"rows": rows}}
}

// AnswerRequest sets properties on the request that a run is for.
func AnswerRequest(run string, set Params) Statement {
	return Statement{"MATCH (q:" + RequestLabel + " {run: $run}) SET q += $set", Params{"run": run, "set": set}}
}

// ExpireRequests deletes up to limit requests that ended more than age ago, unless a
// user has attached a relationship. It returns how many.
func ExpireRequests(age time.Duration, limit int) Statement {
	return Statement{lines("MATCH (q:"+RequestLabel+") WHERE q.state IN ['done', 'failed']",
		"AND q.finishedAt < datetime.realtime() - duration({milliseconds: $age}) AND NOT EXISTS { (q)--() }",
		"WITH q LIMIT $limit DELETE q RETURN count(*)"), Params{"age": age.Milliseconds(), "limit": limit}}
}
