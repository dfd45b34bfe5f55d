package writeback

import (
	"context"

	"github.com/venngraph/venn/adapter"
	"github.com/venngraph/venn/cypher"
	"github.com/venngraph/venn/engine/cover"
)

// Clean removes all that a job wrote, its node, its ended runs, and the constraints that no other
// job needs. Of the options it reads Job, Lease, BatchSize, Wait, Atomic and DryRun. It is
// a write of no communities, so it can stop anywhere and be run again.
func Clean(ctx context.Context, db *adapter.DB, opt Options) (Changes, error) {
	w := &Writer{db: db, opt: opt, graph: &adapter.Projection{}}
	w.opt.Names = cypher.Names{}
	w.scope, w.cancel = context.WithCancelCause(ctx)
	defer w.Close(ctx)
	done, err := w.clean(w.scope)
	if err != nil || opt.DryRun {
		return done, err
	}
	w.schema = true
	warnings, err := w.close(ctx)
	done.Warnings = append(done.Warnings, warnings...)
	return done, err
}

func (w *Writer) clean(ctx context.Context) (done Changes, err error) {
	jobs, exists, err := w.readRecord(ctx)
	forgot := false
	if err == nil && !exists { // a service keeps the runs of a job that has never written
		forgot, err = w.forgetRuns(ctx)
	}
	switch {
	case err != nil || forgot:
		return done, err
	case len(jobs) == 0:
		return Changes{Warnings: []string{"this database has no job, so there was nothing to clean"}}, nil
	case !exists:
		return done, noSuchJob(w.opt.Job, jobs)
	case !w.opt.DryRun:
		if _, err := w.take(); err != nil {
			return done, err
		}
	}
	w.ownLabels = w.record.sourceLabels
	w.record.resultDigest = "" // with no projection, every node has to be looked for
	if w.stored, err = w.readStored(ctx); err != nil {
		return done, err
	}
	p := w.plan(new(cover.Builder).Build(0, 1))
	if w.opt.DryRun {
		return p.changes(), nil
	}
	err = w.commit(ctx, w.cost(p), func(c committer) (err error) {
		if err := c.record(ctx, cypher.Params{"state": stateWriting}); err != nil {
			return err
		}
		if _, done, err = w.apply(ctx, p, c); err != nil {
			return err
		}
		done.Transactions, done.Warnings = c.transactions(), w.warnings(done)
		end := ownership(cypher.Owned{}, "")
		end["state"], end["sourceDigest"], end["tick"] = stateNew, nil, nil // which makes the release delete the node
		return c.record(ctx, end)
	})
	if err == nil {
		_, err = w.forgetRuns(ctx)
	}
	return done, err
}

// forgetRuns deletes the job's ended runs, and reports whether it had any.
func (w *Writer) forgetRuns(ctx context.Context) (had bool, err error) {
	if rows, err := w.db.Query(ctx, cypher.RecentRuns([]string{w.opt.Job}, 1)); err != nil || len(rows) == 0 || w.opt.DryRun {
		return len(rows) > 0, err
	}
	return true, w.db.Write(ctx, w.opt.Lease, func(tx *adapter.Tx) error { return tx.Each(cypher.PruneRuns(w.opt.Job, 0), nil) })
}
