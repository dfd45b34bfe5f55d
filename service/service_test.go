package service

import (
	"context"
	"crypto/tls"
	"log/slog"
	"testing"

	"github.com/venngraph/venn/config"
)

// newIdleService returns a service whose workers are not started. It never connects, so
// to its routes every database looks down. What needs Neo4j is tested in package integration.
func newIdleService(cfg config.Service) *service {
	s := &service{log: slog.New(slog.DiscardHandler), lifetime: context.Background(), metrics: newMetrics()}
	s.active.Store(s.newActiveConfig(cfg, &activeConfig{}))
	for _, worker := range s.config().workers {
		worker.conn.realName.Store(&worker.conn.settings.Database) // None of the names is an alias.
		worker.health.record(errNoAnswer)
	}
	return s
}

// twoDatabases returns the jobs a and b in the database "main", and c in "other". Each queue holds two runs.
func twoDatabases() config.Service {
	cfg := config.Service{Server: config.DefaultServer()}
	cfg.Neo4j.Database = "main"
	cfg.Server.MaxQueue = 2
	for _, name := range []string{"a", "b", "c"} {
		j := config.DefaultServiceJob()
		j.Name = name
		cfg.Jobs = append(cfg.Jobs, j)
	}
	cfg.Jobs[2].Database = "other"
	return cfg
}

func (s *service) workerOf(database string) *databaseWorker {
	return s.config().workers[s.config().connectionTo(database)]
}

func TestAReloadKeepsTheWorkersAndSchedulesThatRemain(t *testing.T) {
	before := twoDatabases()
	before.Jobs[0].Schedule = "@daily"
	s := newIdleService(before)
	old := s.config()

	after := twoDatabases()
	after.Jobs[0].Schedule = "@hourly"
	after.Jobs[2].Database = "third"
	next := s.newActiveConfig(after, old)

	if len(next.workers) != 2 || next.workerFor(after.Jobs[0]) != s.workerOf("main") {
		t.Errorf("the workers are %v, want the old one of main and one more", next.workers)
	}
	if name := next.workerFor(after.Jobs[2]).conn.label(); name != "third" {
		t.Errorf("job c is served in %s", name)
	}
	if since := next.scheduledSince["a"]; since.IsZero() || !since.Equal(old.scheduledSince["a"]) {
		t.Errorf("the schedule counts from %s, want %s", since, old.scheduledSince["a"])
	}
}

func TestSomeChangesNeedARestart(t *testing.T) {
	const open = "0.0.0.0:7480"
	old := config.Server{Listen: open, Token: "old"}
	for name, c := range map[string]struct {
		next    config.Server
		allowed bool
	}{
		"another token":   {config.Server{Listen: open, Token: "new"}, true},
		"no token":        {config.Server{Listen: open}, false},
		"another address": {config.Server{Listen: "0.0.0.0:7481", Token: "old"}, false},
		"TLS":             {config.Server{Listen: open, Token: "old", Certificate: &tls.Certificate{}}, false},
	} {
		if err := checkReload(old, c.next); (err == nil) != c.allowed {
			t.Errorf("%s: %v", name, err)
		}
	}
}
