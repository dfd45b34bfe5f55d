package service

import (
	"context"
	"fmt"
	"net/http"
	"time"

	"github.com/danielgtaylor/huma/v2"

	"github.com/venngraph/venn/config"
	"github.com/venngraph/venn/internal/progress"
	"github.com/venngraph/venn/service/internal/runstate"
	"github.com/venngraph/venn/service/internal/runstore"
)

// runLookup returns a run from one database, or nil if that does not have it.
type runLookup func(context.Context, runstore.Store) (*runstate.Run, error)

// searchDatabases tries each database in turn until one has the run, since an id does
// not say where its run is. It answers 404 only if no database is temporarily down.
func (s *service) searchDatabases(ctx context.Context, id string, lookUp runLookup) (runstate.Run, error) {
	ctx, cancel := withDatabaseTimeout(progress.Silent(ctx), queryTimeout)
	defer cancel()
	var outage error
	for _, worker := range s.config().workers {
		var r *runstate.Run
		err := worker.health.errOnceKnown(ctx)
		if err == nil {
			r, err = lookUp(ctx, worker.store())
		}
		if err == nil && r != nil {
			return *r, nil
		}
		if outage == nil && !isPermanent(err) {
			outage = err
		}
	}
	if outage != nil {
		return runstate.Run{}, unavailable(outage.Error())
	}
	message := fmt.Sprintf("there is no run %.80q; only the last server.keepRuns of each job are kept", id)
	return runstate.Run{}, huma.Error404NotFound(message)
}

// findRun returns a run from this replica's memory, or else from a database.
func (s *service) findRun(ctx context.Context, id string) (runstate.Run, error) {
	if r, found := s.local.find(id); found {
		return r, nil
	}
	return s.searchDatabases(ctx, id, func(ctx context.Context, store runstore.Store) (*runstate.Run, error) {
		return store.Find(ctx, id)
	})
}

// cancelRun cancels a run unless it has ended, and returns it. It does not wait for a running one to stop.
func (s *service) cancelRun(ctx context.Context, id, reason string) (runstate.Run, error) {
	cancelled := s.local.cancelUnsaved(id, reason)
	if r, found := s.local.find(id); found && r.Ended() {
		if cancelled {
			s.reportEnded(r)
		}
		return r, nil
	}

	r, err := s.searchDatabases(ctx, id, func(ctx context.Context, store runstore.Store) (*runstate.Run, error) {
		return s.cancelStored(ctx, store, id, reason)
	})
	if a := s.local.attemptAt(id); a != nil && r.Cancelling {
		a.cancel() // sooner than its heartbeat would
	}
	return r, err
}

// cancelStored cancels a run in one database, and returns nil if that does not have it.
func (s *service) cancelStored(ctx context.Context, store runstore.Store, id, reason string) (*runstate.Run, error) {
	began := time.Now()

	// Looking first avoids a write where there is nothing to cancel, which a read-only database would refuse.
	r, err := store.Find(ctx, id)
	if err != nil || r == nil || r.Ended() {
		return r, err
	}
	r, err = store.Cancel(ctx, id, reason)
	if err != nil || r == nil {
		return r, err
	}
	if r.State == runstate.Cancelled && !r.FinishedAt.Before(began) {
		s.reportEnded(*r)
		s.wakeWorkers()
	}
	return r, nil
}

// awaitRun polls until a run has ended, on whichever replica, and waits out any outage
// of Neo4j. With an error, it returns the run as it was last seen.
func (s *service) awaitRun(ctx context.Context, r runstate.Run) (runstate.Run, error) {
	const firstPause, maxPause = 20 * time.Millisecond, pollInterval / 2
	for pause := firstPause; !r.Ended(); pause = min(2*pause, maxPause) {
		if !sleep(ctx, pause) {
			return r, context.Cause(ctx)
		}
		current, err := s.findRun(ctx, r.ID)
		if statusOf(err) == http.StatusNotFound {
			return r, err
		}
		if err == nil {
			r = current
		}
	}
	return r, nil
}

// recentRuns returns runs by job, newest first: up to perJob stored ones of each of the
// jobs, and those in this replica's memory. If a database is temporarily down, it returns
// that error along with what it could read.
func (s *service) recentRuns(
	ctx context.Context, cfg *activeConfig, jobs []config.ServiceJob, perJob int,
) (byJob map[string][]runstate.Run, outage error) {
	ctx, cancel := withDatabaseTimeout(progress.Silent(ctx), queryTimeout)
	defer cancel()
	jobNames := map[*databaseWorker][]string{}
	for _, j := range jobs {
		worker := cfg.workerFor(j)
		jobNames[worker] = append(jobNames[worker], j.Name)
	}

	local := s.local.all() // first, so that a run that is stored meanwhile is not missed
	var stored []runstate.Run
	for worker, names := range jobNames {
		var runs []runstate.Run
		err := worker.health.errOnceKnown(ctx)
		if err == nil {
			runs, err = worker.store().RecentRuns(ctx, names, perJob)
		}
		stored = append(stored, runs...)
		if outage == nil && !isPermanent(err) {
			outage = err
		}
	}
	return runstate.History(stored, local), outage
}
