package config

import (
	"cmp"
	"maps"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/spf13/pflag"
	"github.com/spf13/viper"

	"github.com/venngraph/venn/adapter"
	"github.com/venngraph/venn/cypher"
	"github.com/venngraph/venn/internal/suggest"
	"github.com/venngraph/venn/internal/usage"
)

// layers puts parsed flags, and the environment, over the values from a file.
// A command need not have every flag.
type layers struct {
	*viper.Viper
	flags *pflag.FlagSet
	*reader
}

func layer[T string | bool | int | int64 | time.Duration](l layers, get func(string) T, settings map[string]*T) {
	for flag, value := range settings {
		l.SetDefault(flag, *value)
		*value = get(flag)
	}
}

// list reads a repeated flag directly, since viper would pass its values through CSV.
func (l layers) list(flag string) []string {
	if !l.flags.Changed(flag) {
		return nil
	}
	if repeated, ok := l.flags.Lookup(flag).Value.(pflag.SliceValue); ok {
		return repeated.GetSlice()
	}
	return []string{l.GetString(flag)}
}

func newLayers(flags *pflag.FlagSet) (l layers, err error) {
	l = layers{viper.New(), flags, &reader{}}
	flags.VisitAll(func(f *pflag.Flag) { // most often a shell variable that was not set
		if f.Changed && f.Value.Type() == "string" && strings.TrimSpace(f.Value.String()) == "" {
			err = usage.Errorf("--%s is empty; give it a value, or leave it out", f.Name)
		}
	})
	return l, cmp.Or(err, l.BindPFlags(flags))
}

// Load returns the checked settings for a command's parsed flags.
func Load(flags *pflag.FlagSet) (run Run, err error) {
	l, err := newLayers(flags)
	var f file
	if path := l.GetString("config"); err == nil && path != "" {
		f, err = l.readFile(path)
	}
	if err != nil {
		return run, err
	}
	picked, err := l.pickJob(f)
	if err != nil {
		return run, err
	}
	if run.Job, err = picked.With(flags); err != nil {
		return run, err
	}
	run.Neo4j, err = l.connection(f.Neo4j)
	if picked.Database != "" && !flags.Changed("database") {
		run.Neo4j.Database = picked.Database
	}
	run.Warnings = l.warnings
	return run, err
}

// With returns the job with parsed flags put over it, checked. It leaves j as it was.
func (j Job) With(flags *pflag.FlagSet) (Job, error) {
	l, err := newLayers(flags)
	j.Source.Params = maps.Clone(j.Source.Params)
	if err := cmp.Or(err, l.overrideSource(&j.Source), l.overrideJob(&j)); err != nil {
		return j, err
	}
	return j, j.Check()
}

// pickJob returns the file's job of the given name, or with no name its only one.
func (l layers) pickJob(f file) (Standing, error) {
	job := Standing{Job: DefaultJob()}
	if l.flags.Lookup("job") == nil {
		return job, nil
	}
	job.Name = cmp.Or(l.GetString("job"), job.Name)
	var names []string
	for _, j := range f.Jobs {
		if j.Name == job.Name || (len(f.Jobs) == 1 && !l.flags.Changed("job")) {
			return j, nil
		}
		names = append(names, j.Name)
	}
	needsSource := l.flags.Lookup("query") != nil && !slices.ContainsFunc([]string{"label", "type", "query", "file"}, l.flags.Changed)
	if len(names) > 0 && needsSource {
		return job, usage.Errorf("%s has no job %q; set --job: %s", l.GetString("config"), job.Name, suggest.Hint(job.Name, names))
	}
	return job, nil
}

func (l layers) overrideSource(s *Source) error {
	// A source in the flags replaces the file's, whichever kind that is.
	if slices.ContainsFunc([]string{"type", "query", "file"}, l.flags.Changed) {
		if !l.flags.Changed("query") {
			s.Params = nil
		}
		s.Types, s.Query, s.File = l.list("type"), "", ""
	}
	if l.flags.Changed("label") {
		s.Labels = l.list("label")
	}
	layer(l, l.GetString, map[string]*string{
		"query": &s.Query, "file": &s.File, "key": &s.Key, "weight": &s.Weight, "aggregation": &s.Aggregation,
		"source-column": &s.SourceColumn, "target-column": &s.TargetColumn, "node-name": &s.NodeName, "encoding": &s.Encoding,
	})
	for flag, value := range map[string]**bool{"directed": &s.Directed, "weighted": &s.Weighted} {
		if l.flags.Changed(flag) {
			*value = new(l.GetBool(flag))
		}
	}
	if l.flags.Changed("default-weight") {
		s.DefaultWeight = new(l.GetFloat64("default-weight"))
	}
	s.Labels, s.Types = slices.Compact(slices.Sorted(slices.Values(s.Labels))), slices.Compact(slices.Sorted(slices.Values(s.Types)))
	given, err := usage.Pairs("query-param", l.list("query-param"))
	for name, text := range given {
		if s.Params == nil {
			s.Params = cypher.Params{}
		}
		s.Params[name] = queryValue(text)
	}
	return err
}

func (l layers) overrideJob(j *Job) error {
	a, w := &j.Algorithm, &j.Write
	if l.flags.Changed("algorithm") && !strings.EqualFold(a.Name, l.GetString("algorithm")) {
		a.Params = nil // they were another algorithm's
	}
	if l.flags.Changed("initial") || l.flags.Changed("initial-property") {
		a.Initial, a.InitialProperty = "", ""
	}
	if l.flags.Changed("truth") || l.flags.Changed("truth-property") {
		j.Truth, j.TruthProperty = "", ""
	}
	layer(l, l.GetString, map[string]*string{
		"initial": &a.Initial, "initial-property": &a.InitialProperty, "truth": &j.Truth, "truth-property": &j.TruthProperty,
		"algorithm": &a.Name, "write": &w.Mode, "prefix": &w.Prefix,
		"community-label": &w.CommunityLabel, "membership-type": &w.MembershipType, "overlap-type": &w.OverlapType,
	})
	layer(l, l.GetBool, map[string]*bool{
		"wait": &w.Wait, "atomic": &w.Atomic, "allow-empty": &w.AllowEmpty, "fresh": &w.Fresh, "replace": &w.Replace, "dry-run": &w.DryRun,
	})
	layer(l, l.GetInt, map[string]*int{"workers": &a.Workers, "min-size": &a.MinSize, "batch-size": &w.BatchSize})
	layer(l, l.GetInt64, map[string]*int64{"seed": &a.Seed})
	layer(l, l.GetDuration, map[string]*time.Duration{"timeout": &j.Timeout, "lease": &w.Lease})
	if l.flags.Changed("max-memory") {
		if err := j.MaxMemory.UnmarshalText([]byte(l.GetString("max-memory"))); err != nil {
			return usage.Errorf("--max-memory %w", err)
		}
	}
	params, err := usage.Pairs("param", l.list("param"))
	if err != nil {
		return err
	}
	given := slices.Collect(maps.Keys(params))
	for name, value := range a.Params {
		if !slices.ContainsFunc(given, func(g string) bool { return strings.EqualFold(g, name) }) {
			params[name] = value
		}
	}
	a.Params = params
	return nil
}

// connection takes a credentials file in place of the environment, so that the
// settings for two servers never mix.
func (l layers) connection(n neo4j) (c adapter.Connection, err error) {
	env := os.Getenv
	if path := l.GetString("credentials"); path != "" {
		values, err := l.readCredentials(path)
		if err != nil {
			return c, err
		}
		env, n = func(name string) string { return values[name] }, neo4j{}
	}
	c = adapter.Connection{
		URI: cmp.Or(env("NEO4J_URI"), n.URI, defaultURI), Username: cmp.Or(env("NEO4J_USERNAME"), env("NEO4J_USER"), n.Username, defaultUsername),
		Database: cmp.Or(env("NEO4J_DATABASE"), n.Database), CAFile: n.CAFile, ClientCert: n.ClientCert, ClientKey: n.ClientKey,
	}
	layer(l, l.GetString, map[string]*string{
		"uri": &c.URI, "username": &c.Username, "database": &c.Database, "ca-file": &c.CAFile, "client-cert": &c.ClientCert, "client-key": &c.ClientKey,
	})
	// The first secret that is given, in the order of the layers, is the one in force.
	for _, s := range []struct {
		into              *adapter.Secret
		value, name, path string
	}{
		{into: &c.BearerToken, name: "--bearer-token-file", path: l.GetString("bearer-token-file")},
		{into: &c.Password, name: "--password-file", path: l.GetString("password-file")},
		{into: &c.BearerToken, value: env("NEO4J_BEARER_TOKEN")},
		{into: &c.Password, value: env("NEO4J_PASSWORD")},
		{into: &c.BearerToken, name: "neo4j.bearerTokenFile", path: n.BearerTokenFile},
		{into: &c.Password, name: "neo4j.passwordFile", path: n.PasswordFile},
		{into: &c.Password, value: n.Password},
	} {
		if s.path != "" {
			s.value, err = l.readSecret(s.name, s.path)
		}
		if *s.into = adapter.Secret(s.value); s.value != "" || err != nil {
			break
		}
	}
	return c, err
}
