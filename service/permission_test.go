package service

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"

	"github.com/venngraph/venn/config"
	"github.com/venngraph/venn/service/internal/runstore"
)

// fullService has the job "named" and room for no call. So a call that it permits gets 429,
// and none reaches a database.
type fullService struct {
	*service
	routes http.Handler
}

// everyPermission returns a service for each combination of the two keys.
var everyPermission = sync.OnceValue(func() (services []fullService) {
	for _, server := range []config.Server{{}, {AllowAdHoc: true}, {AllowCypher: true}, allowAll} {
		s := newIdleService(config.Service{Server: server, Jobs: []config.ServiceJob{{Job: configuredJob()}}})
		services = append(services, fullService{service: s, routes: s.handler("test")})
	}
	return services
})

func (s fullService) post(path, body string) *httptest.ResponseRecorder {
	response := httptest.NewRecorder()
	s.routes.ServeHTTP(response, httptest.NewRequest("POST", "http://localhost"+path, strings.NewReader(body)))
	return response
}

// needs says which keys of the server a call needs.
type needs struct{ adHoc, cypher bool }

// expectNeeds makes a call under each combination of the two keys. If one is missing, the
// refusal must name it.
func expectNeeds(t *testing.T, call, keys string, want needs) {
	t.Helper()
	if call == aroundCall {
		keys += `, "node": 1`
	}
	for _, s := range everyPermission() {
		server := s.config().Server
		var missing []string
		if want.adHoc && !server.AllowAdHoc {
			missing = append(missing, "server.allowAdHoc")
		}
		if want.cypher && !server.AllowCypher {
			missing = append(missing, "server.allowCypher")
		}

		response := s.post("/v1/"+call, "{"+keys+"}")
		isRight := (response.Code == http.StatusForbidden) == (len(missing) > 0)
		for _, key := range missing {
			isRight = isRight && strings.Contains(response.Body.String(), key)
		}
		if !isRight {
			t.Errorf("%s {%s} with allowAdHoc %t and allowCypher %t: %d %s; the missing keys are %v",
				call, keys, server.AllowAdHoc, server.AllowCypher, response.Code, response.Body, missing)
		}
	}
}

func TestWhichKeysEachCallNeeds(t *testing.T) {
	nothing, adHoc := needs{}, needs{adHoc: true}
	cypher, both := needs{cypher: true}, needs{adHoc: true, cypher: true}
	for _, c := range []struct {
		keys            string
		toRead, toWrite needs
	}{
		{`"job": "named"`, nothing, nothing},
		{`"job": "named", "dryRun": true`, nothing, nothing},
		{`"job": "named", "query": null, "queryParams": {}`, nothing, nothing},
		{`"labels": "A"`, adHoc, adHoc},
		{`"labels": "A", "dryRun": true`, adHoc, adHoc},
		{`"query": "Q"`, cypher, both},
		{`"query": "Q", "job": "mine"`, cypher, both},
		{`"query": "Q", "job": "named"`, cypher, both},
		{`"queryParams": {"tenant": 2}, "job": "named"`, cypher, both},
		{`"query": "Q", "dryRun": true`, cypher, cypher},
		{`"query": "Q", "dryRun": false`, cypher, both},
		{`"query": "Q", "dryRun": null`, cypher, both},
		{`"query": "Q LIMIT 0", "job": "named", "replace": true, "allowEmpty": true`, both, both},
	} {
		for _, call := range []string{streamCall, aroundCall, statsCall} {
			expectNeeds(t, call, c.keys, c.toRead)
		}
		expectNeeds(t, writeCall, c.keys, c.toWrite)
	}
}

// sampleValues has a JSON value of each kind that a setting can have.
var sampleValues = map[string]string{
	textKind.description:         `"text"`,
	boolKind.description:         `true`,
	propertiesKind.description:   `{"A": "id"}`,
	factorsKind.description:      `{"T": 0.5}`,
	integerKind.description:      `3`,
	numberKind.description:       `0.5`,
	durationKind.description:     `"1m"`,
	textOrNumberKind.description: `"1GB"`,
	namesKind.description:        `["A"]`,
	paramsKind.description:       `{"resolution": 3}`,
	queryParamsKind.description:  `{"year": 1}`,
}

func TestSendingCypherUnlocksNoOtherSetting(t *testing.T) {
	for _, key := range settingKeys(new(config.Job)) {
		switch key.name {
		case "job", "dryRun", "query", "queryParams":
			continue
		}
		keys := fmt.Sprintf(`"job": "named", "query": "Q", %q: %s`, key.name, sampleValues[key.kind.description])
		for _, call := range []string{streamCall, aroundCall, statsCall, writeCall} {
			expectNeeds(t, call, keys, needs{adHoc: true, cypher: true})
		}
	}
}

func TestAQueuedRunTakesNoSettingWhateverTheServerAllows(t *testing.T) {
	for _, s := range everyPermission() {
		triage := requestTriage{worker: s.workerOf("")}

		for _, key := range settingKeys(new(config.Job)) {
			if key.name == "job" || key.name == "fresh" {
				continue
			}
			refusal := fmt.Sprintf("cannot set %q", key.name)
			err := triage.check(runstore.Request{Job: "named", Properties: []string{"job", key.name}})
			if err == nil || !strings.Contains(err.Error(), refusal) {
				t.Errorf("a request node with %s: %v", key.name, err)
			}

			if key.name == "wait" {
				continue // /v1/run has a key of its own by that name
			}
			body := fmt.Sprintf(`{%q: %s}`, key.name, sampleValues[key.kind.description])
			for _, path := range []string{"/v1/run", "/v1/jobs/named/runs"} {
				response := s.post(path, body)
				if response.Code != http.StatusBadRequest || !strings.Contains(response.Body.String(), "cannot set") {
					t.Errorf("%s %s: %d %s", path, body, response.Code, response.Body)
				}
			}
		}
	}
}
