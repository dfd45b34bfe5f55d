package service

import (
	"context"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/venngraph/venn/adapter"
	"github.com/venngraph/venn/config"
)

func permitted(t *testing.T, server config.Server, body string) (config.Run, error) {
	named := config.Standing{Job: config.DefaultJob(), Database: "people"}
	named.Name, named.Source.Query = "named", "the job's own"
	cfg := &settings{Service: config.Service{Server: server, Jobs: []config.Standing{named}}}
	cfg.sites = map[adapter.Connection]*site{cfg.connection("people"): new(service).newSite(cfg.connection("people"))}
	c, err := graphKeys.parse(context.WithValue(t.Context(), bodyKey{}, []byte(body)))
	if err != nil {
		return config.Run{}, err
	}
	return c.permitted(cfg)
}

func TestABodyBecomesAJob(t *testing.T) {
	run, err := permitted(t, config.Server{AllowAdHoc: true, AllowCypher: true}, `{"Labels": "a,\"b", "query": "Q", "database": "other", "seed": 7.0, "weight": null,
		"queryParams": {"zip": "007", "word": "true", "ids": [9007199254740993, 1.5, "x=y"]}, "params": {"resolution": 2}, "lease": "1m", "maxMemory": 2048, "mode": "properties"}`)
	j := run.Job
	if err != nil || run.Neo4j.Database != "other" || !reflect.DeepEqual(j.Source.Labels, config.Names{`a,"b`}) || j.Algorithm.Seed != 7 ||
		j.Algorithm.Params["resolution"] != "2" || j.Write.Lease != time.Minute || j.MaxMemory != 2048 || j.Write.Mode != "properties" {
		t.Errorf("%+v, %v", run, err)
	}
	if want := (map[string]any{"zip": "007", "word": "true", "ids": []any{int64(9007199254740993), 1.5, "x=y"}}); !reflect.DeepEqual(j.Source.Params, want) {
		t.Errorf("%#v", j.Source.Params)
	}
}

func TestWhatACallerMayAsk(t *testing.T) {
	strict, adHoc := config.Server{}, config.Server{AllowAdHoc: true}
	for _, c := range []struct {
		server config.Server
		body   string
		status int
		want   string
	}{
		{strict, `{"job": "named", "dryRun": true, "database": "People"}`, 0, ""},
		{strict, `{"job": "named", "database": "neo4j"}`, 400, `in the database "people"`},
		{strict, `{"job": "nmaed"}`, 404, `did you mean "named"`},
		{strict, `{"job": "named", "prefix": "x"}`, 403, "server.allowAdHoc"},
		{strict, `{"job": "named", "replace": true}`, 403, "server.allowAdHoc"},
		{strict, `{"types": ["A"]}`, 403, "server.allowAdHoc"},
		{adHoc, `{"types": ["A"]}`, 0, ""},
		{adHoc, `{"QUERY": "RETURN 1"}`, 403, "server.allowCypher"},
		{adHoc, `{"job": "named", "queryParams": {"tenant": 2}}`, 403, "server.allowCypher"},
		{adHoc, `{"truth": "truth.txt"}`, 403, "service's files"},
		{adHoc, `{"types": "A", "Types": "B"}`, 400, "twice"},
		{adHoc, `{"seed": 1.5}`, 400, "a whole number"},
		{adHoc, `{"lease": 30}`, 400, "'30s'"},
		{adHoc, `{"params": {"resolution": [1]}}`, 400, "`params` must be"},
		{adHoc, `{} {}`, 400, "one JSON object"},
	} {
		_, err := permitted(t, c.server, c.body)
		if statusOf(problem(err)) != c.status || (err != nil && !strings.Contains(err.Error(), c.want)) {
			t.Errorf("%s: %v, want %d and %q", c.body, err, c.status, c.want)
		}
	}
}
