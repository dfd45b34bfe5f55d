package cypher

import "time"

// RunConstraints make a run's id unique, and give a job one running run at a time.
func RunConstraints() []Constraint {
	return []Constraint{{"venn_run_id", RunLabel, []string{"id"}}, {"venn_run_turn", RunLabel, []string{"turn"}}}
}

const (
	// A run that a later release stored is left to that release.
	matchRuns  = "MATCH (r:" + RunLabel + ") WHERE r.formatVersion = 1"
	returnRuns = "RETURN properties(r), datetime.realtime()"
	unfinished = "r.state IN ['queued', 'running']"
)

// AddRuns stores each of the runs that is not there yet.
func AddRuns(runs []Params) Statement {
	return Statement{"UNWIND $runs AS run MERGE (r:" + RunLabel + " {id: run.id}) ON CREATE SET r += run", Params{"runs": runs}}
}

// OpenRuns lists the runs that have not ended, oldest first: their properties, and the server's time.
func OpenRuns() Statement {
	return Statement{Text: lines(matchRuns, "AND "+unfinished, returnRuns, "ORDER BY r.queuedAt, r.id")}
}

// RecentRuns is like OpenRuns for the newest runs of each of the jobs, newest first.
func RecentRuns(jobs []string, each int) Statement {
	return Statement{lines(matchRuns, "AND r.job IN $jobs WITH r ORDER BY r.queuedAt DESC, r.id DESC",
		"WITH r.job AS job, collect(r) AS runs UNWIND runs[..$each] AS r", returnRuns), Params{"jobs": jobs, "each": each}}
}

// FindRun is like OpenRuns for one run, which it can lock first.
func FindRun(id string, lock bool) Statement {
	s := Statement{"MATCH (r:" + RunLabel + " {id: $id}) WHERE r.formatVersion = 1", Params{"id": id}}
	if lock {
		s.Text = lines(s.Text, "SET r._lock = true REMOVE r._lock WITH r")
	}
	s.Text = lines(s.Text, returnRuns)
	return s
}

// SetRun sets properties of a run.
func SetRun(id string, set Params) Statement {
	return Statement{"MATCH (r:" + RunLabel + " {id: $id}) SET r += $set", Params{"id": id, "set": set}}
}

// PruneRuns deletes a job's ended runs but for the newest few, and those that a user
// has attached a relationship to.
func PruneRuns(job string, keep int) Statement {
	return Statement{lines(matchRuns, "AND r.job = $job AND NOT "+unfinished, "WITH r ORDER BY r.finishedAt DESC, r.id DESC SKIP $keep",
		"WHERE NOT EXISTS { (r)--() } DELETE r"), Params{"job": job, "keep": keep}}
}

// LockTick locks a job's node, which it makes from initial if there is none, and returns
// when the job was last due: at its last tick, or failing that at its last write.
func LockTick(job string, initial Params) Statement {
	return Statement{lines("MERGE (j:"+JobLabel+" {name: $job}) ON CREATE SET j += $initial", lockJob, "RETURN coalesce(j.tick, j.lastRun)"),
		Params{"job": job, "initial": initial}}
}

// SetTick records that the job's ticks up to a time have been claimed.
func SetTick(job string, at time.Time) Statement {
	return Statement{matchJob + " SET j.tick = $at", Params{"job": job, "at": at}}
}

// Blocked lists the status of each of a job's transactions that waits for a
// lock. The status names the transactions in its way, as far as the user may see them.
func Blocked(job string) Statement {
	return Statement{`SHOW TRANSACTIONS YIELD status, metaData
WHERE metaData.app = 'venn' AND metaData.job = $job AND status STARTS WITH 'Blocked' RETURN status`, Params{"job": job}}
}
