package service

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/neo4j/neo4j-go-driver/v5/neo4j"

	"github.com/venngraph/venn/internal/usage"
	"github.com/venngraph/venn/job"
	"github.com/venngraph/venn/service/internal/runstate"
	"github.com/venngraph/venn/writeback"
)

var (
	errUnavailable  = &neo4j.Neo4jError{Code: "Neo.TransientError.General.DatabaseUnavailable"}
	errUnauthorized = &neo4j.Neo4jError{Code: "Neo.ClientError.Security.Unauthorized"}
)

func TestWhatAJobsErrorMeansForARunAndForACall(t *testing.T) {
	for _, c := range []struct {
		err    error
		kind   runstate.OutcomeKind
		status int
	}{
		{errUnavailable, runstate.TransientError, 503},
		{writeback.ErrLeaseLost, runstate.TransientError, 503},
		{errStopping, runstate.Interrupted, 503},
		{errUnauthorized, runstate.PermanentError, 422},
		{usage.Errorf("bad"), runstate.PermanentError, 400},
		{writeback.ErrHeld, runstate.PermanentError, 409},
		{errCallerBlocks, runstate.PermanentError, 409},
	} {
		err := fmt.Errorf("--min-size: %w", c.err)
		outcome := outcomeOf(job.Summary{}, err)
		if outcome.Kind != c.kind || !strings.HasPrefix(outcome.Error, "algorithm.minSize: ") {
			t.Errorf("%v: the outcome is %+v, want the kind %d and the key of a file", err, outcome, c.kind)
		}
		if sent := httpError(err); statusOf(sent) != c.status || !strings.HasPrefix(sent.Error(), "`minSize`: ") {
			t.Errorf("%v: the caller gets %d %v, want %d and the key of a call", err, statusOf(sent), sent, c.status)
		}
	}
	outcome := outcomeOf(job.Summary{Job: "a"}, nil)
	if outcome.Kind != runstate.Succeeded || outcome.Summary.Job != "a" {
		t.Errorf("a success is %+v", outcome)
	}
}

func TestOnlyAPermanentErrorGetsTheLongPause(t *testing.T) {
	for err, want := range map[error]time.Duration{
		nil:                   0,
		errUnavailable:        pollInterval,
		errNoAnswer:           pollInterval,
		errStarting:           pollInterval,
		errStopping:           pollInterval,
		context.Canceled:      pollInterval,
		errUnauthorized:       permanentErrorPause,
		errors.New("unknown"): permanentErrorPause,
	} {
		if got := pauseAfter(err); got != want {
			t.Errorf("after %v: %s, want %s", err, got, want)
		}
	}
}

func TestHealthLogsEachChangeOnce(t *testing.T) {
	var log bytes.Buffer
	health := newDatabaseHealth(slog.New(slog.NewTextHandler(&log, nil)), "main")
	for i, step := range []struct {
		err    error
		logged bool
	}{
		{errNoAnswer, true}, {errNoAnswer, false}, {errUnauthorized, true},
		{nil, true}, {nil, false}, {errNoAnswer, true},
	} {
		log.Reset()
		health.record(step.err)
		if (log.Len() > 0) != step.logged || !errors.Is(health.err(), step.err) {
			t.Errorf("step %d logged %q, and left the error %v", i, &log, health.err())
		}
	}
}

func TestARequestWaitsForTheFirstPollOfItsDatabase(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		health := newDatabaseHealth(slog.New(slog.DiscardHandler), "main")
		impatient, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		if err := health.errOnceKnown(impatient); !errors.Is(err, errStarting) {
			t.Errorf("with no poll, the error is %v", err)
		}

		time.AfterFunc(time.Second, func() { health.record(nil) })
		if err := health.errOnceKnown(t.Context()); err != nil {
			t.Errorf("with a poll under way, the error is %v", err)
		}
	})
}
