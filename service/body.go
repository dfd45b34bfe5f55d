package service

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/danielgtaylor/huma/v2"

	"github.com/venngraph/venn/config"
	"github.com/venngraph/venn/internal/setting"
	"github.com/venngraph/venn/internal/suggest"
)

// callBody is the decoded body of a request.
//
// Decoding takes two steps, because the job that the settings apply to is itself named
// in the body. decode checks the keys and the types of their values. Once the caller's
// rights have been checked, override decodes the settings into a copy of that job.
type callBody struct {
	// job holds only what the body gives, with no defaults.
	job config.Job
	// settings holds the JSON value of each setting of a job that the body gives, by its key.
	settings map[string]json.RawMessage

	database        string // the one that the caller is in
	caller          string // the id of the transaction that waits for the response
	node, elementID string // either names the node to look around
	fresh, wait     bool   // for a run that is queued
	stored          bool   // read the job's stored result, and compute nothing
}

// sets reports whether the body gives any of the settings.
func (b *callBody) sets(keys ...string) bool {
	return slices.ContainsFunc(keys, func(key string) bool { return b.settings[key] != nil })
}

// decode checks a request's body and returns it, or an error with an HTTP status. Keys
// match in any letter case. Null, an empty list and an empty map count as absent.
//
// It takes the place of huma's decoder, so that a mistake in a Cypher map gets a
// message like the one that it would get on the command line.
func (spec bodySpec) decode(data []byte) (*callBody, error) {
	var given map[string]json.RawMessage
	if len(bytes.TrimSpace(data)) > 0 && json.Unmarshal(data, &given) != nil {
		return nil, badRequest("the body must be one JSON object")
	}

	body := &callBody{settings: map[string]json.RawMessage{}, wait: true}
	keys := spec.keys(body)
	seen := map[string]bool{}
	for _, name := range slices.Sorted(maps.Keys(given)) {
		i := slices.IndexFunc(keys, func(key bodyKey) bool { return strings.EqualFold(key.name, name) })
		if i < 0 {
			return nil, spec.unknownKey(name, keys)
		}
		key, value := keys[i], given[name]
		if seen[key.name] {
			return nil, badRequest("`%s` is given twice; keep one", key.name)
		}
		seen[key.name] = true

		if string(value) == "null" {
			continue
		}
		// Any other error is about the value of a setting, and override reports it.
		if err := key.decode(value); errors.Is(err, errWrongType) {
			return nil, key.wrongType(value)
		}
		if key.isSetting() && !isEmptyCollection(value) {
			body.settings[key.name] = value
		}
	}
	return body, nil
}

func isEmptyCollection(value json.RawMessage) bool {
	compact := string(bytes.Join(bytes.Fields(value), nil))
	return compact == "[]" || compact == "{}"
}

// unknownKey returns the error for a name that is not among a route's keys.
func (spec bodySpec) unknownKey(name string, keys []bodyKey) error {
	if name == "file" || name == "initial" || name == "truth" {
		return huma.Error403Forbidden(fmt.Sprintf("a caller cannot set %q, which would read the service's files; "+
			"put that in a job of its configuration", name))
	}
	if name == "stored" {
		return badRequest("only venn.stream and POST /v1/stream read a stored result; leave out `stored`")
	}
	if !spec.takesSettings && isSettingOrSection(name) {
		return badRequest("this runs a job as it is configured, and cannot set %q; use venn.write or POST /v1/write, "+
			"which needs server.allowAdHoc, and for a query server.allowCypher too", name)
	}
	var known []string
	for _, key := range keys {
		known = append(known, key.name)
	}
	name = fmt.Sprintf("%.80s", name)
	return badRequest("there is no key %q; %s", name, suggest.Hint(name, known))
}

// isSettingOrSection reports whether name is a setting's key in a call, or a section of a job in a file.
func isSettingOrSection(name string) bool {
	return slices.ContainsFunc(setting.All, func(s setting.Setting) bool {
		section, _, _ := strings.Cut(s.Path, ".")
		return name == s.Key || name == section
	})
}

// override returns a checked copy of j in which the body's settings override its own.
// It follows the same rules as config.Job.With does for flags.
func (b *callBody) override(j config.Job) (config.Job, error) {
	b.clearReplaced(&j)
	for _, key := range settingKeys(&j) {
		if !b.sets(key.name) {
			continue
		}
		if err := key.decode(b.settings[key.name]); err != nil {
			return j, key.errorFor(err)
		}
	}
	s := &j.Source
	for _, names := range []*config.Names{&s.Labels, &s.Types, &s.Via, &s.ExcludeLabels, &s.ExcludeTypes} {
		*names = setting.SortedSet(*names)
	}
	if err := b.settleGrain(&j.Algorithm); err != nil {
		return j, err
	}
	return j, j.Check()
}

// settleGrain applies the rules for levels and sizes that depend on which of them the body gives.
func (b *callBody) settleGrain(a *config.Algorithm) error {
	if b.sets("levels") && !b.sets("level") && a.CheckLevel() != nil {
		a.Level = nil // It belongs to the levels that were replaced.
	}
	switch { // Job.Check would take 0 for a setting that was left out.
	case b.sets("maxSize") && a.MaxSize == 0:
		return setting.BadMaxSize(0)
	case b.sets("communities") && a.Communities == 0:
		return setting.BadCommunities(0)
	}
	return nil
}

// checkLevel refuses a level that a call cannot show.
func (b *callBody) checkLevel(call string, a config.Algorithm) error {
	switch {
	case b.stored: // The result has its own levels.
		return nil
	case call == streamCall || call == statsCall:
		return a.CheckLevel()
	case !b.sets("level"):
		return nil
	case call == writeCall:
		return setting.Errorf("--level", "a write stores every level, so --level does not apply; leave it out")
	}
	return setting.Errorf("--level", "the communities around a node have no levels; leave out --level")
}

// clearReplaced clears the settings of j that would contradict those of the body.
func (b *callBody) clearReplaced(j *config.Job) {
	if b.sets("types", "query") { // a source replaces one of any kind
		j.Source.Types = nil
		j.Source.Query, j.Source.File = "", ""
		j.Source.ExcludeTypes, j.Source.TypeWeights = nil, nil
		j.Source.Bipartite, j.Source.NoHeader = false, false
		if !b.sets("query") {
			j.Source.Params = nil
		}
	}
	if b.sets("algorithm") && !strings.EqualFold(b.job.Algorithm.Name, j.Algorithm.Name) {
		j.Algorithm.Params = map[string]string{}
	}
	if b.sets("initialProperty") {
		j.Algorithm.Initial = ""
	}
	if b.sets("truthProperty") {
		j.Truth = ""
	}
}

// takeParams returns the body's parameters, and keeps them from the job's algorithm.
// The body still counts as setting them when its rights are checked.
func (b *callBody) takeParams() (map[string]string, error) {
	if !b.sets("params") {
		return nil, nil
	}
	var params map[string]string
	key := bodyKey{flag: "param", field: paramsField(&params)}
	if err := key.decode(b.settings["params"]); err != nil {
		return nil, key.errorFor(err)
	}
	b.settings["params"] = json.RawMessage("{}")
	return params, nil
}
