package cypher

import "time"

// nowMillis is the server's clock in epoch milliseconds. Leases go by that one clock,
// so the clients' clocks need not agree. timestamp() would not do: it is fixed for a
// whole query, and so is stale after a wait for a lock.
const nowMillis = "datetime.realtime().epochMillis"

// lockJob takes the write lock of the job's node, and must come before the lease is
// read. Without it, two runs could both see the lease as free, and both take it.
var lockJob = lock("j") + " WITH j"

const dropLease = "REMOVE j.lease, j.leaseHolder, j.leaseUntil"

// Lease builds the statements for one run's claim on a job. Package writeback
// describes the protocol.
type Lease struct {
	// Job is the job's name. Token is random and never used again, so it fences off a
	// run that has lost the job.
	Job, Token string
	// Length is how long the lease lasts after it was acquired or last renewed.
	Length time.Duration
}

func (l Lease) params() Params {
	return Params{"job": l.Job, "token": l.Token, "millis": l.Length.Milliseconds()}
}

// Acquire takes the lease if it is free or has expired, and returns a row if it did.
// It also succeeds if the lease already has this token, so it is safe to repeat when
// the answer to a commit was lost.
//
// holder describes the run to people. If the job has no node, one is created with
// the properties in initial.
func (l Lease) Acquire(holder string, initial Params) Statement {
	params := l.params()
	params["holder"] = holder
	params["initial"] = initial

	text := lines(
		mergeJob,
		lockJob,
		"WHERE j.lease IS NULL OR j.lease = $token OR coalesce(j.leaseUntil, 0) < "+nowMillis,
		"SET j.lease = $token, j.leaseHolder = $holder, j.leaseUntil = "+nowMillis+" + $millis",
		"RETURN 1",
	)
	return Statement{Text: text, Params: params}
}

// AcquireAndList is like [Lease.Acquire], but returns the rows of [Jobs] if it takes the lease. It reads
// them after it has the lock, so the job's own has all that the previous holder wrote.
func (l Lease) AcquireAndList(holder string, initial Params) Statement {
	acquire := l.Acquire(holder, initial)
	acquire.Text = lines("CALL () {", acquire.Text+" AS taken", "}", "WITH DISTINCT taken", Jobs().Text)
	return acquire
}

// Renew extends the lease and sets properties on the job's node, provided that the
// lease is still held. It returns a row if so. The node stays locked until the
// transaction ends, so no other run can take the job between this check and the commit.
//
// An expired lease is lost even if nobody has taken it. The exception is
// lockedAlready, which says that this transaction has renewed the lease before, and
// so has kept every other run out since then.
func (l Lease) Renew(lockedAlready bool, set Params) Statement {
	return l.whileHeld(lockedAlready, set, "SET j.leaseUntil = "+nowMillis+" + $millis")
}

// Finish sets properties on the job's node and gives up the lease, provided that the lease is
// still held. It returns a row if so.
func (l Lease) Finish(set Params) Statement {
	return l.whileHeld(false, set, dropLease)
}

// whileHeld is the fence that [Lease.Renew] describes, with a clause that changes the lease.
func (l Lease) whileHeld(lockedAlready bool, set Params, changeLease string) Statement {
	if set == nil {
		set = Params{}
	}
	params := l.params()
	params["locked"] = lockedAlready
	params["set"] = set

	text := lines(
		matchJob,
		lockJob,
		"WHERE j.lease = $token AND ($locked OR j.leaseUntil >= "+nowMillis+")",
		"SET j += $set",
		changeLease,
		"RETURN 1",
	)
	return Statement{Text: text, Params: params}
}

// Release gives up the lease, and does nothing if another run has taken it over. It
// also deletes the job's node if that is in the given state, unless the node records
// the tick of a schedule or a user has attached a relationship to it.
func (l Lease) Release(deleteInState string) Statement {
	params := l.params()
	params["state"] = deleteInState

	text := lines(
		matchJob,
		lockJob,
		"WHERE j.lease = $token",
		dropLease,
		"WITH j WHERE j.state = $state AND j.tick IS NULL AND NOT EXISTS { (j)--() }",
		"DELETE j",
	)
	return Statement{Text: text, Params: params}
}
